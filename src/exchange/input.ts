import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { setImmediate as pause } from "node:timers/promises";
import { codeOf, messageOf, Problem } from "../base/problem.ts";
import { readFile as readStoredFile, sizeOf } from "../repository/files.ts";
import { type Session, storableText } from "../store/session.ts";

const MAX_INPUT_BYTES = 2_000_000_000;
/** What one text can hold in Node. */
export const MAX_FILE_BYTES = 500_000_000;

const CHUNK_BYTES = 64 * 1024;

const READ_FAULTS: Record<string, string> = {
  ENOENT: "There is no such file.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "The file may not be read.",
};

/** A file's bytes, which can be read from the start any number of times. */
export interface Input {
  name: string;
  size: number;
  /** Only a file on this machine may name others that lie beside it. */
  isLocal?: true;
  chunks(): AsyncIterable<Buffer>;
}

export async function fileInput(path: string): Promise<Input> {
  const stats = await stat(path).catch((cause: unknown) => {
    throw unreadable(path, cause);
  });
  // A pipe can be read only once.
  if (!stats.isFile()) return { ...bytesInput(path, await readAnyFile(path)), isLocal: true };
  if (stats.size > MAX_INPUT_BYTES) throw tooLarge(path, MAX_INPUT_BYTES);
  return {
    name: path,
    size: stats.size,
    isLocal: true,
    async *chunks() {
      try {
        yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
      } catch (cause) {
        throw unreadable(path, cause);
      }
    },
  };
}

export function bytesInput(name: string, bytes: Buffer): Input {
  return { name, size: bytes.length, chunks: () => paced([bytes]) };
}

export async function storedInput(session: Session, name: string, hash: string): Promise<Input> {
  const size = await sizeOf(session, storableText(hash));
  if (size === undefined) throw new Problem("not_found", `No file is stored under ${hash}.`);
  return { name, size, chunks: () => paced(readStoredFile(session, hash, 0, size)) };
}

/** Lets a server answer others between two chunks, as reading from a disk does by itself. */
async function* paced(parts: AsyncIterable<Buffer> | Buffer[]): AsyncGenerator<Buffer> {
  for await (const part of parts) {
    for (let start = 0; start < part.length; start += CHUNK_BYTES) {
      yield part.subarray(start, start + CHUNK_BYTES);
      if (part.length > CHUNK_BYTES) await pause();
    }
  }
}

/** Enough to tell the file's format. */
export async function startOf(input: Input): Promise<Buffer> {
  for await (const chunk of input.chunks()) return chunk;
  return Buffer.alloc(0);
}

export function requireFitsInMemory({ name, size }: Input): void {
  if (size > MAX_FILE_BYTES) throw tooLarge(name, MAX_FILE_BYTES);
}

export async function wholeOf(input: Input): Promise<Buffer> {
  requireFitsInMemory(input);
  const chunks: Buffer[] = [];
  for await (const chunk of input.chunks()) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export async function readAnyFile(path: string): Promise<Buffer> {
  try {
    if ((await stat(path)).size <= MAX_FILE_BYTES) return await readFile(path);
  } catch (cause) {
    throw unreadable(path, cause);
  }
  throw tooLarge(path, MAX_FILE_BYTES);
}

export function unreadable(path: string, cause: unknown): Problem {
  return new Problem("invalid_file", `${path}: ${READ_FAULTS[codeOf(cause) ?? ""] ?? messageOf(cause)}`, { cause });
}

function tooLarge(name: string, limit: number): Problem {
  return new Problem("too_large", `${name}: The file has more than ${limit / 1e6} MB. Split it.`);
}
