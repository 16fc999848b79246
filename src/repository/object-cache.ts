import { getOrCreate } from "../base/collections.ts";
import { fromStored } from "../base/json.ts";
import { attempt, Problem } from "../base/problem.ts";
import type { Graph } from "../content/graph.ts";
import { neighbours } from "../content/neighbours.ts";
import type { ContentObject, Lookup } from "../content/objects.ts";
import { ANY_CLASS, type ViewItem } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { type Session, storableText } from "../store/session.ts";
import { toObject } from "./object-rows.ts";

/** The last write of a property. Values that an import created have none: nobody can have missed them. */
export interface Stamp {
  change: number;
  device?: string | undefined;
}

/** No property's name has a colon. */
export function stampKey(name: string, isTrait: boolean): string {
  return isTrait ? `trait:${name}` : name;
}

/** Among the stamps: the paste that created the object. */
export const PASTED = "paste:";

export interface CachedObject {
  object: ContentObject;
  stamps: Record<string, Stamp>;
}

/** The objects that one session has looked at. It lets the synchronous rules of `content/` run against the database. */
export class ObjectCache {
  /** Undefined marks an id that is known not to exist. */
  readonly #entries = new Map<string, CachedObject | undefined>();
  /** By kind, then by target. */
  readonly #referrers = new Map<string, Map<string, ContentObject[]>>();

  /** A writer passes `flush`, since referrers are found by a query, which must see what it has written. */
  constructor(
    private readonly session: Session,
    private readonly flush?: () => Promise<void>,
  ) {}

  get(id: string): CachedObject | undefined {
    return this.#entries.get(id);
  }

  set(id: string, entry: CachedObject | undefined): void {
    this.#entries.set(id, entry);
    if (this.#referrers.size > 0) this.#referrers.clear();
  }

  /** A writer must have flushed before. */
  clear(): void {
    this.#entries.clear();
    this.#referrers.clear();
  }

  /** For a reader: takes in objects that it has read itself, and gives the cache's own copies. */
  adopt(objects: readonly ContentObject[]): ContentObject[] {
    return objects.map(
      (object) => getOrCreate(this.#entries, object.id, () => ({ object, stamps: {} }))?.object ?? object,
    );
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
    for (const row of rows) this.#entries.set(row.id, toEntry(row));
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

  /** The same for a rule that also asks what links to an object. */
  async explore<T>(model: Model, rule: (graph: Graph) => T): Promise<T> {
    for (;;) {
      const missed = new Map<string, Set<string>>();
      const referrers: Graph["referrers"] = (id, kind = ANY_CLASS) => {
        const found = this.#referrers.get(kind)?.get(id);
        if (!found) getOrCreate(missed, kind, () => new Set()).add(id);
        return found ?? [];
      };
      const { result } = await this.evaluate((get) => ({ result: attempt(() => rule({ model, get, referrers })) }));
      if (missed.size > 0) await this.#loadReferrers(model, missed);
      else if (result instanceof Problem) throw result;
      else return result;
    }
  }

  /** These objects and all below them. It goes level by level, where one rule would start over at each. */
  descend(model: Model, items: readonly ViewItem[], tops: Iterable<ContentObject>): Promise<Set<ContentObject>> {
    return this.#spread(model, items, tops, "down");
  }

  /** The same for all above them. */
  ascend(model: Model, items: readonly ViewItem[], start: Iterable<ContentObject>): Promise<Set<ContentObject>> {
    return this.#spread(model, items, start, "up");
  }

  async #spread(
    model: Model,
    items: readonly ViewItem[],
    start: Iterable<ContentObject>,
    direction: "up" | "down",
  ): Promise<Set<ContentObject>> {
    const found = new Set(start);
    for (let level = [...found]; level.length > 0; ) {
      const next = await this.explore(model, (graph) =>
        level.flatMap((object) => neighbours(graph, items, object, direction)),
      );
      level = next.filter((object) => !found.has(object) && found.add(object));
    }
    return found;
  }

  /** `wanted` holds the targets' ids by kind. One query serves all kinds, since finding the links is its cost. */
  async #loadReferrers(model: Model, wanted: Map<string, Set<string>>): Promise<void> {
    await this.flush?.();
    const { session } = this;
    const targets = new Set([...wanted.values()].flatMap((ids) => [...ids]));
    const rows = await session.db
      .selectFrom("links")
      // A cross join keeps SQLite from starting with every object of the class.
      .crossJoin("objects")
      .selectAll("objects")
      .select("target_id")
      .whereRef("objects.id", "=", "links.source_id")
      .where(session.oneOf("target_id", [...targets].map(storableText)))
      .where("class", "in", [...new Set([...wanted.keys()].flatMap((kind) => model.family(kind)))])
      .execute();
    for (const [kind, ids] of wanted) {
      const byTarget = getOrCreate(this.#referrers, kind, () => new Map<string, ContentObject[]>());
      for (const id of ids) byTarget.set(id, []);
      for (const row of rows) {
        if (!model.isA(row.class, kind) || !ids.has(row.target_id)) continue;
        const entry = getOrCreate(this.#entries, row.id, () => toEntry(row));
        if (entry) byTarget.get(row.target_id)?.push(entry.object);
      }
    }
  }
}

function toEntry(row: Parameters<typeof toObject>[0] & { stamps: string | null }): CachedObject {
  return { object: toObject(row), stamps: fromStored(row.stamps ?? "{}") };
}
