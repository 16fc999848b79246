import { CHECKED_OUT_BY } from "../model/classifications.ts";
import type { Model } from "../model/model.ts";
import type { ContentObject, Lookup } from "./objects.ts";
import { isConfirmed, isPackageFinished, packageIdOf } from "./work.ts";

export const CONTENT_EVENTS = [
  "created",
  "changed",
  "finished",
  "reopened",
  "amended",
  "confirmed",
  "revoked",
  "deleted",
] as const;

/** Something that happened to an object and that an interface can be triggered by. */
export interface ContentEvent {
  kind: (typeof CONTENT_EVENTS)[number];
  object: string;
  class: string;
  /** The properties that were written: the object's own, or for `amended` perhaps a task's. */
  properties: string[];
  /** Only for `deleted`: the object as it was. */
  last?: ContentObject;
}

export interface ObjectChange {
  before: ContentObject | undefined;
  after: ContentObject | undefined;
  properties: string[];
}

export function eventsOf(model: Model, lookup: Lookup, { before, after, properties }: ObjectChange): ContentEvent[] {
  const event = (kind: ContentEvent["kind"], object: ContentObject): ContentEvent => ({
    kind,
    object: object.id,
    class: object.class,
    properties,
  });
  const events = after ? kindsOf(model, before, after).map((kind) => event(kind, after)) : [];
  if (before && !after) events.push({ ...event("deleted", before), last: before });
  // Tasks stay editable in a finished package, and a second technician's results may arrive after the finish.
  const object = after ?? before;
  const packageId = object && packageIdOf(model, object);
  const workPackage = packageId === undefined ? undefined : lookup(packageId);
  if (workPackage && isPackageFinished(model, workPackage)) events.push(event("amended", workPackage));
  return events;
}

function kindsOf(model: Model, before: ContentObject | undefined, after: ContentObject): ContentEvent["kind"][] {
  const kinds: ContentEvent["kind"][] = [before ? "changed" : "created"];
  const [finished, confirmed] = [isPackageFinished(model, after), isConfirmed(model, after)];
  const confirmationTurns = confirmed !== (before !== undefined && isConfirmed(model, before));
  if (finished !== (before !== undefined && isPackageFinished(model, before)))
    kinds.push(finished ? "finished" : "reopened");
  else if (finished && !confirmationTurns && before?.values[CHECKED_OUT_BY] === after.values[CHECKED_OUT_BY])
    kinds.push("amended");
  return confirmationTurns ? [...kinds, confirmed ? "confirmed" : "revoked"] : kinds;
}
