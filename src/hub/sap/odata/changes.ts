import { Problem } from "../../../base/problem.ts";
import { toUtc } from "../../../model/calendar.ts";
import type { Filter } from "../../../sap/odata/address.ts";
import type { CallOptions, ODataClient } from "../../../sap/odata/client.ts";
import type { Entity } from "../../../sap/odata/entities.ts";
import { type EdmStructure, entityType, propertyAt } from "../../../sap/odata/metadata.ts";
import type { PollSource } from "./schema.ts";

const TIME_TYPES = ["Edm.DateTimeOffset", "Edm.DateTime", "Edm.Date"];
const MOST_FRUITLESS_PAGES = 50;

/** By property: its newest value, in milliseconds. A date, or a time without a zone, is counted as if in UTC. */
export type Watermark = Record<string, number>;

/** Reads what has changed in an entity set, while it goes on changing. */
export class Changes {
  readonly #type: EdmStructure;

  constructor(
    private readonly client: ODataClient,
    private readonly source: PollSource,
    private readonly options: CallOptions,
  ) {
    this.#type = entityType(client.metadata, source.set);
    const unfit = source.changed.find((name) => !TIME_TYPES.includes(propertyAt(this.#type, name).type));
    if (unfit) throw new Problem("invalid_value", `"changed" takes a date or a time stamp, and ${unfit} is neither.`);
  }

  keyOf(entity: Entity): string {
    return JSON.stringify([this.source.set, ...this.#type.keys.map((name) => entity[name])]);
  }

  /** To be asked before the pages are read: what changes meanwhile is then after it, wherever the reading had got to. */
  async newest(): Promise<Watermark> {
    const { set, filter, changed } = this.source;
    const watermark: Watermark = {};
    for (const name of changed) {
      const query = { filter, select: [...this.#type.keys, name], orderBy: [`${name} desc`], top: 1 };
      const { entities } = await this.client.page({ read: set, ...query }, this.options);
      const text = String(entities[0]?.[name]);
      const instant = toUtc(text) ?? toUtc(`${text}Z`) ?? toUtc(`${text}T00:00Z`);
      // One entity that is dated in the future must not hide all changes until then.
      if (instant) watermark[name] = Math.min(Date.parse(instant), Date.now());
    }
    return watermark;
  }

  /**
   * Gives each entity once. Pages are in key order, and each begins with an entity that was seen before. If it does not,
   * entities have gone and the rest moved up, so the reading steps back.
   */
  async *since(watermark: Watermark): AsyncGenerator<Entity[]> {
    const { set, select, expand, pageSize } = this.source;
    const { keys } = this.#type;
    const query = { filter: this.#filter(watermark), select: select && [...keys, ...select], expand, orderBy: keys };
    const seen = new Set<string>();
    for (let skip = 0, fruitless = 0; fruitless < MOST_FRUITLESS_PAGES; ) {
      const { entities, next } = await this.client.page({ read: set, ...query, top: pageSize, skip }, this.options);
      const [first] = entities;
      if (skip > 0 && !(first && seen.has(this.keyOf(first)))) {
        skip = Math.max(skip - pageSize, 0);
        fruitless++;
        continue;
      }
      const fresh = entities.filter((entity) => seen.size < seen.add(this.keyOf(entity)).size);
      yield fresh;
      // A service may give less than it was asked for without saying so, or ignore paging and give all.
      const isLast = entities.length <= 1 || (fresh.length === 0 && entities.length !== pageSize);
      if (isLast && !next) return;
      skip += Math.max(entities.length - 1, 0);
      fruitless = fresh.length === 0 ? fruitless + 1 : 0;
    }
    throw new Problem("refused_by_sap", `${set} cannot be read in pages. Its service must follow $orderby and $skip.`);
  }

  #filter(watermark: Watermark): Filter {
    const { filter = {}, changed, overlap } = this.source;
    const conditions = changed.map((name) => {
      const mark = watermark[name];
      if (mark === undefined) return {};
      const from = new Date(mark - overlap).toISOString();
      const isDate = propertyAt(this.#type, name).type === "Edm.Date";
      return { [`${name} ge`]: isDate ? from.slice(0, 10) : `${from.slice(0, 19)}Z` };
    });
    return conditions.length === 0 ? filter : { and: [filter, { or: conditions }] };
  }
}
