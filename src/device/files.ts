import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { FILE_PART_BYTES } from "../api/field.ts";
import { Mutex } from "../base/mutex.ts";
import { Problem, type ProblemCode } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { DEFAULT_MAX_FILE_MEGABYTES, parseFile, writeFile } from "../model/formats/file.ts";
import type { FieldServer } from "./field-server.ts";
import { filesInEntries, filesInObjects, isInOpenPackage, type NamedFile } from "./file-needs.ts";
import type { FileRecord, FileStorage } from "./file-storage.ts";
import type { Holdings } from "./holdings.ts";
import type { LocalStore } from "./local-store.ts";

/** A file is stored before its entry, perhaps by another tab, so one that nothing names yet is left alone this long. */
const GRACE_MS = 60 * 60_000;
/** A file that no object here holds any more is kept this long for a restore's sake. */
const RESEND_MS = 30 * 24 * 60 * 60_000;
/** These concern one file. Any other failure would meet the next file too. */
const OF_ONE_FILE: ProblemCode[] = ["too_large", "invalid_file", "not_found"];

export interface PendingFile extends NamedFile {
  size: number;
  sent: number;
  /** Why the server did not take it. It is tried again at the next sync. */
  error?: string | undefined;
}

/** A device's photos and files. They travel apart from the entries that name them, and have a pending state of their own. */
export class Files {
  /** Grows with every change to them, progress included. */
  version = 0;
  /** The progress of the files that are being fetched ahead. */
  fetching: { received: number; total: number } | undefined;
  #records = new Map<string, FileRecord>();
  readonly #attempts = new Map<string, { sent: number; error?: string }>();
  readonly #listeners = new Set<() => void>();
  readonly #transferring = new Mutex();

  constructor(
    private readonly store: LocalStore,
    private readonly storage: FileStorage,
    private readonly server: FieldServer,
    private readonly holdings: Holdings,
  ) {}

  /** Stores a file on the device, and gives the value by which a file property holds it. */
  async add(name: string, bytes: Uint8Array): Promise<string> {
    const megabytes = this.store.requireReplica().graph.model.definition.maxFileSize ?? DEFAULT_MAX_FILE_MEGABYTES;
    if (bytes.length > megabytes * 1e6)
      throw new Problem("too_large", say("The file is larger than {0} MB.", megabytes));
    const hash = bytesToHex(sha256(bytes));
    await this.#write({ hash, size: bytes.length, takenAt: Date.now() }, bytes);
    return writeFile({ hash, name });
  }

  /** Whether the file with this value opens without a network. */
  has(value: unknown): boolean {
    return this.#records.has(parseFile(value)?.hash ?? "");
  }

  /** The content of the file in an object's property. What is not on the device is fetched, and then stays. */
  async read(id: string, property: string): Promise<Uint8Array> {
    const file = parseFile(this.store.requireReplica().graph.get(id)?.values[property]);
    if (!file) throw new Problem("not_found", `The object ${id} has no file in ${property}.`);
    return (await this.storage.read(file.hash)) ?? this.#fetch({ ...file, object: id });
  }

  /** The files that were taken here and that the server has not confirmed. */
  pending(): PendingFile[] {
    const { replica, state } = this.store;
    const isOpen = (record: FileRecord | undefined): record is FileRecord =>
      record?.takenAt !== undefined && record.confirmedIn !== (state.reloads ?? 0);
    if (!replica || ![...this.#records.values()].some(isOpen)) return [];
    const entries = this.store.entries.filter((entry) => !entry.isReverted && entry.state !== "refused");
    const named = new Map(
      [...filesInEntries(entries), ...filesInObjects(replica.graph)].map((file) => [file.hash, file]),
    );
    return [...named.values()].flatMap((file) => {
      const record = this.#records.get(file.hash);
      return isOpen(record) ? { ...file, size: record.size, sent: 0, ...this.#attempts.get(file.hash) } : [];
    });
  }

  /** Uploads the files whose entries have gone, fetches those of chosen branches and open work, and drops the unneeded. */
  transfer(): Promise<void> {
    return this.#transferring.run(async () => {
      if (!this.store.replica) return;
      await this.refresh();
      const hashesIn = (isUnsent: boolean): string[] =>
        filesInEntries(this.store.entries.filter(({ state }) => (state === "unsent") === isUnsent)).map(
          ({ hash }) => hash,
        );
      for (const file of this.pending()) {
        if (hashesIn(false).includes(file.hash) || !hashesIn(true).includes(file.hash)) await this.#upload(file);
      }
      await this.holdings.during(() => this.#fetchWanted());
      await this.dropUnneeded();
    });
  }

  async refresh(): Promise<void> {
    const records = await this.storage.list();
    const isKnown = (record: FileRecord): boolean =>
      JSON.stringify(record) === JSON.stringify(this.#records.get(record.hash));
    if (records.length === this.#records.size && records.every(isKnown)) return;
    this.#records = new Map(records.map((record) => [record.hash, record]));
    this.#tell();
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  close(): void {
    this.storage.close();
  }

  async #upload({ hash, size }: PendingFile): Promise<void> {
    const [record, bytes, confirmedIn] = [
      this.#records.get(hash),
      await this.storage.read(hash),
      this.store.state.reloads ?? 0,
    ];
    if (!record || !bytes) return;
    const error = await faultOfFile(async () => {
      // The empty part asks how far an earlier try has got.
      let state = await this.server.upload({ hash, size, offset: 0, bytes: new Uint8Array() });
      while (!state.isStored) {
        const offset = state.received;
        this.#attempts.set(hash, { sent: offset });
        this.#tell();
        state = await this.server.upload({
          hash,
          size,
          offset,
          bytes: bytes.subarray(offset, offset + FILE_PART_BYTES),
        });
      }
    });
    if (error) this.#attempts.set(hash, { sent: 0, error });
    else this.#attempts.delete(hash);
    await this.#write({ ...record, confirmedIn: error ? undefined : confirmedIn });
  }

  async #fetchWanted(): Promise<void> {
    const { graph } = this.store.requireReplica();
    const [branches, isInBranch] = [this.holdings.awaitingFiles(), this.holdings.inBranches()];
    const failures: { object: string; error: string }[] = [];
    const missing = filesInObjects(graph, (object) => isInOpenPackage(graph, object) || isInBranch(object)).filter(
      ({ hash }) => !this.#records.has(hash),
    );
    for (const [received, file] of missing.entries()) {
      this.fetching = { received, total: missing.length };
      const error = this.#records.has(file.hash) ? undefined : await faultOfFile(() => this.#fetch(file));
      if (error) failures.push({ object: file.object, error: say("File {0}: {1}", file.name, error) });
    }
    this.fetching = undefined;
    for (const id of branches) {
      await this.holdings.noteFiles(id, failures.find(({ object }) => this.holdings.isIn(object, id))?.error);
    }
  }

  async #fetch({ hash, object }: NamedFile): Promise<Uint8Array> {
    let bytes: Uint8Array | undefined;
    for (let offset = 0; !bytes || offset < bytes.length; ) {
      const part = await this.server.download(object, hash, offset, this.store.state.choice ?? {});
      if (bytes?.length !== part.size) bytes = new Uint8Array(part.size);
      bytes.set(part.bytes, part.offset);
      offset = part.offset + part.bytes.length;
    }
    // A guest network answers anything with its sign-in page.
    if (bytesToHex(sha256(bytes)) !== hash)
      throw new Problem("invalid_file", say("The file arrived damaged. Try again."));
    if (!this.#records.has(hash)) await this.#write({ hash, size: bytes.length }, bytes);
    return bytes;
  }

  /** What a user may no longer see leaves with its object. */
  async dropUnneeded(): Promise<void> {
    if (this.#records.size === 0) return;
    const hashes = (files: NamedFile[]): Set<string> => new Set(files.map(({ hash }) => hash));
    const { graph } = this.store.requireReplica();
    const needed = hashes([...filesInObjects(graph), ...filesInEntries(this.store.outbox), ...this.pending()]);
    const resendable = hashes(filesInEntries(this.store.entries));
    for (const { hash, takenAt } of [...this.#records.values()]) {
      if (needed.has(hash) || (takenAt && Date.now() - takenAt < (resendable.has(hash) ? RESEND_MS : GRACE_MS)))
        continue;
      await this.storage.delete(hash);
      this.#records.delete(hash);
    }
  }

  async #write(record: FileRecord, bytes?: Uint8Array): Promise<void> {
    await this.storage.write(record, bytes);
    this.#records.set(record.hash, record);
    this.#tell();
  }

  #tell(): void {
    this.version++;
    for (const listener of this.#listeners) listener();
  }
}

/** Gives the reason why one file could not travel, so that the others still can. */
async function faultOfFile(transfer: () => Promise<unknown>): Promise<string | undefined> {
  try {
    await transfer();
    return undefined;
  } catch (error) {
    if (error instanceof Problem && OF_ONE_FILE.includes(error.code)) return error.message;
    throw error;
  }
}
