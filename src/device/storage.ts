import type { ContextChoice } from "../content/access.ts";
import type { ContentObject } from "../content/objects.ts";
import { SYNC_MODES, type SyncMode } from "../model/customising.ts";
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
  /** It goes even in manual mode: the user has sent it, or it has been sent before. */
  isCleared?: boolean | undefined;
  isReverted?: boolean | undefined;
  /** What it was made on, for when that object has left the device. */
  title?: string | undefined;
}

export function asUnsent({ refusal: _, ...entry }: OutboxEntry): OutboxEntry {
  return { ...entry, state: "unsent", isCleared: entry.isCleared || entry.state !== "unsent" };
}

/** One pulled page. A later chunk's objects replace an earlier one's. */
export interface Chunk {
  key: number;
  /** Fingerprints of ids, taken away before `objects` are added. */
  removed?: string[] | undefined;
  objects: ContentObject[];
  release?: Release | undefined;
}

export { SYNC_MODES, type SyncMode };

/** A branch or level that the device has asked for. */
export interface Holding {
  id: string;
  isBranch: boolean;
  /** Its objects are `fetched` once they are on disk, `held` once they show, and `ready` with their files. */
  stage: "wanted" | "fetched" | "held" | "ready";
  /** Where its download goes on. */
  after?: number | undefined;
  at?: string | undefined;
  error?: string | undefined;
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
  complete?: { epoch: string; user: string; choice?: ContextChoice | undefined; firstChunk: number; endChunk: number };
  /** A download under way. Its chunks are on disk, so it resumes, but nobody sees them yet. */
  partial?: { firstChunk: number; received: number; total: number | undefined };
  cursor?: string;
  /** Counts the downloads that started over. */
  reloads?: number;
  mode?: SyncMode;
  choice?: ContextChoice;
  /** The name of the chosen profile. Empty when the user has chosen none. */
  profile?: string;
  holdings?: Holding[];
  /** It may have objects that nothing holds any more. */
  isUnpruned?: boolean;
  /** The status id of the last pushes, and those of them that failed. */
  pushes?: { status: number; failed: number[] };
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
