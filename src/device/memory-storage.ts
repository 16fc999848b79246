import type { Chunk, DeviceState, DeviceStorage, OutboxEntry, StorageChange, StoredDevice } from "./storage.ts";

/** Storage for scripts and tests. It lasts as long as the object does. */
export class MemoryStorage implements DeviceStorage {
  #state: DeviceState | undefined;
  #chunks: Chunk[] = [];
  readonly #outbox = new Map<number, OutboxEntry>();

  async read(firstChunk: number): Promise<StoredDevice> {
    const chunks = this.#chunks.filter(({ key }) => key >= firstChunk);
    return { state: this.#state, outbox: [...this.#outbox.values()], chunks };
  }

  async write({
    state,
    putEntries = [],
    dropEntries = [],
    putChunks = [],
    dropChunksBefore,
  }: StorageChange): Promise<boolean> {
    if ((this.#state?.version ?? 0) !== state.version - 1) return false;
    this.#state = state;
    for (const entry of putEntries) this.#outbox.set(entry.position, entry);
    for (const position of dropEntries) this.#outbox.delete(position);
    this.#chunks.push(...putChunks);
    if (dropChunksBefore !== undefined) this.#chunks = this.#chunks.filter(({ key }) => key >= dropChunksBefore);
    return true;
  }

  close(): void {}
}
