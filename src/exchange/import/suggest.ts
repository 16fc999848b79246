import { basename, extname } from "node:path";
import type { DraftColumn, ImportDraft } from "../../api/imports.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { ColumnSurvey, cellReader } from "../table/cells.ts";
import { DATE_ORDERS } from "../table/dates.ts";
import type { Cell } from "../table/numbers.ts";
import { LineProblem, type Table } from "../table/table.ts";
import { classOf, mappingOf } from "./draft.ts";

export interface Suggestion {
  draft: ImportDraft;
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

/** Drafts a class and its mapping from a table: each column's type, the key, and the column that names a parent. */
export function suggestDraft(table: Table, className: string): Suggestion {
  const columns = columnsOf(table);
  if (columns.length === 0 || table.rows.length === 0)
    throw new LineProblem(table.header.line, "The file has no rows below its header.");
  const notes: string[] = [];
  const keys = keysOf(table, columns);
  if (keys.length === 0) notes.push("No column, and no two, tell all rows apart. Correct the key.");
  const key = keys.length > 0 ? keys : columns.slice(0, 1);
  const [only] = key.length === 1 ? key : [];
  const parent = only && columns.find((column) => column !== only && namesOtherRows(column, only));
  const drafted = columns.map((column): DraftColumn => {
    const { header, name } = column;
    if (column === parent) return { header, use: "parent", property: "PARENT", type: "string" };
    return key.includes(column)
      ? { header, use: "key", property: name, type: "string" }
      : { header, use: "value", property: name, type: typeOf(column, table, notes) };
  });
  return { draft: { class: className, columns: drafted }, notes };
}

/** The same as the texts of a model and a mapping would have it. */
export function suggestMapping(table: Table, className: string): { model: object; mapping: object; notes: string[] } {
  const { draft, notes } = suggestDraft(table, className);
  return { model: { classes: { [className]: classOf(draft) } }, mapping: mappingOf(draft), notes };
}

export function classNameFor(file: string): string {
  const words = basename(file, extname(file)).match(/\p{L}[\p{L}\d]*/gu) ?? ["Item"];
  return words
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("")
    .slice(0, 60);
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
    /PARENT|PART_OF|SUPERIOR|OWNER|ABOVE|BERGEORD/.test(column.name) ||
    [...column.distinct].some((text) => !/^[1-9]\d{0,2}$/.test(text));
  return (
    isTelling &&
    column.cells.length > 0 &&
    column.cells.every(({ line, text }) => key.distinct.has(text) && own.get(line) !== text)
  );
}

function typeOf({ header, cells, distinct }: Column, { delimiter = "," }: Table, notes: string[]): DraftColumn["type"] {
  const texts = [...distinct];
  // Leading zeros and long runs of digits are codes.
  if (texts.length === 0 || texts.some((text) => /^(0\d+|\d{16,})$/.test(text) && !/^0{8}$/.test(text)))
    return "string";
  const survey = new ColumnSurvey();
  for (const { line, text } of cells) survey.add(line, text);
  const reads = (type: DraftColumn["type"], spelling = {}): boolean => {
    const column = { name: header, survey, prefersDecimalPoint: delimiter === "," && type !== "integer" };
    const outcome = attempt(() =>
      texts.map(cellReader({ name: header, label: header, type }, column, { timeZone: "UTC", ...spelling })),
    );
    return !(outcome instanceof Problem);
  };
  const types: DraftColumn["type"][] = [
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
