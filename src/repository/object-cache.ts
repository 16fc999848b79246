import { fromStored } from "../base/json.ts";
import { attempt, Problem } from "../base/problem.ts";
import type { ContentObject, Lookup } from "../content/objects.ts";
import { type Session, storableText } from "../store/session.ts";
import { toObject } from "./object-rows.ts";

/** The last write of a property. Values that an import created have none: nobody can have missed them. */
export interface Stamp {
  change: number;
  device?: string;
}

/** No property's name has a colon. */
export function stampKey(name: string, isTrait: boolean): string {
  return isTrait ? `trait:${name}` : name;
}

export interface CachedObject {
  object: ContentObject;
  stamps: Record<string, Stamp>;
}

/** The objects that one session has looked at. It lets the synchronous rules of `content/` run against the database. */
export class ObjectCache {
  /** Undefined marks an id that is known not to exist. */
  readonly #entries = new Map<string, CachedObject | undefined>();

  constructor(private readonly session: Session) {}

  get(id: string): CachedObject | undefined {
    return this.#entries.get(id);
  }

  set(entry: CachedObject): void {
    this.#entries.set(entry.object.id, entry);
  }

  async load(ids: Iterable<string>): Promise<void> {
    const missing = [...new Set(ids)].filter((id) => !this.#entries.has(id));
    if (missing.length === 0) return;
    const rows = await this.session.db
      .selectFrom("objects")
      .selectAll()
      .where(this.session.oneOf("id", missing.map(storableText)))
      .execute();
    for (const id of missing) this.#entries.set(id, undefined);
    for (const row of rows) this.set({ object: toObject(row), stamps: fromStored(row.stamps ?? "{}") });
  }

  /** Runs a pure rule, loads the objects that it asked for in vain, and runs it again until it has them all. */
  async evaluate<T>(rule: (lookup: Lookup) => T): Promise<T> {
    for (;;) {
      const missed = new Set<string>();
      const result = attempt(() =>
        rule((id) => {
          if (!this.#entries.has(id)) missed.add(id);
          return this.#entries.get(id)?.object;
        }),
      );
      if (missed.size > 0) await this.load(missed);
      else if (result instanceof Problem) throw result;
      else return result;
    }
  }
}
