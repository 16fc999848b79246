import type { DraftColumn } from "../../api/imports.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { type CellReader, ColumnSurvey, cellReader } from "../table/cells.ts";
import { DATE_ORDERS } from "../table/dates.ts";
import type { Cell } from "../table/numbers.ts";
import type { Table } from "../table/table.ts";
import { type Column, linesOf, MISTAKES } from "./suggest-columns.ts";

const SPELLINGS = [...DATE_ORDERS.map((dateOrder) => ({ dateOrder })), { decimal: "." }, { decimal: "," }];

export function typeOf(
  { header, cells, distinct }: Column,
  { delimiter = "," }: Table,
  notes: string[],
): DraftColumn["type"] {
  const texts = [...distinct];
  // Leading zeros and long runs of digits are codes.
  if (texts.length === 0 || texts.some((text) => /^(0\d+|\d{16,})$/.test(text) && !/^0{8}$/.test(text)))
    return "string";
  const survey = new ColumnSurvey();
  for (const { line, text } of cells) survey.add(line, text);
  const readerOf = (type: DraftColumn["type"], spelling = {}): CellReader => {
    const column = { name: header, survey, prefersDecimalPoint: delimiter === "," && type !== "integer" };
    return cellReader({ name: header, label: header, type }, column, { timeZone: "UTC", ...spelling });
  };
  const reads = (type: DraftColumn["type"], spelling = {}): boolean =>
    !(attempt(() => texts.map(readerOf(type, spelling))) instanceof Problem);
  const types: DraftColumn["type"][] = [
    ...(texts.some((text) => /\D/.test(text)) ? (["boolean"] as const) : []),
    texts.some((text) => text.includes(":")) ? "datetime" : "date",
    ...(texts.some((text) => /[.,]\d{1,2}-?$/.test(text)) ? [] : (["integer"] as const)),
    "double",
  ];
  const plain = types.find((type) => reads(type));
  if (plain) return plain;
  const open = types.find((type) => SPELLINGS.some((each) => reads(type, each)));
  if (open) {
    notes.push(
      `"${header}" can be read in two ways. Set ${open.startsWith("date") ? "dateOrder" : "decimal"} in the mapping.`,
    );
    return open === "integer" ? "double" : open;
  }
  // It stays text, since a few codes such as 12A among numbers are no mistake.
  for (const [type, kind] of [
    ["date", "dates"],
    ["double", "numbers"],
  ] as const) {
    const [odd] = SPELLINGS.map((each) => attempt(() => readerOf(type, each)))
      .flatMap((read) => (read instanceof Problem ? [] : [fewMisfits(cells, read) ?? []]))
      .filter((some) => some.length > 0)
      .sort((a, b) => a.length - b.length);
    if (!odd) continue;
    notes.push(`"${header}" is taken as text. It holds ${kind}, except in ${linesOf(odd)}: "${odd[0]?.text}".`);
    break;
  }
  return "string";
}

/** Undefined if they are too many to be mistakes. */
function fewMisfits(cells: Cell[], read: CellReader): Cell[] | undefined {
  const misfits: Cell[] = [];
  for (const [index, cell] of cells.entries()) {
    if (attempt(() => read(cell.text)) instanceof Problem) misfits.push(cell);
    // A column of text shows early, and a refusal is slow.
    if (misfits.length > Math.min(cells.length, index + 100) * MISTAKES) return undefined;
  }
  return misfits;
}
