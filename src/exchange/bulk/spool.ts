import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as pause } from "node:timers/promises";
import { fromStored } from "../../base/json.ts";
import { messageOf, Problem } from "../../base/problem.ts";

/** Small enough that a batch's objects die young, and that a server answers others between two of them. */
export const BATCH_SIZE = 500;

const MOST_HELD_CHARACTERS = 2_000_000;

type Note = string | { position: number; length: number };

/** Holds what one import must read again: a little in memory, and the rest in a temporary file. */
export class Scratch {
  #held = 0;
  #file: number | undefined;
  #size = 0;

  put(text: string): Note {
    this.#held += text.length;
    if (this.#held <= MOST_HELD_CHARACTERS) return text;
    const bytes = Buffer.from(text);
    const note = { position: this.#size, length: bytes.length };
    try {
      this.#file ??= openNameless();
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.#file, bytes, done, bytes.length - done, this.#size + done);
    } catch (cause) {
      const message = `The import needs room in ${tmpdir()}: ${messageOf(cause)}. TMPDIR chooses another folder.`;
      throw new Problem("storage_failed", message, { cause });
    }
    this.#size += bytes.length;
    return note;
  }

  get(note: Note): string {
    if (typeof note === "string") return note;
    if (this.#file === undefined) throw new Error("The scratch file is closed.");
    const bytes = Buffer.allocUnsafe(note.length);
    readSync(this.#file, bytes, 0, note.length, note.position);
    return bytes.toString();
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
    this.#file = undefined;
  }
}

export async function withScratch<T>(work: (scratch: Scratch) => Promise<T>): Promise<T> {
  const scratch = new Scratch();
  return work(scratch).finally(() => scratch.close());
}

/** Without a name, the file goes with its process, however that ends. */
function openNameless(): number {
  const path = join(tmpdir(), `walkdown-${randomUUID()}`);
  const file = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return file;
}

export interface Codec<T> {
  encode(batch: T[]): string;
  decode(text: string): T[];
}

/** A list that is written once, and read in batches any number of times. */
export class Spool<T> {
  readonly #notes: Note[] = [];
  #open: T[] = [];
  #length = 0;

  constructor(
    private readonly scratch: Scratch,
    private readonly codec: Codec<T> = { encode: JSON.stringify, decode: fromStored },
  ) {}

  get length(): number {
    return this.#length;
  }

  push(item: T): void {
    this.#length++;
    if (this.#open.push(item) === BATCH_SIZE) this.#seal();
  }

  async *batches(onProgress?: (share: number) => void): AsyncGenerator<T[]> {
    if (this.#open.length > 0) this.#seal();
    for (const [index, note] of this.#notes.entries()) {
      if (index > 0) await pause();
      onProgress?.(index / this.#notes.length);
      yield this.codec.decode(this.scratch.get(note));
    }
  }

  #seal(): void {
    this.#notes.push(this.scratch.put(this.codec.encode(this.#open)));
    this.#open = [];
  }
}
