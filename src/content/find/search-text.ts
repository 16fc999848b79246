import { getOrCreate } from "../../base/collections.ts";
import { fold } from "../../base/fold.ts";
import type { PropertyDefinition, PropertyType, Value } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { isCompanion } from "../../model/parts.ts";
import { Display, type Voice } from "../display.ts";
import type { ContentObject, Lookup } from "../objects.ts";
import { traitDefinition } from "../traits.ts";

/** Folded text holds neither, so no phrase can reach from one field or spelling into the next. */
export const FIELD_END = "\n";
const SPELLING_END = "\t";

const UNREADABLE: PropertyType[] = ["signature", "drawing", "bytes", "live"];
const MOST_REMEMBERED = 20_000;

export function searchedProperties(model: Model, className: string): PropertyDefinition[] {
  return model.class(className).properties.filter(({ hidden, type }) => !hidden && !UNREADABLE.includes(type));
}

type Reader = (object: ContentObject) => string;

/** What a search looks at in an object: its title, each of `searchedProperties`, then its traits, folded. */
export class SearchTexts {
  readonly #display: Display;
  readonly #readers = new Map<string, Reader[]>();

  constructor(
    private readonly model: Model,
    lookup: Lookup,
    voice?: Voice,
  ) {
    // An instant shows as its day in UTC, so that the device's time zone changes no result.
    const format: Voice["format"] | undefined =
      voice &&
      ((property, value) =>
        property.type === "datetime"
          ? voice.format({ ...property, type: "date" }, String(value).slice(0, 10))
          : voice.format(property, value));
    this.#display = new Display(model, lookup, voice && format && { ...voice, format });
  }

  /** A relation or a hotspot has none: it would repeat other titles. Nor has a switch's end, which is never shown. */
  of(object: ContentObject): string {
    return getOrCreate(this.#readers, object.class, () => this.#readersOf(object.class))
      .map((read) => read(object))
      .join(FIELD_END);
  }

  #readersOf(className: string): Reader[] {
    const { relation, work } = this.model.class(className);
    if (relation || this.model.has(className, "hotspot") || (work?.role === "task" && work.kind === "switchEnd"))
      return [];
    const traits: Reader = (object) =>
      Object.entries(object.traits ?? {})
        .map(([name, { type, value }]) => `${fold(name)} ${this.#spell(object, traitDefinition(name, type), value)}`)
        .join(SPELLING_END);
    return [
      (object) => fold(this.#display.title(object)),
      ...searchedProperties(this.model, className).map((property) => this.#reader(className, property)),
      traits,
    ];
  }

  #reader(className: string, property: PropertyDefinition): Reader {
    const { name, type, unit, list } = property;
    const parts = this.model.partsOf(className, name).filter((part) => !isCompanion(part));
    if (parts.length > 0) {
      const readers = [property, ...parts].map(
        (each) => (object: ContentObject) => this.#spell(object, each, object.values[each.name]),
      );
      return (object) =>
        readers
          .map((read) => read(object))
          .filter(Boolean)
          .join(SPELLING_END);
    }
    // Numbers and dates repeat, and are slow to write.
    const isRemembered = type !== "link" && (type !== "string" || list) && !unit?.includes("{");
    const remembered = new Map<Value, string>();
    return (object) => {
      const value = object.values[name];
      if (value === undefined) return property.default === undefined ? "" : fold(this.#display.value(object, property));
      if (!isRemembered || remembered.size > MOST_REMEMBERED)
        return remembered.get(value) ?? this.#spell(object, property, value);
      return getOrCreate(remembered, value, () => this.#spell(object, property, value));
    };
  }

  /** As it is displayed. A number or a date also as it is written everywhere: 32.8, 2015-05-27. */
  #spell(object: ContentObject, property: PropertyDefinition, value: Value | undefined): string {
    if (value === undefined) return "";
    const { type, list } = property;
    const shown = fold(this.#display.valueAs(object, property, value));
    if (list || (typeof value !== "number" && type !== "date" && type !== "datetime")) return shown;
    const neutral = type === "datetime" ? String(value).slice(0, 19).replace("T", " ") : String(value);
    return shown.includes(neutral) ? shown : shown + SPELLING_END + neutral;
  }
}
