import { fingerprint } from "../base/fingerprint.ts";
import type { Principal } from "../base/principal.ts";
import { Access } from "../content/access.ts";
import { publishedDefinition } from "../content/published-model.ts";
import type { PullPage, PullRequest } from "../device/protocol.ts";
import { countChangedSince, readChangedSince, readMovedSince } from "../repository/object-rows.ts";
import { Reader } from "../repository/reader.ts";
import type { ContentSnapshot, Repository } from "../repository/repository.ts";
import { readCursor, scopeKeyOf, writeCursor } from "./cursor.ts";
import { ownDevice, registerDevice } from "./devices.ts";
import { type Batch, Listings } from "./listings.ts";
import { Scope } from "./scope.ts";

/** With more pages of changes than this to look through, a tree is walked instead. */
const MOST_PAGES_SCANNED = 5;

const listingsByRepository = new WeakMap<Repository, Listings>();

interface Pull extends ContentSnapshot {
  request: PullRequest;
  access: Access;
  scope: Scope;
  listings: Listings;
}

type Content = Omit<PullPage, "epoch" | "applied" | "user">;

/**
 * The next page of changes, in commit order. An object that changes during a download moves behind the cursor and comes
 * again, so the pages together equal the snapshot of the last one.
 */
export async function pull(repository: Repository, principal: Principal, request: PullRequest): Promise<PullPage> {
  const listings = listingsByRepository.get(repository) ?? new Listings();
  listingsByRepository.set(repository, listings);
  const { page, isNewDevice } = await repository.read(async (snapshot) => {
    const { session, state, model } = snapshot;
    const access = new Access(model, principal, request);
    const applied = (await ownDevice(session, principal, request.device))?.last_mutation;
    const scope = new Scope(new Reader(session, access), {
      branches: request.branches ?? [],
      levels: request.levels ?? [],
    });
    const context = { ...snapshot, request, access, scope, listings };
    const content = await (request.catchUp === undefined ? changes(context) : catchUp(context, request.catchUp));
    return {
      page: { ...content, epoch: state.epoch, applied: applied ?? 0, user: principal.name },
      isNewDevice: applied === undefined,
    };
  });
  if (isNewDevice) await repository.database.write((tx) => registerDevice(tx, principal, request.device));
  return page;
}

async function changes(context: Pull): Promise<Content> {
  const { session, state, request, access, scope } = context;
  const scopeKey = scopeKeyOf(access, state.release);
  const known = await readCursor(session, request.cursor, state, scopeKey);
  const moved = new Set(
    known && known.newest < state.change ? await readMovedSince(session, known.newest, scope.isWhole) : [],
  );
  // A client from before removals can only be told of one by starting over.
  const position = moved.size > 0 && !request.takesRemovals ? undefined : known;
  const batch = await nextBatch(context, scopeKey, position?.change);
  const objects = [
    ...batch.objects,
    ...(position && moved.size + batch.objects.length > 0 ? await scope.waysTo(moved, batch.objects) : []),
  ];
  for (const { id } of objects) moved.delete(id);
  return {
    cursor: writeCursor(state, scopeKey, batch.reached),
    reset: position === undefined,
    release:
      position?.release === state.release
        ? undefined
        : { number: state.release, definition: publishedDefinition(access) },
    // Whatever has moved is taken away. What is still the device's has a new change number, and so comes again.
    removed: position && moved.size > 0 ? [...moved].map(fingerprint) : undefined,
    objects,
    more: batch.reached < state.change,
    total: position === undefined ? (batch.total ?? (await countChangedSince(session, 0))) : undefined,
  };
}

async function nextBatch(context: Pull, scopeKey: string, after: number | undefined): Promise<Batch> {
  const { session, state, scope, listings, request } = context;
  const { device, limit, branches, levels } = request;
  const since = after ?? 0;
  if (since === state.change) return { objects: [], reached: since, more: false };
  if (scope.isTree && (after === undefined || state.change - since > MOST_PAGES_SCANNED * limit)) {
    const key = JSON.stringify([device, scopeKey, branches, levels]);
    return listings.next(context, scope, { key, after, limit, walk: () => scope.walk() });
  }
  const found = await readChangedSince(session, since, limit + 1);
  const more = found.length > limit;
  return {
    objects: await scope.select(found.slice(0, limit)),
    reached: more ? (found[limit - 1]?.change ?? since) : state.change,
    more,
  };
}

/** A page of what a newly chosen branch or level holds already. The pull that follows brings what changes meanwhile. */
async function catchUp(context: Pull, id: string): Promise<Content> {
  const { scope, listings, request } = context;
  const { device, cursor, limit, after, branches } = request;
  const key = JSON.stringify([device, cursor, id, branches?.includes(id)]);
  const { objects, reached, more, total } = await listings.next(context, scope, {
    key,
    after,
    limit,
    walk: () => scope.walkFrom(id),
  });
  return { cursor: String(reached), reset: false, objects, more, total };
}
