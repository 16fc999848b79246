import { fingerprint } from "../base/fingerprint.ts";
import type { Principal } from "../base/principal.ts";
import { Turns } from "../base/turns.ts";
import { Access } from "../content/access.ts";
import type { ContentObject } from "../content/objects.ts";
import { publishedDefinition } from "../content/published-model.ts";
import type { PullPage, PullRequest } from "../device/protocol.ts";
import { MOST_INDEXED } from "../repository/change-index.ts";
import { countChangedSince, readByChange, readChangedSince, readMovedSince } from "../repository/object-rows.ts";
import { Reader } from "../repository/reader.ts";
import type { ContentSnapshot, Repository } from "../repository/repository.ts";
import { readCursor, scopeKeyOf, writeCursor } from "./cursor.ts";
import { ownDevice, registerDevice } from "./devices.ts";
import { Listings } from "./listings.ts";
import { Scope } from "./scope.ts";
import { Shortlists } from "./shortlists.ts";

/** With more pages of changes than this to look through, a tree is walked instead. */
const MOST_PAGES_INDEXED = 25;
/** A page that reads more objects than this is a large one, and needs a turn of that kind. */
const MOST_WITHOUT_TURN = 200;
/** Well within the time for which a device, or a proxy, waits for an answer. */
const PATIENCE_MS = 20_000;

class Shared {
  readonly listings = new Listings();
  /** Leaves three of the pool's ten connections to writers and the hub, however many devices wake at once. */
  readonly reads = new Turns(7);
  /**
   * Bounds memory, and lets no download hold up a short pull. A large page then queues for a read like any other: if it
   * went ahead, it would take the processor from the short pulls, and their queue could grow for minutes.
   */
  readonly large = new Turns(3);
}

const sharedByRepository = new WeakMap<Repository, Shared>();

interface Pull extends ContentSnapshot {
  request: PullRequest;
  access: Access;
  reader: Reader;
  scope: Scope;
  listings: Listings;
  hasTurn: boolean;
}

interface Batch {
  objects: ContentObject[];
  /** Everything in the scope whose change number is up to this has been given. */
  reached: number;
  more: boolean;
  /** The objects in this batch and after it, where that is known. */
  total?: number | undefined;
}

interface Content extends Omit<PullPage, "epoch" | "applied" | "user"> {
  /** The page is sound, but brings none of the objects that are due. */
  needsTurn: boolean;
}

interface Attempt extends Pick<Content, "needsTurn"> {
  page: PullPage;
  isNewDevice: boolean;
}

/**
 * The next page of changes, in commit order. An object that changes during a download moves behind the cursor and comes
 * again, so the pages together equal the snapshot of the last one. A device whose turn does not come in time gets an
 * empty page, and asks again.
 */
export async function pull(repository: Repository, principal: Principal, request: PullRequest): Promise<PullPage> {
  const shared = sharedByRepository.get(repository) ?? new Shared();
  sharedByRepository.set(repository, shared);
  const read = (hasTurn: boolean): Promise<Attempt> =>
    shared.reads.run(() =>
      repository.read((snapshot) => readPage({ ...snapshot, request, listings: shared.listings, hasTurn }, principal)),
    );
  // A page of a newly chosen branch is known to be large.
  const short = request.catchUp === undefined ? await read(false) : undefined;
  const large = short?.needsTurn === false ? undefined : await shared.large.runWithin(PATIENCE_MS, () => read(true));
  const { page, isNewDevice } = large ?? short ?? (await read(false));
  if (isNewDevice) await repository.database.write((tx) => registerDevice(tx, principal, request.device));
  return page;
}

async function readPage(given: Omit<Pull, "access" | "reader" | "scope">, principal: Principal): Promise<Attempt> {
  const { session, state, model, request } = given;
  const access = new Access(model, principal, request);
  const applied = (await ownDevice(session, principal, request.device))?.last_mutation;
  const reader = new Reader(session, access);
  const scope = new Scope(reader, { branches: request.branches ?? [], levels: request.levels ?? [] });
  const context = { ...given, access, reader, scope };
  const { needsTurn, ...content } = await (request.catchUp === undefined
    ? changes(context)
    : catchUp(context, request.catchUp));
  return {
    page: { ...content, epoch: state.epoch, applied: applied ?? 0, user: principal.name },
    needsTurn,
    isNewDevice: applied === undefined,
  };
}

async function changes(context: Pull): Promise<Content> {
  const { session, state, request, access, scope } = context;
  const scopeKey = scopeKeyOf(access, state.release);
  const known = await readCursor(session, request.cursor, state, access);
  const moved = new Set(
    known && known.newest < state.change ? await readMovedSince(session, known.newest, scope.isWhole) : [],
  );
  // A client from before removals can only be told of one by starting over.
  const position = moved.size > 0 && !request.takesRemovals ? undefined : known;
  const batch = await nextBatch(context, scopeKey, position?.change);
  const { objects: found = [], reached = position?.change ?? 0, total } = batch ?? {};
  const ways = position && moved.size + found.length > 0 ? await scope.waysTo(moved, found) : [];
  const objects = ways.length > 0 ? [...new Map([...found, ...ways].map((each) => [each.id, each])).values()] : found;
  for (const { id } of objects) moved.delete(id);
  return {
    cursor: writeCursor(state, scopeKey, reached),
    reset: position === undefined,
    release:
      position?.release === state.release
        ? undefined
        : { number: state.release, definition: publishedDefinition(access) },
    // Whatever has moved is taken away. What is still the device's has a new change number, and so comes again.
    removed: position && moved.size > 0 ? [...moved].map(fingerprint) : undefined,
    objects,
    more: reached < state.change,
    total: batch && !position?.change ? (total ?? (await countChangedSince(session, 0))) : undefined,
    needsTurn: !batch,
  };
}

/** Undefined when that takes a turn. */
async function nextBatch(context: Pull, scopeKey: string, after: number | undefined): Promise<Batch | undefined> {
  const { session, state, reader, scope, listings, request, hasTurn } = context;
  const { device, limit } = request;
  const since = after ?? 0;
  const behind = state.change - since;
  if (behind === 0) return { objects: [], reached: since, more: false };
  const mayRead = (count: number): boolean => hasTurn || count <= Math.min(limit, MOST_WITHOUT_TURN);

  if (scope.isTree && since > 0 && behind <= Math.min(MOST_PAGES_INDEXED * limit, MOST_INDEXED)) {
    const numbers = await new Shortlists(context, reader).changesAfter(since, scope.chosen);
    if (!mayRead(numbers.length)) return undefined;
    return batchOf(context, { numbers, change: state.change }, since, (objects) => scope.select(objects));
  }
  if (!mayRead(behind)) return undefined;
  if (scope.isTree) {
    const listing = await listings.get(context, {
      key: JSON.stringify([device, state.epoch, scopeKey, scope.chosen]),
      notBefore: since === 0 ? state.change : since + 1,
      walk: async () => scope.walk(await new Shortlists(context, reader).tops()),
    });
    return batchOf(context, listing, since, (objects) => scope.selectListed(objects));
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
  const { session, state, access, scope, listings, request, hasTurn } = context;
  const { after = 0 } = request;
  if (!hasTurn) return { cursor: String(after), reset: false, objects: [], more: true, needsTurn: true };
  const position = await readCursor(session, request.cursor, state, access);
  const { branches, levels } = scope.chosen;
  // A crew that is sent to one branch shares one walk. Whose own work is whose has no bearing on it.
  const shown = [access.rules, access.views, { ...access.context, branches: undefined }];
  const listing = await listings.get(context, {
    key: JSON.stringify([id, branches.includes(id), levels.includes(id), state.epoch, state.release, shown]),
    notBefore: position?.newest ?? state.change,
    walk: () => scope.walkFrom(id),
  });
  const { objects, reached, more, total } = await batchOf(context, listing, after, (listed) =>
    scope.selectListed(listed),
  );
  return { cursor: String(reached), reset: false, objects, more, total, needsTurn: false };
}

/** The next page out of these change numbers, which are all that matter up to `change`. */
async function batchOf(
  { session, request: { limit } }: Pull,
  { numbers, change }: { numbers: number[] | Float64Array; change: number },
  after: number,
  select: (objects: ContentObject[]) => Promise<ContentObject[]>,
): Promise<Batch> {
  const start = numbers.findIndex((number) => number > after);
  const total = start < 0 ? 0 : numbers.length - start;
  const taken = total > 0 ? Array.from(numbers.slice(start, start + limit)) : [];
  const more = total > limit;
  const objects = await select(await readByChange(session, taken));
  return { objects, reached: more ? (taken.at(-1) ?? change) : change, more, total };
}
