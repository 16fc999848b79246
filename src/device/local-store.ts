import { v7 as newId } from "uuid";
import { Mutex } from "../base/mutex.ts";
import { Problem } from "../base/problem.ts";
import { Replica } from "./replica.ts";
import type { Chunk, DeviceState, DeviceStorage, OutboxEntry, StorageChange } from "./storage.ts";

export type ChangeCause = "entry" | "sync" | "other-tab";

/** A change before it has its version. */
export type Draft = Omit<StorageChange, "state"> & { state?: Partial<DeviceState> };

function byPosition(a: OutboxEntry, b: OutboxEntry): number {
  return a.position - b.position;
}

/** The device's storage and its image in memory. Memory changes only after the disk has. */
export class LocalStore {
  state: DeviceState = { version: 0, device: newId(), nextNumber: 1, nextPosition: 1, nextChunk: 1 };
  /** Undefined until the first download is complete. */
  replica: Replica | undefined;
  #outbox = new Map<number, OutboxEntry>();
  /** Apart from the outbox, which is read far more often. */
  readonly #settled = new Map<number, OutboxEntry>();
  /** Chunks that are stored but not yet part of the replica. */
  #waiting: Chunk[] = [];
  #isClosed = false;
  readonly #turn = new Mutex();

  constructor(
    private readonly storage: DeviceStorage,
    private readonly onChange: (cause: ChangeCause) => void,
  ) {}

  requireReplica(): Replica {
    if (!this.replica) throw new Problem("no_model", "This device has no data yet. Sync it first.");
    return this.replica;
  }

  /** In the order of entry. */
  get outbox(): OutboxEntry[] {
    return [...this.#outbox.values()];
  }

  /** The outbox and the settled entries, in the order of entry. */
  get entries(): OutboxEntry[] {
    return [...this.#settled.values(), ...this.#outbox.values()].sort(byPosition);
  }

  /** Takes in what the storage holds, which another tab may have changed. */
  refresh(): Promise<void> {
    return this.#turn.run(() => this.#catchUp());
  }

  /** Stores what `decide` returns, if anything. When another tab wrote first, it decides again on the new state. */
  update(decide: () => Draft | undefined): Promise<void> {
    return this.#turn.run(async () => {
      if (this.#isClosed) throw new Problem("storage_failed", "The device is closed.");
      for (let draft = decide(); draft; draft = decide()) {
        const change = { ...draft, state: { ...this.state, ...draft.state, version: this.state.version + 1 } };
        if (await this.storage.write(change)) return this.#adopt(change);
        await this.#catchUp();
      }
    });
  }

  close(): Promise<void> {
    return this.#turn.run(async () => {
      this.#isClosed = true;
      this.storage.close();
    });
  }

  async #catchUp(): Promise<void> {
    const { state, outbox, chunks } = await this.storage.read(this.state.nextChunk);
    if (!state || state.version === this.state.version) return;
    this.#outbox.clear();
    this.#settled.clear();
    this.#file(outbox, []);
    this.#rebase(state, chunks);
    this.onChange("other-tab");
  }

  #adopt({ state, putEntries = [], dropEntries = [], putChunks = [] }: StorageChange): void {
    const added = putEntries.filter(({ position }) => position >= this.state.nextPosition);
    const overlayHolds =
      dropEntries.length === 0 &&
      putEntries.every(
        (entry) =>
          (entry.state === "unsent" || entry.state === "stored") &&
          !entry.isReverted &&
          !this.#settled.has(entry.position),
      );
    this.#file(putEntries, dropEntries);

    if (overlayHolds && putChunks.length === 0 && state.complete === this.state.complete) {
      // The usual edit: its cost must not grow with the outbox.
      this.state = state;
      for (const entry of added) this.replica?.replay(entry);
    } else {
      this.#rebase(state, putChunks);
    }
    this.onChange(added.length > 0 ? "entry" : "sync");
  }

  #file(entries: OutboxEntry[], dropped: number[]): void {
    let isOutOfOrder = false;
    for (const entry of entries) {
      const [into, from] = entry.state === "settled" ? [this.#settled, this.#outbox] : [this.#outbox, this.#settled];
      into.set(entry.position, entry);
      if (from.delete(entry.position) && into === this.#outbox) isOutOfOrder = true;
    }
    for (const position of dropped) {
      this.#outbox.delete(position);
      this.#settled.delete(position);
    }
    if (isOutOfOrder) this.#outbox = new Map(this.outbox.sort(byPosition).map((entry) => [entry.position, entry]));
  }

  #rebase(state: DeviceState, newChunks: Chunk[]): void {
    const { complete } = state;
    if (complete?.firstChunk !== this.state.complete?.firstChunk) this.replica = undefined;
    this.state = state;
    this.#waiting.push(...newChunks);
    if (!complete) return;

    const ready = this.#waiting.filter(({ key }) => key >= complete.firstChunk && key < complete.endChunk);
    this.#waiting = this.#waiting.filter(({ key }) => key >= complete.endChunk);
    const release = ready.findLast((chunk) => chunk.release)?.release;
    if (release) this.replica ??= new Replica(release, complete.user);
    this.replica?.rebase(ready, this.#outbox.values());
  }
}
