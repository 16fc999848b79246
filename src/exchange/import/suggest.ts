import { attempt, Problem } from "../../base/problem.ts";
import type { PropertyType } from "../../model/definition.ts";
import { cellReader } from "../table/cells.ts";
import { DATE_ORDERS } from "../table/dates.ts";
import type { Cell } from "../table/numbers.ts";
import { LineProblem, type Table } from "../table/table.ts";

export interface Suggestion {
  model: { classes: Record<string, { title: string; properties: Record<string, object> }> };
  mapping: { class: string; key: Record<string, string>; properties: Record<string, string>; references?: object };
  /** What a person should look at. */
  notes: string[];
}

interface Column {
  header: string;
  name: string;
  cells: Cell[];
  distinct: Set<string>;
}

const KEY_WORDS = /(^|_)(ID|KEY|CODE|TAG|NO|NR|NUMBER|NUMMER)(_|$)/;
const NAME_WORDS = /NAME|DESCR|TEXT|TITLE|BEZEICHNUNG/;

/** Drafts a class and its mapping from a table: each column's type, the key, and the column that names a parent. */
export function suggestMapping(table: Table, className: string): Suggestion {
  const columns = columnsOf(table);
  if (columns.length === 0 || table.rows.length === 0)
    throw new LineProblem(table.header.line, "The file has no rows below its header.");
  const notes: string[] = [];
  const keys = keysOf(table, columns);
  if (keys.length === 0) notes.push("No column, and no two, tell all rows apart. Correct the key.");
  const key = keys.length > 0 ? keys : columns.slice(0, 1);
  const [only] = key.length === 1 ? key : [];
  const parent = only && columns.find((column) => column !== only && namesOtherRows(column, only));
  const plain = columns.filter((column) => !key.includes(column) && column !== parent);

  const properties = columns.map((column): [string, object] => {
    const label = column.header;
    if (column === parent) return ["PARENT", { type: "link", target: className, label }];
    const type = key.includes(column) ? "string" : typeOf(column, table, notes);
    return [
      column.name,
      { type, label, ...(column.cells.some(({ text }) => text.includes("\n")) && { multiline: true }) },
    ];
  });
  const title = [...key, ...plain.filter(({ name }) => NAME_WORDS.test(name)).slice(0, 1)]
    .map(({ name }) => `{${name}}`)
    .join(" ");
  const headers = (some: Column[]): Record<string, string> =>
    Object.fromEntries(some.map(({ name, header }) => [name, header]));
  return {
    model: { classes: { [className]: { title, properties: Object.fromEntries(properties) } } },
    mapping: {
      class: className,
      key: headers(key),
      properties: headers(plain),
      ...(parent && only && { references: { PARENT: { key: { [only.name]: parent.header } } } }),
    },
    notes,
  };
}

function columnsOf({ header, rows }: Table): Column[] {
  const taken = new Set(["PARENT"]);
  return header.cells.flatMap((text, position) => {
    if (text === "") return [];
    const stem = text
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1_$2")
      .toUpperCase()
      .replace(/[^\p{L}\d]+/gu, "_")
      .replace(/^_|_$/g, "")
      .replace(/^(?!\p{L})/u, "C")
      .slice(0, 60);
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}_${number}`;
    taken.add(name);
    const cells = rows.flatMap(({ line, cells: { [position]: cell } }) => (cell ? { line, text: cell } : []));
    return { header: text, name, cells, distinct: new Set(cells.map((cell) => cell.text)) };
  });
}

function keysOf({ rows }: Table, columns: Column[]): Column[] {
  const full = columns
    .filter(({ cells }) => cells.length === rows.length)
    .sort((a, b) => Number(KEY_WORDS.test(b.name)) - Number(KEY_WORDS.test(a.name)));
  const single = full.find(({ distinct }) => distinct.size === rows.length);
  if (single) return [single];
  const pairs = full
    .slice(0, 8)
    .flatMap((first, index, all) => all.slice(index + 1).map((second) => [first, second] as const));
  const isUnique = ([a, b]: readonly [Column, Column]): boolean =>
    new Set(a.cells.map(({ text }, index) => `${text}\n${b.cells[index]?.text}`)).size === rows.length;
  return [...(pairs.find(isUnique) ?? [])];
}

/** Small numbers are keys by chance, so a column of them must say that it means a parent. */
function namesOtherRows(column: Column, key: Column): boolean {
  const own = new Map(key.cells.map(({ line, text }) => [line, text]));
  const isTelling =
    /PARENT|SUPERIOR|OWNER|ABOVE|BERGEORD/.test(column.name) ||
    [...column.distinct].some((text) => !/^\d{1,3}$/.test(text));
  return (
    isTelling &&
    column.cells.length > 0 &&
    column.cells.every(({ line, text }) => key.distinct.has(text) && own.get(line) !== text)
  );
}

function typeOf({ header, cells, distinct }: Column, { delimiter = "," }: Table, notes: string[]): PropertyType {
  const texts = [...distinct];
  // Leading zeros and long runs of digits are codes.
  if (texts.length === 0 || texts.some((text) => /^(0\d+|\d{16,})$/.test(text) && !/^0{8}$/.test(text)))
    return "string";
  const reads = (type: PropertyType, spelling = {}): boolean => {
    const column = { name: header, cells: () => cells, prefersDecimalPoint: delimiter === "," && type !== "integer" };
    const outcome = attempt(() =>
      texts.map(cellReader({ name: header, label: header, type }, column, { timeZone: "UTC", ...spelling })),
    );
    return !(outcome instanceof Problem);
  };
  const types: PropertyType[] = [
    ...(texts.some((text) => /\D/.test(text)) ? (["boolean"] as const) : []),
    texts.some((text) => text.includes(":")) ? "datetime" : "date",
    ...(texts.some((text) => /[.,]\d{1,2}-?$/.test(text)) ? [] : (["integer"] as const)),
    "double",
  ];
  const plain = types.find((type) => reads(type));
  if (plain) return plain;
  const open = types.find((type) =>
    [...DATE_ORDERS.map((dateOrder) => ({ dateOrder })), { decimal: "." }, { decimal: "," }].some((each) =>
      reads(type, each),
    ),
  );
  if (open)
    notes.push(
      `"${header}" can be read in two ways. Set ${open.startsWith("date") ? "dateOrder" : "decimal"} in the mapping.`,
    );
  return open === "integer" ? "double" : (open ?? "string");
}
