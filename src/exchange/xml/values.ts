import { getOrCreate } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import type { ValueChanges } from "../../content/edits.ts";
import { type TraitChanges, toTrait } from "../../content/traits.ts";
import type { Value } from "../../model/definition.ts";
import { type CellReader, ColumnSurvey, cellReader, type Spelling } from "../table/cells.ts";
import { LineProblem } from "../table/table.ts";
import type { Identity } from "./identities.ts";
import type { ClassMap, PropertyMap } from "./mapping.ts";
import type { Naming, Records, Texts, TraitTexts } from "./records.ts";

/** Turns the texts of records into values in their stored form. */
export class RecordValues {
  readonly #readers = new Map<PropertyMap, CellReader | Problem>();

  constructor(
    private readonly surveys: Records["surveys"],
    private readonly spelling: Spelling,
  ) {}

  identity({ identifiers }: ClassMap, { guid, keys }: Naming): Identity {
    const values: Identity["values"] = {};
    for (const [index, key] of identifiers.entries()) {
      const value = this.#read(key, keys[index] ?? "");
      if (value !== null) values[key.property.name] = value;
    }
    return { guid, values };
  }

  /** An empty element clears its property, and a missing one leaves it alone. */
  values(properties: PropertyMap[], texts: Texts): ValueChanges {
    if (!Array.isArray(texts)) throw new LineProblem(texts.line, texts.message);
    const values: ValueChanges = {};
    for (const [index, each] of properties.entries()) {
      const found = texts[index];
      const text = each.constant ?? found?.[0];
      if (text !== undefined) values[each.property.name] = this.#read(each, text, found?.[1]);
    }
    return values;
  }

  /** A name that comes again with another value gets a number. */
  traits(texts: TraitTexts): TraitChanges {
    const traits = new Map<string, TraitChanges[string]>();
    for (const [label, text] of texts) {
      let key = label;
      for (let number = 2; traits.has(key) && traits.get(key)?.value !== text; number++) key = `${label} (${number})`;
      traits.set(key, toTrait(key, "string", text));
    }
    return Object.fromEntries(traits);
  }

  #read(field: PropertyMap, text: string, line?: number): Value | null {
    const reader = getOrCreate(this.#readers, field, () => {
      const { name, property } = field;
      const survey = this.surveys.get(field) ?? new ColumnSurvey();
      const column = { name, survey, prefersDecimalPoint: property.type !== "integer" };
      return attempt(() => cellReader(property, column, this.spelling));
    });
    if (reader instanceof Problem) throw reader;
    try {
      return reader(text);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const message = `<${field.name}>: ${error.message}`;
      throw line === undefined ? new Problem(error.code, message) : new LineProblem(line, message);
    }
  }
}
