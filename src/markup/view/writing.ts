import { own } from "../../base/collections.ts";
import type { ContentObject } from "../../content/objects.ts";
import { obstacleTo, obstacleToTraits } from "../../content/permissions.ts";
import { resultProperty } from "../../content/work.ts";
import { type Datum, Moment } from "../../expression/datum.ts";
import { NOT_APPLICABLE, type PropertyDefinition, type Value } from "../../model/definition.ts";
import { onLocalClock, plainOf, textOf } from "../run/format.ts";
import type { App } from "./app.ts";

type Typed = Pick<PropertyDefinition, "type" | "list">;

export function isLocked(app: App, object: ContentObject, property?: PropertyDefinition): boolean {
  return app.needsScan(object) || obstacleTo(app.device.actor, object, property?.name) !== undefined;
}

export function mayEdit(app: App, object: ContentObject, property: PropertyDefinition): boolean {
  return !property.readOnly && !isLocked(app, object, property);
}

export function mayEditTraits(app: App, object: ContentObject): boolean {
  return !app.needsScan(object) && !obstacleToTraits(app.device.actor, object);
}

/** What needs the password opens the app's own editor, which asks for it. */
export async function writeProperty(
  app: App,
  object: ContentObject,
  property: PropertyDefinition,
  input: Datum,
): Promise<void> {
  const { model, device } = app;
  app.requireScan(object);
  const whole =
    property.name === NOT_APPLICABLE
      ? resultProperty(model, object)
      : model.findProperty(object.class, property.part?.of ?? property.name);
  if (whole?.reauthenticate) return app.edit(object, whole);
  const before = app.graph.get(object.id)?.values[property.name];
  const value = toStored(app, property, input, before);
  // Setting a validated value as it is confirms it.
  if (value !== (before ?? null) || (property.validated && value !== null))
    await device.setProperty(object.id, property.name, value, { seen: object.change });
}

/** The trait of that name, else the property, else a new trait. */
export async function writeValue(app: App, object: ContentObject, name: string, input: Datum): Promise<void> {
  const trait = own(object.traits, name);
  const property = trait ? undefined : app.model.findProperty(object.class, name);
  if (property) return writeProperty(app, object, property, input);
  app.requireScan(object);
  const [plain, seen] = [plainOf(input), object.change];
  if (trait) {
    const value = toStored(app, trait, input, trait.value);
    if (value !== trait.value) await app.device.setTrait(object.id, name, value, { seen });
  } else if (plain instanceof Moment) {
    await app.device.setTrait(object.id, name, String(plain), { type: plain.isDay ? "date" : "datetime", seen });
  } else if (plain !== null && plain !== "") await app.device.setValue(object.id, name, plain, { seen });
}

/** What an input gave, in the type that it is stored in. What does not fit stays, for the device to refuse in its words. */
export function toStored(app: App, { type, list }: Typed, input: Datum, before: Value | undefined): Value | null {
  const [plain, text] = [plainOf(input), textOf(input).trim()];
  if (plain === null || text === "") return null;
  const choice = list?.find(({ value }) => String(value) === text) ?? list?.find(({ label }) => label === text);
  if (choice) return choice.value;
  if (type === "integer" || type === "double") return typeof plain === "number" ? plain : app.readNumber(text);
  if (type === "boolean" && /^(true|false)$/i.test(text)) return /^t/i.test(text);
  const moment = plain instanceof Moment ? plain : Moment.read(text);
  if (moment && type === "date") return onLocalClock(moment).toISOString().slice(0, 10);
  if (moment && type === "datetime") return moment.isDay ? onDay(String(moment), before) : String(moment);
  return text;
}

/** Picking a day keeps the time of day. */
function onDay(day: string, before: Value | undefined): string {
  const earlier = Moment.read(String(before));
  const time = earlier ? onLocalClock(earlier).toISOString().slice(11, 23) : "00:00";
  return new Date(`${day}T${time}`).toISOString();
}
