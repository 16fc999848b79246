import type { ContentObject } from "../content/objects.ts";
import type { Release } from "../model/definition.ts";
import type { NumberedMutation, Refusal } from "./protocol.ts";

export interface OutboxEntry extends NumberedMutation {
  /** Counts up in the order of entry, and is the entry's key in storage. */
  position: number;
  /**
   * A `stored` entry is safe on the server. Once a pull has brought its effect it is `settled`, and is kept only to be
   * sent again if the server is restored to an older state.
   */
  state: "unsent" | "stored" | "settled" | "refused";
  refusal?: Refusal;
}

export function asUnsent({ refusal: _, ...entry }: OutboxEntry): OutboxEntry {
  return { ...entry, state: "unsent" };
}

/** One pulled page. A later chunk's objects replace an earlier one's. */
export interface Chunk {
  key: number;
  objects: ContentObject[];
  release?: Release | undefined;
}

/** The small record that every write replaces. */
export interface DeviceState {
  /** Counts writes, so that a tab notices another tab's. */
  version: number;
  device: string;
  nextNumber: number;
  nextPosition: number;
  nextChunk: number;
  /** The last complete download, held by the chunks from `firstChunk` up to but without `endChunk`. */
  complete?: { epoch: string; user: string; firstChunk: number; endChunk: number };
  /** A download under way. Its chunks are on disk, so it resumes, but nobody sees them yet. */
  partial?: { firstChunk: number; received: number; total: number | undefined };
  cursor?: string;
}

export interface StorageChange {
  state: DeviceState;
  putEntries?: OutboxEntry[];
  dropEntries?: number[];
  putChunks?: Chunk[];
  dropChunksBefore?: number;
}

export interface StoredDevice {
  state: DeviceState | undefined;
  outbox: OutboxEntry[];
  chunks: Chunk[];
}

export interface DeviceStorage {
  /** The state, the outbox and the chunks from `firstChunk` on, from one moment and in the order of their keys. */
  read(firstChunk: number): Promise<StoredDevice>;
  /**
   * Writes all of the change or none, and resolves once it is on disk. Writes nothing and answers false unless the
   * stored version is the one before `change.state.version`.
   */
  write(change: StorageChange): Promise<boolean>;
  close(): void;
}
