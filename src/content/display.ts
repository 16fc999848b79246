import { FINISHED_AT, FINISHED_BY, type PropertyDefinition, type Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { fillPattern } from "../model/pattern.ts";
import type { HistoryEntry } from "./history.ts";
import type { ContentObject, Lookup } from "./objects.ts";
import { type Trait, traitDefinition } from "./traits.ts";

/** How dates and numbers are written. The default is the same everywhere; the app passes the user's. */
export type Format = (property: PropertyDefinition, value: Value) => string;

/** Titles may show links, whose titles may show links. This ends the circle. */
const LINK_DEPTH = 2;
const LOOSE_SEPARATORS = /^[\s·,:|/–-]+\s|\s[\s·,:|/–-]+$/g;

/** The texts that stand for objects and values. */
export class Display {
  constructor(
    private readonly model: Model,
    private readonly lookup: Lookup,
    private readonly format: Format = (_, value) => String(value),
  ) {}

  title(object: ContentObject, depth = 0): string {
    const { title, label } = this.model.class(object.class);
    return this.#fill(title, object, depth) || label;
  }

  subtitle(object: ContentObject): string {
    return this.#fill(this.model.class(object.class).subtitle ?? "", object, 0);
  }

  unit(object: ContentObject, property: PropertyDefinition): string {
    return fillPattern(property.unit ?? "", (name) => String(object.values[name] ?? ""));
  }

  /** A value as users read it: a pick list's label, a link's title, a number with its unit. Empty for none. */
  value(object: ContentObject, property: PropertyDefinition, depth = 0): string {
    return this.valueAs(object, property, object.values[property.name] ?? null, depth);
  }

  /** The same for a value that the object held once, or may hold. */
  valueAs(object: ContentObject, property: PropertyDefinition, value: Value | null, depth = 0): string {
    if (value === null) return "";
    if (typeof value === "boolean") return value ? "Yes" : "No";
    if (property.type === "link") {
      const target = depth < LINK_DEPTH ? this.lookup(String(value)) : undefined;
      return target ? this.title(target, depth + 1) : "";
    }
    const text = property.list?.find((item) => item.value === value)?.label ?? this.format(property, value);
    return property.unit ? `${text} ${this.unit(object, property)}`.trimEnd() : text;
  }

  /** Empty for none. */
  trait(object: ContentObject, name: string, trait: Trait | null): string {
    return trait ? this.valueAs(object, traitDefinition(name, trait.type), trait.value) : "";
  }

  /** One edit from an object's history, in words. A package's status number is told as what it means. */
  changes(
    object: ContentObject,
    { values, traits = {} }: Pick<HistoryEntry, "values" | "traits">,
  ): { label: string; text: string }[] {
    const { work } = this.model.class(object.class);
    // Who finished it and when is what the history entry itself says.
    const told = Object.entries(values).filter(
      ([name]) => work?.role !== "package" || (name !== FINISHED_BY && name !== FINISHED_AT),
    );
    const ofProperties = told.map(([name, value]) => {
      const property = this.model.findProperty(object.class, name);
      const isStatus = work?.role === "package" && work.status === name;
      const text = property ? this.valueAs(object, property, value) : String(value ?? "");
      return {
        label: property?.label ?? name,
        text: isStatus ? (Number(value) >= 1 ? "Finished" : "Open") : text || "cleared",
      };
    });
    const ofTraits = Object.entries(traits).map(([label, trait]) => ({
      label,
      text: this.trait(object, label, trait) || "deleted",
    }));
    return [...ofProperties, ...ofTraits];
  }

  #fill(pattern: string, object: ContentObject, depth: number): string {
    let hasGap = false;
    const text = fillPattern(pattern, (name) => {
      const part = this.value(object, this.model.property(object.class, name), depth);
      hasGap ||= part === "";
      return part;
    });
    return (hasGap ? text.replace(LOOSE_SEPARATORS, "").replace(/ {2,}/g, " ") : text).trim();
  }
}
