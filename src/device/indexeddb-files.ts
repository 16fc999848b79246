import { type DBSchema, openDB } from "idb";
import type { FileRecord, FileStorage } from "./file-storage.ts";
import { explainFailure } from "./indexeddb-storage.ts";

interface Schema extends DBSchema {
  records: { key: string; value: FileRecord };
  contents: { key: string; value: Uint8Array };
}

const STORES = ["records", "contents"] as const;

/** A database of its own, so that writing a large file never holds up an entry. */
export async function openIndexedDbFiles(name: string): Promise<FileStorage> {
  const database = await openDB<Schema>(name, 1, {
    upgrade(fresh) {
      fresh.createObjectStore("records", { keyPath: "hash" });
      fresh.createObjectStore("contents");
    },
    blocking: () => database.close(),
  });

  async function write(record: FileRecord, bytes?: Uint8Array): Promise<void> {
    const tx = database.transaction(STORES, "readwrite", { durability: "strict" });
    const fill = async (): Promise<unknown> =>
      Promise.all([bytes && tx.objectStore("contents").put(bytes, record.hash), tx.objectStore("records").put(record)]);
    await Promise.all([fill(), tx.done]);
  }

  return {
    list: () => database.getAll("records"),
    read: (hash) => database.get("contents", hash),
    write: (record, bytes) => write(record, bytes).catch(explainFailure),
    async delete(hash) {
      const tx = database.transaction(STORES, "readwrite");
      await Promise.all([...STORES.map((store) => tx.objectStore(store).delete(hash)), tx.done]);
    },
    close: () => database.close(),
  };
}
