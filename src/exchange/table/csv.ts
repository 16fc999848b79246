import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { CsvError, parse } from "csv-parse";
import { parse as parseNow } from "csv-parse/sync";
import { headerMatches, LineProblem, MOST_LINES_ABOVE_HEADER, type Row, repeats, type Table } from "./table.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const CHUNK_BYTES = 256 * 1024;

/** A quote inside a bare cell is text, as in 6" pipe. Row lengths are checked by the import, which knows the columns. */
const LENIENT = { relax_quotes: true, relax_column_count: true, record_delimiter: "\n" };

export interface CsvOptions {
  /** The columns that the caller wants. The line that has most of them is the header. */
  columns: readonly string[];
  delimiter?: string | undefined;
  onProgress?: (share: number) => void;
}

export async function readCsv(text: string, options: CsvOptions): Promise<Table> {
  const top = text.split("\n", MOST_LINES_ABOVE_HEADER + 1);
  const declared = /^"?sep=(.)"?$/i.exec(top[0] ?? "")?.[1];
  const given = options.delimiter ?? declared;
  const { index, delimiter } = findHeader(top, given ? [given] : DELIMITERS, options.columns);
  const offset = top.slice(0, index).reduce((sum, line) => sum + line.length + 1, 0);

  const [header, ...rows] = await readRows(text.slice(offset), index + 1, delimiter, options.onProgress);
  if (!header) throw new LineProblem(1, "The file is empty.");
  // Paged lists and joined exports repeat their header.
  return { header, rows: rows.filter((row) => !repeats(row, header)), delimiter };
}

function findHeader(
  lines: string[],
  delimiters: string[],
  columns: readonly string[],
): { index: number; delimiter: string } {
  let best = { index: 0, delimiter: delimiters[0] ?? ",", matches: 0, width: 0 };
  for (const [index, line] of lines.entries()) {
    for (const delimiter of delimiters) {
      const cells = splitLine(line, delimiter).filter((cell) => cell.trim() !== "");
      const matches = headerMatches(cells, columns);
      // With no match anywhere, the widest line is the one whose names help in the error.
      const isBetter = matches > best.matches || (best.matches === 0 && cells.length > best.width);
      if (isBetter) best = { index, delimiter, matches, width: cells.length };
    }
  }
  return best;
}

function splitLine(line: string, delimiter: string): string[] {
  try {
    return parseNow(line, { ...LENIENT, delimiter, ltrim: true })[0] ?? [];
  } catch {
    return line.split(delimiter);
  }
}

async function readRows(
  text: string,
  firstLine: number,
  delimiter: string,
  onProgress: CsvOptions["onProgress"],
): Promise<Row[]> {
  const bytes = Buffer.from(text);
  function* pieces(): Generator<Buffer> {
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      onProgress?.(start / bytes.length);
      yield bytes.subarray(start, start + CHUNK_BYTES);
    }
  }

  const rows: Row[] = [];
  let line = firstLine;
  const collect = (record: string[]): null => {
    const cells = record.map((cell) => cell.trim().normalize());
    if (cells.some((cell) => cell !== "")) rows.push({ line, cells });
    line += 1 + record.reduce((sum, cell) => sum + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 0);
    return null;
  };

  try {
    await pipeline(Readable.from(pieces()), parse({ ...LENIENT, delimiter, ltrim: true, on_record: collect }).resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const isOpenQuote = error.code === "CSV_QUOTE_NOT_CLOSED";
    throw new LineProblem(line, isOpenQuote ? 'A quote (") opens in this row and never closes.' : error.message);
  }
  return rows;
}

/** An apostrophe keeps a spreadsheet from running a cell as a formula. */
export function shieldFormula(text: string): string {
  return /^'*\s*[=+@-]|^'*[\t\r]/.test(text) ? `'${text}` : text;
}

export function unshieldFormula(text: string): string {
  return text.startsWith("'") && shieldFormula(text.slice(1)) === text ? text.slice(1) : text;
}

/** The byte-order mark makes Excel read it as UTF-8. */
export function toCsv(rows: string[][], delimiter: string): string {
  const quoted = (text: string): string =>
    /["\r\n,;\t|]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  return `\ufeff${rows.map((cells) => `${cells.map(quoted).join(delimiter)}\r\n`).join("")}`;
}
