import { own } from "../../base/collections.ts";
import { targetOf } from "../../content/neighbours.ts";
import type { ContentObject } from "../../content/objects.ts";
import type { PropertyDefinition, Value } from "../../model/definition.ts";
import type { Field, Key, Mapping } from "../import/mapping.ts";
import type { Spelling } from "../table/cells.ts";
import type { Selection } from "./selection.ts";

export interface OutCell {
  value: Value;
  type: PropertyDefinition["type"];
  /** As a text format writes it. */
  text: string;
}

export interface OutTable {
  columns: string[];
  rows: (OutCell | undefined)[][];
}

/** A value as text that an import with the same spelling reads back. */
export function spell({ type }: Pick<PropertyDefinition, "type">, value: Value, { decimal = "." }: Spelling): string {
  if (typeof value === "number") return String(value).replace(".", decimal);
  return type === "geo" && !String(value).includes(".") ? String(value).replace(",", ".0,") : String(value);
}

/** A mapping read backwards: one row for each selected object of its class. */
export function tableOf(mapping: Mapping, { graph, tops, childrenOf }: Selection): OutTable {
  const { model } = graph;
  const { key, subclass, fields, traits, references, columns } = mapping;

  function rowOf(object: ContentObject): OutTable["rows"][number] {
    const cells = new Map<string, OutCell>();
    const put = (
      { column, translations = {}, spelling }: Pick<Field, "column" | "translations" | "spelling">,
      type: OutCell["type"] | undefined,
      value: Value | undefined,
    ): void => {
      if (column === undefined || type === undefined || value === undefined) return;
      const [word] =
        Object.entries(translations).find(([text, meaning]) => text !== "*" && String(meaning) === String(value)) ?? [];
      cells.set(
        column,
        word === undefined
          ? { value, type, text: spell({ type }, value, spelling) }
          : { value: word, type: "string", text: word },
      );
    };
    const putField = (field: Field, holder: ContentObject): void =>
      put(field, model.findProperty(holder.class, field.property)?.type, holder.values[field.property]);
    const putKey = ({ parts }: Key, holder: ContentObject | undefined): void => {
      if (!holder) return;
      for (const part of parts) {
        if ("target" in part) putKey(part.target, targetOf(graph, holder, part.property));
        else putField(part, holder);
      }
    };
    for (const { property, target } of references) putKey(target, targetOf(graph, object, property));
    for (const field of fields) putField(field, object);
    for (const field of traits) put(field, field.type, own(object.traits, field.property)?.value);
    if (subclass)
      put(
        { column: subclass.column, translations: subclass.values, spelling: { timeZone: "UTC" } },
        "string",
        object.class,
      );
    putKey(key, object);
    return columns.map((column) => cells.get(column));
  }

  const objects = new Set<ContentObject>();
  const pending = tops.toReversed();
  for (let object = pending.pop(); object; object = pending.pop()) {
    if (objects.has(object)) continue;
    objects.add(object);
    for (const child of childrenOf(object).toReversed()) pending.push(child);
  }
  return { columns, rows: [...objects].filter((object) => model.isA(object.class, key.class)).map(rowOf) };
}
