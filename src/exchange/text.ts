import { isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import iconv from "iconv-lite";
import { codeOf, messageOf, Problem } from "../base/problem.ts";
import { FileFaults } from "../base/yaml-file.ts";
import { LineProblem } from "./table/table.ts";

export interface DecodedText {
  text: string;
  /** Says so when the encoding had to be assumed. */
  notice?: string;
}

const READ_FAULTS: Record<string, string> = {
  ENOENT: "There is no such file.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "The file may not be read.",
};

/** A Latin letter in UTF-8, as it looks byte by byte. No Western text in a code page has such a pair. */
const UTF8_LETTER = /\xc3[\x80-\xbf]/;
/** Western words have an accent here and there. Cyrillic, Greek and Asian code pages give runs of high bytes. */
const NOT_WESTERN = /[\x80-\xff]{4}/;

/** What one text can hold in Node. */
export const MAX_FILE_BYTES = 500_000_000;

export async function readAnyFile(path: string): Promise<Buffer> {
  try {
    if ((await stat(path)).size <= MAX_FILE_BYTES) return await readFile(path);
  } catch (cause) {
    throw unreadable(path, cause);
  }
  throw new Problem("too_large", `${path}: The file has more than ${MAX_FILE_BYTES / 1e6} MB. Split it.`);
}

export function unreadable(path: string, cause: unknown): Problem {
  return new Problem("invalid_file", `${path}: ${READ_FAULTS[codeOf(cause) ?? ""] ?? messageOf(cause)}`, { cause });
}

export function isWorkbook(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

export async function readBytes(path: string): Promise<Buffer> {
  const bytes = await readAnyFile(path);
  if (isWorkbook(bytes)) {
    throw new Problem("invalid_file", `${path}: This is a workbook or an archive, not text.`);
  }
  return bytes;
}

export async function readTextFile(path: string): Promise<DecodedText> {
  const bytes = await readBytes(path);
  try {
    return decodeText(bytes);
  } catch (error) {
    throw inFile(path, error);
  }
}

/** Puts a file's name on a fault at one of its lines. Any other error stays as it is. */
export function inFile(path: string, error: unknown): unknown {
  return error instanceof LineProblem ? new FileFaults(path, [{ line: error.line, message: error.message }]) : error;
}

/** What the file marks comes first, then `encoding`, then UTF-8. Lines end in "\n" afterwards. */
export function decodeText(bytes: Buffer, encoding?: string): DecodedText {
  const decode = (name: string): string => iconv.decode(bytes, name).replace(/\r\n?/g, "\n");
  const named = markedEncoding(bytes) ?? encoding;
  if (named && !/^utf-?8$/i.test(named)) return { text: decode(named) };
  if (isUtf8(bytes)) return { text: decode("utf8") };

  const lines = bytes.toString("latin1").split(/\r\n?|\n/);
  const isSound = (line: string): boolean => isUtf8(Buffer.from(line, "latin1"));
  if (named || UTF8_LETTER.test(lines.join())) {
    throw new LineProblem(
      lines.findIndex((line) => !isSound(line)) + 1,
      "The file is UTF-8, but this line has a damaged character. Retype it.",
    );
  }
  const foreign = lines.findIndex((line) => NOT_WESTERN.test(line));
  if (foreign >= 0) {
    throw new LineProblem(
      foreign + 1,
      'The file is not UTF-8. Save it as UTF-8, or name its code page with "encoding" in the mapping.',
    );
  }
  return {
    text: decode("windows-1252"),
    notice:
      'The file is not UTF-8, so it was read as windows-1252. If letters look wrong, set "encoding" in the mapping.',
  };
}

export function isEncoding(name: string): boolean {
  return iconv.encodingExists(name);
}

function markedEncoding([first, second, third, fourth]: Buffer): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf8";
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? "utf-32le" : "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // UTF-16 without a mark still shows in the zero half of a Latin letter.
  if (first !== 0 && second === 0) return "utf-16le";
  if (first === 0 && second !== 0) return "utf-16be";
  return undefined;
}
