export interface FileRecord {
  hash: string;
  size: number;
  /** Only for a file that was taken on this device: when that was. */
  takenAt?: number | undefined;
  /** The device's count of reloads when the server last said that it has the file. A restore may have lost it since. */
  confirmedIn?: number | undefined;
}

export interface FileStorage {
  list(): Promise<FileRecord[]>;
  read(hash: string): Promise<Uint8Array | undefined>;
  /** Resolves once it is on disk. Without `bytes`, only the record changes. */
  write(record: FileRecord, bytes?: Uint8Array): Promise<void>;
  delete(hash: string): Promise<void>;
  close(): void;
}

export class MemoryFileStorage implements FileStorage {
  readonly #records = new Map<string, FileRecord>();
  readonly #contents = new Map<string, Uint8Array>();

  async list(): Promise<FileRecord[]> {
    return [...this.#records.values()];
  }

  async read(hash: string): Promise<Uint8Array | undefined> {
    return this.#contents.get(hash);
  }

  async write(record: FileRecord, bytes?: Uint8Array): Promise<void> {
    this.#records.set(record.hash, record);
    if (bytes) this.#contents.set(record.hash, Uint8Array.from(bytes));
  }

  async delete(hash: string): Promise<void> {
    this.#records.delete(hash);
    this.#contents.delete(hash);
  }

  close(): void {}
}
