import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { messageOf, Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Chunk, DeviceState, DeviceStorage, OutboxEntry, StorageChange, StoredDevice } from "./storage.ts";

interface Schema extends DBSchema {
  state: { key: typeof STATE_KEY; value: DeviceState };
  outbox: { key: number; value: OutboxEntry };
  /** JSON text, which browsers store and read much faster than a tree of objects. */
  chunks: { key: number; value: string };
}

const STATE_KEY = "state";
const STORES = ["state", "outbox", "chunks"] as const;

export async function openIndexedDbStorage(name: string): Promise<DeviceStorage> {
  const database = await openDB<Schema>(name, 1, {
    upgrade(fresh) {
      fresh.createObjectStore("state");
      fresh.createObjectStore("outbox", { keyPath: "position" });
      fresh.createObjectStore("chunks");
    },
    // A newer app in another tab wants to upgrade the storage.
    blocking: () => database.close(),
  });
  return {
    read: (firstChunk) => read(database, firstChunk),
    write: (change) => write(database, change).catch(explainFailure),
    close: () => database.close(),
  };
}

async function read(database: IDBPDatabase<Schema>, firstChunk: number): Promise<StoredDevice> {
  const tx = database.transaction(STORES);
  const store = tx.objectStore("chunks");
  const [state, outbox, keys] = await Promise.all([
    tx.objectStore("state").get(STATE_KEY),
    tx.objectStore("outbox").getAll(),
    store.getAllKeys(IDBKeyRange.lowerBound(firstChunk)),
  ]);
  // One request each, so that a chunk is parsed while the browser reads the next.
  const chunks = await Promise.all(keys.map(async (key) => JSON.parse(String(await store.get(key))) as Chunk));
  return { state, outbox, chunks };
}

async function write(database: IDBPDatabase<Schema>, change: StorageChange): Promise<boolean> {
  const { state, putEntries = [], dropEntries = [], putChunks = [], dropChunksBefore } = change;
  // By default a browser reports success before it has flushed. A page can be pulled again; an entry cannot.
  const tx = database.transaction(STORES, "readwrite", { durability: putEntries.length > 0 ? "strict" : "default" });

  async function fill(): Promise<boolean> {
    const stored = await tx.objectStore("state").get(STATE_KEY);
    if ((stored?.version ?? 0) !== state.version - 1) return false;
    const [outbox, chunks] = [tx.objectStore("outbox"), tx.objectStore("chunks")];
    await Promise.all([
      ...putEntries.map((entry) => outbox.put(entry)),
      ...dropEntries.map((position) => outbox.delete(position)),
      ...putChunks.map((chunk) => chunks.put(JSON.stringify(chunk), chunk.key)),
      dropChunksBefore !== undefined && chunks.delete(IDBKeyRange.upperBound(dropChunksBefore, true)),
      tx.objectStore("state").put(state, STATE_KEY),
    ]);
    return true;
  }

  const [written] = await Promise.all([fill(), tx.done]);
  return written;
}

export function explainFailure(cause: unknown): never {
  const message =
    cause instanceof Error && cause.name === "QuotaExceededError"
      ? say("This device's storage is full. Free some space. Earlier entries are safe.")
      : say("The device could not save ({0}). Earlier entries are safe.", messageOf(cause));
  throw new Problem("storage_failed", message, { cause });
}
