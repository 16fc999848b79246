import { Problem } from "../../base/problem.ts";

export interface Row {
  /** Where the row starts in its file, from 1. */
  line: number;
  cells: string[];
  /** The positions of the cells that the file holds as numbers, which have a decimal point whatever the mapping says. */
  numbers?: number[] | undefined;
}

/** Starts a workbook's cell that has no value, and is followed by the reason. */
export const BROKEN = "\ue000";

export interface Table {
  header: Row;
  rows: Row[];
  /** Undefined when the rows did not come from text. */
  delimiter?: string;
  /** Of a workbook: the sheet that was read, and all that are not empty. */
  sheets?: { read: string; all: string[] };
}

/** A table whose rows are read once, as they come. */
export interface TableStream extends Omit<Table, "rows"> {
  batches: AsyncIterable<Row[]> | Iterable<Row[]>;
}

export function streamOf({ rows, ...table }: Table): TableStream {
  return { ...table, batches: [rows] };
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
export const MAX_ROW_BYTES = 16_000_000;

export function positionsOf(name: string, header: string[]): number[] {
  const exact = header.flatMap((cell, position) => (cell === name ? position : []));
  return exact.length > 0
    ? exact
    : header.flatMap((cell, position) => (headerKey(cell) === headerKey(name) ? position : []));
}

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
