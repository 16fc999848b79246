import { isDeepStrictEqual } from "node:util";
import type { DraftColumn, ImportDraft } from "../../api/imports.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { headerKey } from "../table/table.ts";
import type { MappingSource } from "./mapping-schema.ts";

const NAME_WORDS = /NAME|DESCR|TEXT|TITLE|BEZEICHNUNG/;
/** A key that was changed in the field would have the next import create its object again. */
const KEY_SETTINGS = { required: true, readOnly: true };

function keysOf({ columns }: ImportDraft): DraftColumn[] {
  const keys = columns.filter(({ use }) => use === "key");
  const used = columns.filter(({ use }) => use !== "none").map(({ property }) => property);
  const twice = used.find((name, index) => used.indexOf(name) !== index);
  if (keys.length === 0)
    throw new Problem("invalid_value", "Choose a column as the key, by which a row finds its object again.");
  if (used.includes("")) throw new Problem("invalid_value", "Each column that is used needs a property.");
  if (twice) throw new Problem("invalid_value", `Two columns go to ${twice}.`);
  if (keys.length > 1 && columns.some(({ use }) => use === "parent"))
    throw new Problem("invalid_value", "A column can name a parent only where the key is one column.");
  return keys;
}

/** The draft as it stands in a mapping file. */
export function mappingOf(draft: ImportDraft): object {
  const { columns, sheet, encoding, dateOrder, decimal } = draft;
  const [key] = keysOf(draft);
  const entries = (use: DraftColumn["use"], source: (header: string) => unknown = String): object | undefined => {
    const some = columns.filter((column) => column.use === use);
    return some.length > 0
      ? Object.fromEntries(some.map(({ property, header }) => [property, source(header)]))
      : undefined;
  };
  return {
    class: draft.class,
    key: entries("key"),
    properties: entries("value"),
    references: entries("parent", (header) => ({ key: { [key?.property ?? ""]: header } })),
    sheet,
    encoding,
    dateOrder,
    decimal,
  };
}

/** The way back, for a table with these columns. Undefined if it lacks one, or the mapping says more than a draft can. */
export function draftOf(mapping: MappingSource, given: DraftColumn[]): ImportDraft | undefined {
  const { key, properties, references, sheet, encoding, dateOrder, decimal } = mapping;
  const uses = [
    ...Object.entries(key).map(([property, header]) => ({ use: "key", property, header }) as const),
    ...Object.entries(properties).map(([property, header]) => ({ use: "value", property, header }) as const),
    ...Object.entries(references).map(
      ([property, link]) => ({ use: "parent", property, header: Object.values(link.key)[0] }) as const,
    ),
  ];
  const columns = given.map((column): DraftColumn => {
    const found = uses.find(
      ({ header }) => typeof header === "string" && headerKey(header) === headerKey(column.header),
    );
    return found ? { ...column, ...found, header: String(found.header) } : { ...column, use: "none" };
  });
  const draft = { class: mapping.class, columns, dateOrder, decimal };
  const written = attempt(() => JSON.parse(JSON.stringify(mappingOf({ ...draft, sheet, encoding }))) as object);
  const isSame = isDeepStrictEqual({ properties: {}, references: {}, traits: {}, ...written }, mapping);
  return isSame ? draft : undefined;
}

/** The draft as a class in the model. */
export function classOf(draft: ImportDraft): object {
  const used = draft.columns.filter(({ use }) => use !== "none");
  const named = used.filter(({ use, property }) => use === "value" && NAME_WORDS.test(property)).slice(0, 1);
  const properties = used.map(({ use, property, type, header: label }) => [
    property,
    use === "parent"
      ? { type: "link", target: draft.class, label }
      : { type, label, ...(use === "key" && KEY_SETTINGS) },
  ]);
  return {
    title: [...keysOf(draft), ...named].map(({ property }) => `{${property}}`).join(" "),
    properties: Object.fromEntries(properties),
  };
}
