import { basename, extname } from "node:path";
import type { DraftColumn, FileReading, ImportDraft } from "../../api/imports.ts";
import { LineProblem, type Table } from "../table/table.ts";
import { classOf, mappingOf } from "./draft.ts";
import { type Column, columnsOf, linesOf, MISTAKES } from "./suggest-columns.ts";
import { typeOf } from "./suggest-type.ts";

export interface Suggestion {
  draft: ImportDraft;
  /** What a person should look at. */
  notes: string[];
}

const KEY_WORDS = /(^|_)(ID|KEY|CODE|TAG|NO|NR|NUMBER|NUMMER)(_|$)/;
const ITEM_WORDS = /(^|_)(STEP|ITEM|LINE|POS|POSITION|OPERATION|ACTIVITY|VORGANG)(_|$)/;

/** Drafts a class and its mapping from a table: each column's type, the key, and the column that names a parent. */
export function suggestDraft(table: Table, className: string, reading: FileReading = {}): Suggestion {
  const columns = columnsOf(table);
  if (columns.length === 0 || table.rows.length === 0)
    throw new LineProblem(table.header.line, "The file has no rows below its header.");
  const notes: string[] = [];
  const key = keyOf(table, columns, notes);
  const [only] = key.length === 1 ? key : [];
  const parent = only && columns.find((column) => column !== only && namesOtherRows(column, only));
  const drafted = columns.map((column): DraftColumn => {
    const { header, name } = column;
    if (column === parent) return { header, use: "parent", property: "PARENT", type: "string" };
    return key.includes(column)
      ? { header, use: "key", property: name, type: "string" }
      : { header, use: "value", property: name, type: typeOf(column, table, notes) };
  });
  return { draft: { class: className, columns: drafted, ...reading }, notes };
}

/** The same as the texts of a model and a mapping would have it. */
export function suggestMapping(
  table: Table,
  className: string,
  reading?: FileReading,
): { model: object; mapping: object; notes: string[] } {
  const { draft, notes } = suggestDraft(table, className, reading);
  return { model: { classes: { [className]: classOf(draft) } }, mapping: mappingOf(draft), notes };
}

export function classNameFor(file: string): string {
  const words = basename(file, extname(file)).match(/\p{L}[\p{L}\d]*/gu) ?? ["Item"];
  return words
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("")
    .slice(0, 60);
}

/** A tag number with a mistake in it is a better key than a description that happens to be unique. */
function keyOf(table: Table, columns: Column[], notes: string[]): Column[] {
  const { rows } = table;
  const named = columns.filter(({ name }) => KEY_WORDS.test(name) || ITEM_WORDS.test(name));
  const mostFaults = rows.length > 3 ? Math.max(1, rows.length * MISTAKES) : 0;
  const likely = named.find(({ name, distinct }) => KEY_WORDS.test(name) && rows.length - distinct.size <= mostFaults);
  if (likely && uniqueAmong(table, named).length === 0) {
    const firsts = new Set(new Map(likely.cells.toReversed().map(({ line, text }) => [text, line])).values());
    const faulty = rows.filter(({ line }) => !firsts.has(line));
    notes.push(`The key "${likely.header}" is empty or repeated in ${linesOf(faulty)}, which will be refused.`);
    return [likely];
  }
  const unique = uniqueAmong(table, columns);
  if (unique.length > 0) return unique;
  notes.push("No column, and no two, tell all rows apart. Correct the key.");
  return columns.slice(0, 1);
}

function uniqueAmong({ rows }: Table, columns: Column[]): Column[] {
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
  const saysSo = /PARENT|PART_OF|SUPERIOR|ABOVE|BERGEORD/.test(column.name);
  const isTelling =
    saysSo || column.name.includes("OWNER") || [...column.distinct].some((text) => !/^[1-9]\d{0,2}$/.test(text));
  const { cells } = column;
  const strays = cells.filter(({ line, text }) => !key.distinct.has(text) || own.get(line) === text);
  return isTelling && cells.length > 0 && strays.length <= cells.length * (saysSo ? 0.5 : MISTAKES);
}
