import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { isRecord } from "../../base/collections.ts";
import { messageOf, Problem } from "../../base/problem.ts";

export const FORMAT = "walkdown-backup";
export const VERSION = 1;

export interface Header {
  format: typeof FORMAT;
  version: number;
  /** The schema version that the rows fit. */
  schema: number;
  createdAt: string;
  /** The last id that each table has handed out, which its rows no longer show once they are archived. */
  lastIds: Record<string, number>;
}

export type Row = Record<string, string | number | null>;

/** A backup is gzipped JSON Lines: a header, rows and files in any number of lines, and an end that counts them. */
export type Line =
  | Header
  | { table: string; rows: Row[] }
  | { folder: string; name: string; base64: string }
  | { end: true; rows: number; files: number };

export interface Totals {
  rows: number;
  files: number;
}

export function damaged(path: string, reason: string, cause?: unknown): Problem {
  return new Problem("invalid_file", `${path} is not a whole Walkdown backup: ${reason}. Nothing was changed.`, {
    cause,
  });
}

export async function* readLines(path: string): AsyncGenerator<Line> {
  const input = pipeline(createReadStream(path), createGunzip(), () => {});
  try {
    for await (const text of splitLines(input.setEncoding("utf8"))) {
      const line: unknown = JSON.parse(text);
      if (!isRecord(line)) throw new Error("a line is not an object");
      yield line as Line;
    }
  } catch (cause) {
    throw damaged(path, messageOf(cause), cause);
  } finally {
    input.destroy();
  }
}

/** By line feeds alone. Node's readline may also split at U+2028, which JSON leaves unescaped. */
async function* splitLines(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let open = "";
  for await (const chunk of chunks) {
    const [first = "", ...others] = chunk.split("\n");
    open += first;
    for (const next of others) {
      yield open;
      open = next;
    }
  }
}

export async function startsAsBackup(path: string): Promise<boolean> {
  try {
    for await (const line of readLines(path)) return "format" in line && line.format === FORMAT;
  } catch {
    // Not gzip, or not JSON.
  }
  return false;
}

/** Reads the file through, and gives its header if all of it is there. */
export async function verify(path: string): Promise<Header & Totals> {
  let header: Header | undefined;
  let totals: Totals | undefined;
  const counted = { rows: 0, files: 0 };
  for await (const line of readLines(path)) {
    if (!header) {
      if (!("format" in line) || line.format !== FORMAT)
        throw damaged(path, "it does not start with a backup's header");
      header = line;
    } else if ("end" in line) totals = { rows: line.rows, files: line.files };
    else if ("table" in line) counted.rows += line.rows.length;
    else counted.files++;
  }
  if (!header || totals?.rows !== counted.rows || totals.files !== counted.files)
    throw damaged(path, "parts are missing");
  return { ...header, ...totals };
}
