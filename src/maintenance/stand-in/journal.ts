import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { fromStored, type Json } from "../../base/json.ts";
import type { Records } from "./records.ts";

export type DocumentKind = "reading" | "notification" | "confirmation" | "idoc";

export interface StandInDocument {
  document: string;
  /** Absent for plain JSON. */
  kind?: DocumentKind | undefined;
  /** The sender's key against repeats, if it gave one. */
  key: string;
  /** The address or the function by which it came. */
  path: string;
  receivedAt: string;
  payload: Json;
}

/** What happens together or not at all. */
export interface Entry {
  documents?: StandInDocument[];
  /** What to tell a sender who comes again, by its key. */
  answers?: Record<string, Json>;
  records?: Partial<Records> & { at: string };
}

/** The stand-in's whole storage: a file with an entry on each line. Without a file, nothing outlasts the process. */
export class Journal {
  constructor(private readonly file: string | undefined) {
    if (file) mkdirSync(dirname(file), { recursive: true });
  }

  *read(): Generator<Entry> {
    if (!this.file || !existsSync(this.file)) return;
    for (const line of readFileSync(this.file, "utf8").split("\n")) {
      let stored: Entry | StandInDocument;
      try {
        stored = fromStored(line);
      } catch {
        // Empty, or cut off by a crash before it was answered.
        continue;
      }
      // An older journal has a bare document on each line.
      yield "document" in stored
        ? { documents: [stored], answers: { [`json ${stored.key}`]: stored.document } }
        : stored;
    }
  }

  /** Synchronous, so that no request can come between a check and its entry. */
  append(entry: Entry): void {
    if (this.file) appendFileSync(this.file, `\n${JSON.stringify(entry)}`, { flush: true });
  }
}
