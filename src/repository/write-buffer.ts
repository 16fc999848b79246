import { linkTargets } from "../content/graph.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Model } from "../model/model.ts";
import type { Transaction } from "../store/session.ts";
import { type Clash, storeConflicts } from "./conflicts.ts";
import type { HistoryRow } from "./history.ts";
import type { CachedObject } from "./object-cache.ts";

const UPDATE_OBJECT =
  "on conflict (id) do update set data = excluded.data, traits = excluded.traits, stamps = excluded.stamps, " +
  "deliveries = excluded.deliveries, change = excluded.change";
/** Apart, since SQLite rewrites the index of each column that is set, even to the same value. */
const REPLACE_OBJECT = `${UPDATE_OBJECT}, class = excluded.class`;

/** Collects a writer's rows, so that thousands of edits take a handful of statements. */
export class WriteBuffer {
  readonly history: HistoryRow[] = [];
  readonly clashes: Clash[] = [];
  /** By object id. */
  readonly moves = new Map<string, number>();
  readonly #deleted = new Set<string>();
  readonly #replaced: string[] = [];
  readonly #objects = new Map<string, { stored: ContentObject | undefined; latest: CachedObject }>();
  #time: number | undefined;

  /** What is sent together counts as stored at one moment. */
  get time(): number {
    this.#time ??= Date.now();
    return this.#time;
  }

  put(before: ContentObject | undefined, latest: CachedObject): void {
    const pending = this.#objects.get(latest.object.id);
    this.#objects.set(latest.object.id, { stored: pending ? pending.stored : before, latest });
  }

  /** For an object whose stored form is another model's, and so cannot tell which links it had. */
  replace(latest: CachedObject): void {
    this.#replaced.push(latest.object.id);
    this.put(undefined, latest);
  }

  delete(id: string, change: number): void {
    this.#objects.delete(id);
    this.#deleted.add(id);
    this.#replaced.push(id);
    this.moves.set(id, change);
  }

  get isEmpty(): boolean {
    return this.#objects.size === 0 && this.#deleted.size === 0;
  }

  async writeTo(tx: Transaction, model: Model): Promise<void> {
    const rows = [...this.#objects.values()].map(({ latest: { object, stamps } }) => ({
      id: object.id,
      class: object.class,
      data: JSON.stringify(object.values),
      traits: object.traits ? JSON.stringify(object.traits) : null,
      stamps: Object.keys(stamps).length > 0 ? JSON.stringify(stamps) : null,
      deliveries: object.deliveries ? JSON.stringify(object.deliveries) : null,
      change: object.change,
    }));
    if (this.#deleted.size > 0)
      await tx.db
        .deleteFrom("objects")
        .where(tx.oneOf("id", [...this.#deleted]))
        .execute();
    await tx.insertMany("objects", rows, this.#replaced.length > 0 ? REPLACE_OBJECT : UPDATE_OBJECT);
    const moves = [...this.moves].map(([object_id, change]) => ({ object_id, change }));
    await tx.insertMany("moves", moves, "on conflict (object_id) do update set change = excluded.change");
    await this.#writeLinks(tx, model);
    await tx.insertMany("history", this.history);
    await storeConflicts(tx, this.clashes);
  }

  async #writeLinks(tx: Transaction, model: Model): Promise<void> {
    if (this.#replaced.length > 0)
      await tx.db.deleteFrom("links").where(tx.oneOf("source_id", this.#replaced)).execute();
    const added: { source_id: string; target_id: string }[] = [];
    for (const [id, { stored, latest }] of this.#objects) {
      const before = stored ? linkTargets(model, stored) : [];
      const after = linkTargets(model, latest.object);
      for (const target of after) if (!before.includes(target)) added.push({ source_id: id, target_id: target });
      const dropped = before.filter((target) => !after.includes(target));
      if (dropped.length > 0) {
        await tx.db.deleteFrom("links").where("source_id", "=", id).where("target_id", "in", dropped).execute();
      }
    }
    await tx.insertMany("links", added);
  }
}
