import type { FoundObject } from "../api/field.ts";
import { attempt, Problem } from "../base/problem.ts";
import { fill } from "../base/say.ts";
import { FINISHED_AT, FINISHED_BY, type PropertyDefinition, type Value } from "../model/definition.ts";
import { parseChart } from "../model/formats/chart.ts";
import { parseFile } from "../model/formats/file.ts";
import type { Model } from "../model/model.ts";
import { isCompanion } from "../model/parts.ts";
import { fillPattern } from "../model/pattern.ts";
import { rangeOf } from "./bounds.ts";
import type { HistoryEntry } from "./history.ts";
import { type ContentObject, type Lookup, mayRead } from "./objects.ts";
import { type Trait, traitDefinition } from "./traits.ts";

type Word =
  "Yes" | "No" | "Finished" | "Open" | "Signed" | "Drawn" | "Chart" | "{0} bytes" | "cleared" | "deleted" | "confirmed";

/** How values are written. The default is the same everywhere; the app passes the user's. */
export interface Voice {
  language?: string;
  format(property: PropertyDefinition, value: Value): string;
  word(word: Word, ...values: unknown[]): string;
}

export const PLAIN_VOICE: Voice = {
  format: (_, value) => String(value),
  word: (word, ...values) => fill(word, values),
};

/** Titles may show links, whose titles may show links. This ends the circle. */
const LINK_DEPTH = 2;
const LOOSE_SEPARATORS = /^[\s·,:|/–-]+\s|\s[\s·,:|/–-]+$/g;

/** The texts that stand for objects and values. */
export class Display {
  constructor(
    private readonly model: Model,
    private readonly lookup: Lookup,
    readonly voice: Voice = PLAIN_VOICE,
  ) {}

  title(object: ContentObject, depth = 0): string {
    const { title, label } = this.model.class(object.class);
    return this.#fill(title, object, depth) || label;
  }

  subtitle(object: ContentObject): string {
    return this.#fill(this.model.class(object.class).subtitle ?? "", object, 0);
  }

  /** For a row in a list, where the object itself may not be at hand. */
  named(object: ContentObject): FoundObject {
    return { id: object.id, class: object.class, title: this.title(object), subtitle: this.subtitle(object) };
  }

  unit(object: ContentObject, property: PropertyDefinition): string {
    return fillPattern(property.unit ?? "", (name) => String(object.values[name] ?? ""));
  }

  /** A value as users read it: a pick list's label, a link's title, a number with its unit. Empty for none. */
  value(object: ContentObject, property: PropertyDefinition, depth = 0): string {
    const { name, range, indexed, multilingual } = property;
    if (!mayRead(object, name)) return "";
    if (range) return this.#range(object, property);
    const parts =
      indexed || multilingual
        ? this.model.partsOf(object.class, name).filter((part) => part.name in object.values)
        : [];
    if (indexed) {
      const slots = parts.filter(({ part }) => part?.kind === "slot");
      return slots.map((slot) => `${slot.part?.key}: ${this.value(object, slot)}`).join(" · ");
    }
    const translation = parts.find(({ part }) => part?.kind === "language" && part.key === this.voice.language);
    return this.valueAs(object, property, object.values[translation?.name ?? name] ?? property.default ?? null, depth);
  }

  /** The same for a value that the object held once, or may hold. */
  valueAs(object: ContentObject, property: PropertyDefinition, value: Value | null, depth = 0): string {
    if (value === null) return "";
    if (property.type === "link") {
      const target = depth < LINK_DEPTH ? this.lookup(String(value)) : undefined;
      return target ? this.title(target, depth + 1) : "";
    }
    const text = this.#bare(property, value);
    return property.unit && typeof value === "number" ? `${text} ${this.unit(object, property)}`.trimEnd() : text;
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
    const { word } = this.voice;
    const ofProperties = Object.entries(values).flatMap(([name, value]) => {
      const property = this.model.findProperty(object.class, name);
      if (!property) return { label: name, text: String(value ?? word("cleared")) };
      const { label, part } = property;
      // Who wrote it and when is what the history entry itself says.
      if (work?.role === "package" && (name === FINISHED_BY || name === FINISHED_AT)) return [];
      if (work?.role === "package" && work.status === name)
        return { label, text: word(Number(value) >= 1 ? "Finished" : "Open") };
      if (!isCompanion(property)) return { label, text: this.valueAs(object, property, value) || word("cleared") };
      const isAllThereIs =
        part?.kind === "at" && value !== null && Object.keys(values).length <= 2 && !(part.of in values);
      return isAllThereIs ? { label: this.model.property(object.class, part.of).label, text: word("confirmed") } : [];
    });
    const ofTraits = Object.entries(traits).map(([label, trait]) => ({
      label,
      text: this.trait(object, label, trait) || word("deleted"),
    }));
    return [...ofProperties, ...ofTraits];
  }

  #range(object: ContentObject, property: PropertyDefinition): string {
    const values = rangeOf(this.model, object, property);
    if (values.every((value) => value === undefined)) return "";
    const texts = values.map((value) => (value === undefined ? "–" : this.#bare(property, value)));
    return `${texts.join(" / ")} ${this.unit(object, property)}`.trimEnd();
  }

  #bare(property: PropertyDefinition, value: Value): string {
    const { word, format } = this.voice;
    if (typeof value === "boolean") return word(value ? "Yes" : "No");
    const text = String(value);
    switch (property.type) {
      case "signature":
        return word("Signed");
      case "drawing":
        return word("Drawn");
      case "file":
        return parseFile(text)?.name ?? text;
      case "chart": {
        // The history may hold a value from before the property was a chart.
        const chart = attempt(() => parseChart(property.name, text));
        return (!(chart instanceof Problem) && chart.title) || word("Chart");
      }
      case "bytes":
        return word("{0} bytes", Math.floor((text.replace(/=+$/, "").length * 3) / 4));
      default:
        return property.list?.find((item) => item.value === value)?.label ?? format(property, value);
    }
  }

  #fill(pattern: string, object: ContentObject, depth: number): string {
    let hasGap = false;
    const text = fillPattern(pattern, (name) => {
      // A context may leave out a property that a title names.
      const property = this.model.findProperty(object.class, name);
      const part = property ? this.value(object, property, depth) : "";
      hasGap ||= part === "";
      return part;
    });
    return (hasGap ? text.replace(LOOSE_SEPARATORS, "").replace(/ {2,}/g, " ") : text).trim();
  }
}
