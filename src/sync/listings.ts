import type { ContentObject } from "../content/objects.ts";
import type { ContentSnapshot } from "../repository/repository.ts";
import { hasWrite, type Write } from "../repository/state.ts";

/** 80 MB, or 1,000 downloads of 10,000 objects. */
const MOST_KEPT = 10_000_000;
/** What a listing counts for at least, since its key takes room too. */
const LEAST_SIZE = 1000;

/** The change numbers of what a walk has found, in order, and the newest write that it saw. */
export interface Listing extends Write {
  numbers: Float64Array;
}

export interface ListingRequest {
  /** The same for walks that find the same. */
  key: string;
  /** A listing from before this change will not do. */
  notBefore: number;
  walk(): Promise<ContentObject[]>;
}

/**
 * Remembers walks, so that a download's next page need not walk again. An object that has changed since is no longer
 * found by its number, and comes with the changes. Any node can do without it.
 */
export class Listings {
  /** The least recently used first. */
  readonly #kept = new Map<string, Listing>();
  #size = 0;

  async get({ session, state }: ContentSnapshot, { key, notBefore, walk }: ListingRequest): Promise<Listing> {
    let listing = this.#kept.get(key);
    if (!listing || listing.change < notBefore || !(await hasWrite(session, state, listing))) {
      const numbers = Float64Array.from(await walk(), ({ change }) => change).sort();
      listing = { change: state.change, stamp: state.stamp, numbers };
    }
    this.#drop(key);
    this.#size += sizeOf(listing);
    for (const oldest of this.#kept.keys()) {
      if (this.#size <= MOST_KEPT) break;
      this.#drop(oldest);
    }
    this.#kept.set(key, listing);
    return listing;
  }

  #drop(key: string): void {
    const listing = this.#kept.get(key);
    if (listing) this.#size -= sizeOf(listing);
    this.#kept.delete(key);
  }
}

function sizeOf({ numbers }: Listing): number {
  return Math.max(numbers.length, LEAST_SIZE);
}
