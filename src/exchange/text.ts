import iconv from "iconv-lite";
import { Problem } from "../base/problem.ts";
import { FileFaults } from "../base/yaml-file.ts";
import { type EncodingHints, EncodingSurvey } from "./encoding.ts";
import { type Input, readAnyFile, startOf } from "./input.ts";
import { LineProblem } from "./table/table.ts";

/** Lines end in "\n", whatever the file has. */
export interface DecodedText {
  text: string;
  /** Says so when the encoding had to be assumed. */
  notice?: string;
}

/** The same in pieces, which can be read any number of times. */
export interface TextStream extends Omit<DecodedText, "text"> {
  pieces(onProgress?: (share: number) => void): AsyncIterable<string>;
}

export function isWorkbook(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

export function requireText(path: string, start: Buffer): void {
  if (isWorkbook(start)) throw new Problem("invalid_file", `${path}: This is a workbook or an archive, not text.`);
}

export async function readTextFile(path: string): Promise<DecodedText> {
  const bytes = await readAnyFile(path);
  requireText(path, bytes);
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

export function decodeText(bytes: Buffer, hints: EncodingHints = {}): DecodedText {
  const survey = new EncodingSurvey(bytes, hints);
  if (survey.isOpen) survey.add(bytes);
  const { name, ...notice } = survey.conclude();
  return { text: withPlainLineEnds(iconv.decode(bytes, name)), ...notice };
}

/** Looks through the whole input first, since its last byte may be the first that is not UTF-8. */
export async function streamText(input: Input, hints: EncodingHints): Promise<TextStream> {
  const survey = new EncodingSurvey(await startOf(input), hints);
  if (survey.isOpen) for await (const chunk of input.chunks()) survey.add(chunk);
  const { name, ...notice } = survey.conclude();
  return {
    ...notice,
    async *pieces(onProgress) {
      const decoder = iconv.getDecoder(name);
      let [done, held] = [0, ""];
      for await (const chunk of input.chunks()) {
        onProgress?.(done / input.size);
        done += chunk.length;
        const text = held + decoder.write(chunk);
        held = text.endsWith("\r") ? "\r" : "";
        yield withPlainLineEnds(held ? text.slice(0, -1) : text);
      }
      yield withPlainLineEnds(held + (decoder.end() ?? ""));
    },
  };
}

function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
