import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";

export interface Row {
  /** Where the row starts in its file, from 1. */
  line: number;
  cells: string[];
  /** The positions of the cells that the file holds as numbers, which have a decimal point whatever the mapping says. */
  numbers?: number[];
}

/** Starts a workbook's cell that has no value, and is followed by the reason. */
export const BROKEN = "\ue000";

export interface Table {
  header: Row;
  rows: Row[];
  /** Undefined when the rows did not come from text. */
  delimiter?: string;
}

/** A fault at one line of the input. */
export class LineProblem extends Problem {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super("invalid_file", message);
  }
}

/** Headers match whatever their case, spaces, underscores and hyphens. */
export function headerKey(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[\s_-]+/g, "");
}

export const MOST_LINES_ABOVE_HEADER = 20;

export function headerMatches(cells: readonly string[], columns: readonly string[]): number {
  const keys = new Set(cells.map(headerKey));
  return new Set(columns.map(headerKey).filter((key) => keys.has(key))).size;
}

/** The header is the first row with the most of the columns, or else with the most cells. Paged lists repeat it. */
export function tableFromRows(all: Row[], columns: readonly string[]): Table {
  const filled = all.filter(({ cells }) => cells.some(Boolean));
  const width = ({ cells }: Row): number => cells.filter(Boolean).length;
  const matches = ({ cells }: Row): number => headerMatches(cells, columns);
  const [header] = filled
    .slice(0, MOST_LINES_ABOVE_HEADER + 1)
    .sort((a, b) => matches(b) - matches(a) || (matches(a) > 0 ? 0 : width(b) - width(a)));
  if (!header) throw new LineProblem(1, "The file is empty.");
  return { header, rows: filled.filter((row) => row.line > header.line && !repeats(row, header)) };
}

export function repeats({ cells }: Row, header: Row): boolean {
  return cells[0] === header.cells[0] && cells.join() === header.cells.join();
}

/** JSON objects as a table with the given columns. A row's number stands for its line. */
export function tableFromJson(content: Json, columns: readonly string[]): Table {
  const records = [content].flat().map((record, index) => {
    if (!isRecord(record)) throw new LineProblem(index + 1, "A row must be an object with a field for each column.");
    return new Map(Object.entries(record).map(([name, value]) => [headerKey(name), value]));
  });
  // A column that no row has is left out, to be reported as missing rather than read as empty.
  const present = columns.filter(
    (name) => records.length === 0 || records.some((record) => record.has(headerKey(name))),
  );
  const rows = records.map((record, index) => ({
    line: index + 1,
    cells: present.map((name) => {
      const value = record.get(headerKey(name)) ?? "";
      return typeof value === "object" ? JSON.stringify(value) : String(value).trim();
    }),
  }));
  return { header: { line: 1, cells: present }, rows };
}
