import type { ContentObject } from "../content/objects.ts";
import { readObjects } from "../repository/object-rows.ts";
import type { ContentSnapshot } from "../repository/repository.ts";
import type { Scope } from "./scope.ts";

/** About 50 MB. */
const MOST_KEPT = 500_000;

export interface Batch {
  objects: ContentObject[];
  /** Everything in the scope whose change number is up to this has been given. */
  reached: number;
  more: boolean;
  /** The objects in this batch and after it, where that is known. */
  total?: number | undefined;
}

interface Listing {
  /** The newest change when it was made. */
  upTo: number;
  /** In the order of their changes. */
  items: { id: string; change: number }[];
}

export interface ListingRequest {
  /** Names the download. */
  key: string;
  /** Undefined at its start. */
  after: number | undefined;
  limit: number;
  walk(): Promise<ContentObject[]>;
}

/** Remembers what a walk has found, so that a download's next page need not walk again. Any node can do without it. */
export class Listings {
  /** The least recently used first. */
  readonly #kept = new Map<string, Listing>();

  async next(
    { session, state }: ContentSnapshot,
    scope: Scope,
    { key, after, limit, walk }: ListingRequest,
  ): Promise<Batch> {
    let listing = after === undefined ? undefined : this.#kept.get(key);
    this.#kept.delete(key);
    if (!listing || listing.upTo <= (after ?? 0) || listing.upTo > state.change) {
      const items = (await walk()).map(({ id, change }) => ({ id, change })).sort((a, b) => a.change - b.change);
      listing = { upTo: state.change, items };
    }
    const { upTo } = listing;
    const rest = listing.items.filter(({ change }) => change > (after ?? 0));
    const taken = rest.slice(0, limit);
    const more = rest.length > limit;
    if (more) this.#keep(key, listing);
    const stored = await readObjects(
      session,
      taken.map(({ id }) => id),
    );
    const objects = await scope.select(stored.sort((a, b) => a.change - b.change));
    return { objects, reached: more ? (taken.at(-1)?.change ?? upTo) : upTo, more, total: rest.length };
  }

  #keep(key: string, listing: Listing): void {
    let size = [...this.#kept.values()].reduce((sum, { items }) => sum + items.length, listing.items.length);
    for (const [oldest, { items }] of this.#kept) {
      if (size <= MOST_KEPT) break;
      this.#kept.delete(oldest);
      size -= items.length;
    }
    this.#kept.set(key, listing);
  }
}
