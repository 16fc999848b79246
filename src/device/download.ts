import { chunks } from "../base/collections.ts";
import { chosenOf, forgetMissing, holdsPart, prune, withHolding } from "./holdings.ts";
import type { Draft, LocalStore } from "./local-store.ts";
import type { PullPage, PullRequest, Transport } from "./protocol.ts";
import { asUnsent, type Chunk, type DeviceState, type Holding, type OutboxEntry } from "./storage.ts";

const OBJECTS_PER_CHUNK = 500;
/** Every pull that brings something adds a chunk. This many beyond twice the need, they are packed anew. */
const SPARE_CHUNKS = 200;
/** Weeks of one technician's entries, in a megabyte or two. */
const MOST_SETTLED = 5000;

/**
 * Pulls pages until there are no more: first what newly chosen branches hold, then the changes. Each is stored as it
 * comes; all are shown at once, with the last.
 */
export async function download(store: LocalStore, transport: Transport, limit: number): Promise<void> {
  for (let done = false; !done; ) {
    const asked = requestOf(store.state, limit);
    const page = await transport.pull(asked);
    await store.update(() => {
      // Another tab may have pulled in the meantime, or the user chosen otherwise, which makes this page stale.
      if (JSON.stringify(requestOf(store.state, limit)) !== JSON.stringify(asked)) return undefined;
      if (asked.catchUp !== undefined) return storeCatchUp(store.state, asked, page);
      done = !page.more;
      return storePage(store, page);
    });
  }
  await store.update(() => forgetMissing(store));
  await store.update(() => prune(store));
  await store.update(() => compact(store));
}

/** For a user who has lost the plant: every object goes. The outbox stays, and so does the model, by which it is shown. */
export function empty({ state, replica }: LocalStore): Draft | undefined {
  const { complete, cursor, nextChunk: key } = state;
  if (!complete || !replica || (cursor === undefined && replica.receivedCount === 0)) return undefined;
  return {
    putChunks: [{ key, objects: [], release: replica.release }],
    dropChunksBefore: key,
    state: {
      cursor: undefined,
      partial: undefined,
      nextChunk: key + 1,
      complete: { ...complete, firstChunk: key, endChunk: key + 1 },
    },
  };
}

function requestOf(state: DeviceState, limit: number): PullRequest {
  const { device, cursor, choice, holdings = [] } = state;
  const behind = cursor === undefined ? undefined : holdings.find(({ stage }) => stage === "wanted");
  return {
    device,
    cursor,
    limit,
    takesRemovals: true,
    ...choice,
    ...chosenOf(holdings),
    catchUp: behind?.id,
    after: behind?.after,
  };
}

function storeCatchUp(
  state: DeviceState,
  { catchUp: id = "", after }: PullRequest,
  { objects, more, cursor, total = 0 }: PullPage,
): Draft {
  const { firstChunk = state.complete?.firstChunk ?? 1, received = 0, total: before = 0 } = state.partial ?? {};
  return {
    putChunks: [{ key: state.nextChunk, objects }],
    state: {
      nextChunk: state.nextChunk + 1,
      partial: { firstChunk, received: received + objects.length, total: before + (after ? 0 : total) },
      holdings: withHolding(state, id, more ? { after: Number(cursor) } : { stage: "fetched", after: undefined }),
    },
  };
}

function storePage(store: LocalStore, page: PullPage): Draft | undefined {
  const { state } = store;
  const { cursor, objects, removed, release, reset } = page;
  const putChunks: Chunk[] =
    objects.length > 0 || release || removed ? [{ key: state.nextChunk, objects, removed, release }] : [];
  const firstChunk = reset ? state.nextChunk : ((state.partial ?? state.complete)?.firstChunk ?? 1);
  const advance = (from: Holding["stage"], to: Holding["stage"], all = state.holdings): Holding[] | undefined =>
    all?.map((each) => (each.stage === from ? { ...each, stage: to, after: undefined } : each));
  const always: Draft["state"] = {
    cursor,
    nextChunk: state.nextChunk + putChunks.length,
    // A download from the start brings every branch with it.
    holdings: reset ? advance("wanted", "fetched") : state.holdings,
    reloads: (state.reloads ?? 0) + Number(reset),
    // What led to a moved object may now lead nowhere.
    isUnpruned: state.isUnpruned || (removed !== undefined && holdsPart(store)),
  };

  if (page.more) {
    const earlier = reset ? undefined : state.partial;
    const partial = {
      firstChunk,
      received: (earlier?.received ?? 0) + objects.length,
      total: earlier?.total ?? page.total,
    };
    return { putChunks, state: { ...always, partial } };
  }
  const awaitsEffects = store.outbox.some((entry) => entry.state === "stored");
  if (cursor === state.cursor && !state.partial && !awaitsEffects) return undefined;
  const complete = {
    epoch: page.epoch,
    user: page.user,
    choice: state.choice,
    firstChunk,
    endChunk: state.nextChunk + putChunks.length,
  };
  return {
    ...settle(store, page),
    putChunks,
    dropChunksBefore: firstChunk,
    state: { ...always, complete, partial: undefined, holdings: advance("fetched", "held", always.holdings) },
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
  const needed = Math.ceil(replica.receivedCount / OBJECTS_PER_CHUNK);
  if (complete.endChunk - complete.firstChunk <= 2 * needed + SPARE_CHUNKS) return undefined;

  const packed = [...chunks(replica.allReceived(), OBJECTS_PER_CHUNK)];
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
