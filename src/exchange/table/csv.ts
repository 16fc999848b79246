import { CsvError, parse } from "csv-parse";
import { parse as parseNow } from "csv-parse/sync";
import type { TextStream } from "../text.ts";
import {
  headerMatches,
  LineProblem,
  MAX_ROW_BYTES,
  MOST_LINES_ABOVE_HEADER,
  type Row,
  repeats,
  type TableStream,
} from "./table.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const MAY_BE_DECOMPOSED = /[^\0-\xff]/;
/** The parser leaves the quotes on a cell that spaces follow. And ="007" is how a file keeps its zeros from Excel. */
const STILL_QUOTED = /^"(.*)"\s+$|^="([^"]*)"\s*$/s;

/** A quote inside a bare cell is text, as in 6" pipe. Row lengths are checked by the import, which knows the columns. */
const LENIENT = { relax_quotes: true, relax_column_count: true, record_delimiter: "\n" };

export interface CsvOptions {
  /** The columns that the caller wants. The line that has most of them is the header. */
  columns: readonly string[];
  delimiter?: string | undefined;
  onProgress?: (share: number) => void;
}

/** `top` is the start of the text, as far as the header may stand. */
export async function openCsv(top: string, text: TextStream, options: CsvOptions): Promise<TableStream> {
  const lines = top.split("\n", MOST_LINES_ABOVE_HEADER + 1);
  const declared = /^"?sep=(.)"?$/i.exec(lines[0] ?? "")?.[1];
  const given = options.delimiter ?? declared;
  const { index, delimiter } = findHeader(lines, given ? [given] : DELIMITERS, options.columns);
  const offset = lines.slice(0, index).reduce((sum, line) => sum + line.length + 1, 0);

  const rowsOf = (pieces: AsyncIterable<string>): AsyncGenerator<Row[]> =>
    readRows(skip(pieces, offset), index + 1, delimiter);

  // The header is read on its own, so that no file stays open if the caller refuses it.
  const header = await firstOf(rowsOf(text.pieces()));
  async function* batches(): AsyncGenerator<Row[]> {
    // Paged lists and joined exports repeat their header.
    for await (const rows of rowsOf(text.pieces(options.onProgress))) yield rows.filter((row) => !repeats(row, header));
  }
  return { header, delimiter, batches: batches() };
}

async function firstOf(batches: AsyncIterable<Row[]>): Promise<Row> {
  for await (const [row] of batches) if (row) return row;
  throw new LineProblem(1, "The file is empty.");
}

async function* skip(pieces: AsyncIterable<string>, characters: number): AsyncGenerator<string> {
  let left = characters;
  for await (const piece of pieces) {
    yield piece.slice(left);
    left = Math.max(0, left - piece.length);
  }
}

function findHeader(
  lines: string[],
  delimiters: string[],
  columns: readonly string[],
): { index: number; delimiter: string } {
  let best = { index: 0, delimiter: delimiters[0] ?? ",", matches: 0, width: 0 };
  for (const [index, line] of lines.entries()) {
    // A quoted name may go on in the next lines, as one that was wrapped in its cell does.
    const text = line.includes('"') ? lines.slice(index).join("\n") : line;
    for (const delimiter of delimiters) {
      const cells = (firstRecord(text, delimiter) ?? line.split(delimiter)).filter((cell) => cell.trim() !== "");
      const matches = headerMatches(cells, columns);
      // With no match anywhere, the widest line is the one whose names help in the error.
      const isBetter = matches > best.matches || (best.matches === 0 && cells.length > best.width);
      if (isBetter) best = { index, delimiter, matches, width: cells.length };
    }
  }
  return best;
}

function firstRecord(text: string, delimiter: string): string[] | undefined {
  try {
    return parseNow(text, { ...LENIENT, delimiter, ltrim: true, to: 1 })[0];
  } catch {
    return undefined;
  }
}

/** No batch is empty. */
async function* readRows(pieces: AsyncIterable<string>, firstLine: number, delimiter: string): AsyncGenerator<Row[]> {
  // Its failure is read from `errored`, after the rows before it have been counted.
  const parser = parse({ ...LENIENT, delimiter, ltrim: true, max_record_size: MAX_ROW_BYTES }).on("error", () => {});
  let line = firstLine;
  function* parsed(): Generator<Row[]> {
    const rows: Row[] = [];
    for (let record: string[] | null = parser.read(); record; record = parser.read()) {
      const cells = record.map(tidy);
      if (cells.some(Boolean)) rows.push({ line, cells });
      line++;
      for (const cell of record) if (cell.includes("\n")) line += cell.split("\n").length - 1;
    }
    if (rows.length > 0) yield rows;
    if (parser.errored) throw explain(parser.errored, line);
  }

  for await (const piece of pieces) {
    parser.write(piece);
    yield* parsed();
  }
  await new Promise((resolve) => parser.end(resolve));
  yield* parsed();
}

function tidy(cell: string): string {
  const text = (cell[0] === '"' || cell[0] === "=" ? cell.replace(STILL_QUOTED, "$1$2") : cell).trim();
  return MAY_BE_DECOMPOSED.test(text) ? text.normalize() : text;
}

function explain(error: Error, line: number): Error {
  if (!(error instanceof CsvError)) return error;
  if (error.code === "CSV_QUOTE_NOT_CLOSED")
    return new LineProblem(line, 'A quote (") opens in this row and never closes.');
  if (error.code !== "CSV_MAX_RECORD_SIZE") return new LineProblem(line, error.message);
  return new LineProblem(
    line,
    `This row has more than ${MAX_ROW_BYTES / 1e6} MB. Look for a quote (") that never closes.`,
  );
}

/** The byte-order mark makes Excel read it as UTF-8. */
export function toCsv(rows: string[][], delimiter: string): string {
  const quoted = (text: string): string =>
    /["\r\n,;\t|]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  return `\ufeff${rows.map((cells) => `${cells.map(quoted).join(delimiter)}\r\n`).join("")}`;
}
