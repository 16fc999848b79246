import { chunks } from "../base/collections.ts";
import type { Draft, LocalStore } from "./local-store.ts";
import type { PullPage, Transport } from "./protocol.ts";
import { asUnsent, type Chunk, type OutboxEntry } from "./storage.ts";

const OBJECTS_PER_CHUNK = 500;
/** Every pull that brings something adds a chunk. This many beyond twice the need, they are packed anew. */
const SPARE_CHUNKS = 200;
/** Weeks of one technician's entries, in a megabyte or two. */
const MOST_SETTLED = 5000;

/** Pulls pages until there are no more. Each is stored as it comes; all are shown at once, with the last. */
export async function download(store: LocalStore, transport: Transport, limit: number): Promise<void> {
  for (let done = false; !done; ) {
    const { device, cursor } = store.state;
    const page = await transport.pull({ device, cursor, limit });
    await store.update(() => {
      // Another tab may have pulled in the meantime, which makes this page stale.
      const isCurrent = store.state.cursor === cursor;
      done = isCurrent && !page.more;
      return isCurrent ? storePage(store, page) : undefined;
    });
  }
  await store.update(() => compact(store));
}

function storePage(store: LocalStore, page: PullPage): Draft | undefined {
  const { state } = store;
  const { cursor, objects, release } = page;
  const putChunks: Chunk[] = objects.length > 0 || release ? [{ key: state.nextChunk, objects, release }] : [];
  const nextChunk = state.nextChunk + putChunks.length;
  const firstChunk = page.reset ? state.nextChunk : ((state.partial ?? state.complete)?.firstChunk ?? 1);

  if (page.more) {
    const earlier = page.reset ? undefined : state.partial;
    const partial = {
      firstChunk,
      received: (earlier?.received ?? 0) + objects.length,
      total: earlier?.total ?? page.total,
    };
    return { putChunks, state: { cursor, nextChunk, partial } };
  }

  const awaitsEffects = store.outbox.some((entry) => entry.state === "stored");
  if (cursor === state.cursor && !state.partial && !awaitsEffects) return undefined;
  const complete = { epoch: page.epoch, user: page.user, firstChunk, endChunk: nextChunk };
  return {
    ...settle(store, page),
    putChunks,
    dropChunksBefore: firstChunk,
    state: { cursor, nextChunk, complete, partial: undefined },
  };
}

/** Settles the entries whose effect a complete download holds. Those that the server may have lost go again. */
function settle({ state, entries }: LocalStore, { epoch, applied }: PullPage): Draft {
  const wasRestored = state.complete !== undefined && state.complete.epoch !== epoch;
  const isLost = (entry: OutboxEntry): boolean => entry.state !== "unsent" && entry.number > applied;
  if (wasRestored || entries.some(isLost)) return { putEntries: entries.map(asUnsent) };

  const confirmed = entries.filter((entry) => entry.state === "stored" || entry.state === "settled");
  return {
    putEntries: confirmed.filter((entry) => entry.state === "stored").map((entry) => ({ ...entry, state: "settled" })),
    dropEntries: confirmed.slice(0, -MOST_SETTLED).map(({ position }) => position),
  };
}

function compact({ state, replica }: LocalStore): Draft | undefined {
  const { complete, partial, nextChunk: firstChunk } = state;
  if (!complete || !replica || partial) return undefined;
  const needed = Math.ceil(replica.received.size / OBJECTS_PER_CHUNK);
  if (complete.endChunk - complete.firstChunk <= 2 * needed + SPARE_CHUNKS) return undefined;

  const packed = [...chunks([...replica.received.values()], OBJECTS_PER_CHUNK)];
  const putChunks: Chunk[] = [
    { key: firstChunk, objects: [], release: replica.release },
    ...packed.map((objects, index) => ({ key: firstChunk + 1 + index, objects })),
  ];
  const endChunk = firstChunk + putChunks.length;
  return {
    putChunks,
    dropChunksBefore: firstChunk,
    state: { nextChunk: endChunk, complete: { ...complete, firstChunk, endChunk } },
  };
}
