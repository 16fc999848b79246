import type { DraftColumn, ImportDraft } from "../../api/imports.ts";
import { Problem } from "../../base/problem.ts";

const NAME_WORDS = /NAME|DESCR|TEXT|TITLE|BEZEICHNUNG/;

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
  const { columns, dateOrder, decimal } = draft;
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
    dateOrder,
    decimal,
  };
}

/** The draft as a class in the model. */
export function classOf(draft: ImportDraft): object {
  const used = draft.columns.filter(({ use }) => use !== "none");
  const named = used.filter(({ use, property }) => use === "value" && NAME_WORDS.test(property)).slice(0, 1);
  const properties = used.map(({ use, property, type, header: label }) => [
    property,
    use === "parent" ? { type: "link", target: draft.class, label } : { type, label },
  ]);
  return {
    title: [...keysOf(draft), ...named].map(({ property }) => `{${property}}`).join(" "),
    properties: Object.fromEntries(properties),
  };
}
