import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { NOT_WESTERN, UTF8_LETTER } from "../base/code-pages.ts";
import { LineProblem } from "./table/table.ts";

const LINE_END = /\r\n?|\n/;
const CARRIAGE_RETURN = 0x0d;
const LONGEST_HELD_RUN = 1_000_000;

export interface EncodingHints {
  /** What the user has set. Only the file's own mark comes before it. */
  encoding?: string | undefined;
  /** A code page that counts only where the bytes are not UTF-8. */
  declared?: string | undefined;
}

export interface Encoding {
  name: string;
  /** Says so when it had to be assumed. */
  notice?: string;
}

export function isEncoding(name: string): boolean {
  return iconv.encodingExists(name);
}

/** Finds a file's encoding from all of its bytes, which come in chunks. */
export class EncodingSurvey {
  readonly #named: string | undefined;
  #rest: Buffer = Buffer.alloc(0);
  #lines = 0;
  #hasUtf8Letter = false;
  #damagedLine: number | undefined;
  #foreignLine: number | undefined;

  constructor(
    start: Buffer,
    private readonly hints: EncodingHints,
  ) {
    this.#named = markedEncoding(start) ?? hints.encoding;
  }

  /** False where no byte could change the conclusion. */
  get isOpen(): boolean {
    return this.#named === undefined || /^utf-?8$/i.test(this.#named);
  }

  /** What may be half a character or half a line end waits for the next chunk. */
  add(chunk: Buffer): void {
    const bytes = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk;
    let end = bytes.findLastIndex((byte) => byte < 0x80 && byte !== CARRIAGE_RETURN) + 1;
    if (bytes.length - end > LONGEST_HELD_RUN) end = bytes.findLastIndex((byte) => byte >= 0xc0) >>> 0;
    this.#look(bytes.subarray(0, end));
    this.#rest = bytes.subarray(end);
  }

  conclude(): Encoding {
    if (!this.isOpen) return { name: this.#named ?? "utf8" };
    this.#look(this.#rest);
    if (this.#damagedLine === undefined) return { name: "utf8" };
    if (!this.#named && this.hints.declared) return { name: this.hints.declared };
    if (this.#named || this.#hasUtf8Letter)
      throw new LineProblem(this.#damagedLine, "The file is UTF-8, but this line has a damaged character. Retype it.");
    if (this.#foreignLine !== undefined) {
      throw new LineProblem(
        this.#foreignLine,
        'The file is not UTF-8. Save it as UTF-8, or name its code page with "encoding" in the mapping.',
      );
    }
    return {
      name: "windows-1252",
      notice:
        'The file is not UTF-8, so it was read as windows-1252. If letters look wrong, set "encoding" in the mapping.',
    };
  }

  #look(bytes: Buffer): void {
    const text = bytes.toString("latin1");
    const lines = text.split(text.includes("\r") ? LINE_END : "\n");
    const firstLine = (test: (line: string) => boolean): number => this.#lines + lines.findIndex(test) + 1;
    if (!isAscii(bytes)) {
      this.#hasUtf8Letter ||= UTF8_LETTER.test(text);
      if (!isUtf8(bytes)) this.#damagedLine ??= firstLine((line) => !isUtf8(Buffer.from(line, "latin1")));
      if (NOT_WESTERN.test(text)) this.#foreignLine ??= firstLine((line) => NOT_WESTERN.test(line));
    }
    this.#lines += lines.length - 1;
  }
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
