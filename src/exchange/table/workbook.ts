import { unzipSync, zipSync } from "fflate";
import readSheets from "read-excel-file/node";
import { messageOf, Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import type { DecimalMark } from "./numbers.ts";
import { headerMatches, LineProblem, type Row, type Table, tableFromRows } from "./table.ts";

export const MAX_UNPACKED_BYTES = 250_000_000;

export interface WorkbookOptions {
  columns: readonly string[];
  /** Default: the first of those with the most of the columns. */
  sheet?: string | undefined;
  decimal?: DecimalMark | undefined;
}

export async function readWorkbook(bytes: Buffer, { columns, sheet, decimal = "." }: WorkbookOptions): Promise<Table> {
  const sheets = await sheetsOf(bytes);
  const tables = sheets
    .filter(({ name }) => (sheet ?? name) === name)
    .map(({ data }): Row[] =>
      data.map((cells, index) => ({ line: index + 1, cells: cells.map((cell) => textOf(cell, decimal)) })),
    );
  if (sheet !== undefined && tables.length === 0)
    throw new LineProblem(
      1,
      unknownName(
        "sheet",
        sheet,
        sheets.map(({ name }) => name),
      ),
    );
  const score = (rows: Row[]): number =>
    Math.max(-1, ...rows.slice(0, 21).map(({ cells }) => headerMatches(cells, columns)));
  return tableFromRows(tables.toSorted((a, b) => score(b) - score(a))[0] ?? [], columns);
}

async function sheetsOf(bytes: Buffer): Promise<{ name: string; data: unknown[][] }[]> {
  try {
    return (await readSheets(withinLimit(bytes))).map(({ sheet, data }) => ({ name: sheet, data }));
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new LineProblem(1, `This is not a whole .xlsx workbook: ${messageOf(error)}`);
  }
}

/** No part is unpacked beyond the size that it declares, so the sum of those is a true limit. */
function withinLimit(bytes: Buffer): Buffer {
  let total = 0;
  const isRead = (name: string): boolean => /\.(xml|rels)$/.test(name);
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      total += isRead(name) ? originalSize : 0;
      return false;
    },
  });
  if (total > MAX_UNPACKED_BYTES)
    throw new LineProblem(1, `The workbook unpacks to more than ${MAX_UNPACKED_BYTES / 1e6} MB. Save it as CSV.`);
  return Buffer.from(zipSync(unzipSync(bytes, { filter: ({ name }) => isRead(name) }), { level: 0 }));
}

/** A date cell has no zone, so it is written as the wall time that it shows. */
function textOf(cell: unknown, decimal: DecimalMark): string {
  if (cell instanceof Date)
    return new Date(Math.round(cell.getTime() / 1000) * 1000)
      .toISOString()
      .slice(0, 19)
      .replace("T00:00:00", "")
      .replace("T", " ");
  // Excel shows 15 digits, and what it stores beyond those is noise.
  if (typeof cell === "number")
    return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(15))).replace(".", decimal);
  return String(cell ?? "")
    .replace(/\r\n?/g, "\n")
    .trim()
    .normalize();
}
