import { getOrCreate } from "../base/collections.ts";
import { Marks } from "../content/marks.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Chosen } from "../content/reach.ts";
import type { Model } from "../model/model.ts";
import { ChangeIndex, type ReadMarks } from "../repository/change-index.ts";
import { ObjectCache } from "../repository/object-cache.ts";
import { changedPages, readByChange } from "../repository/object-rows.ts";
import type { Reader } from "../repository/reader.ts";
import type { ContentSnapshot } from "../repository/repository.ts";

/** By context. A release or a restore brings another model, and so ends them. */
const indexesByModel = new WeakMap<Model, Map<string | undefined, { tops: ChangeIndex; changes: ChangeIndex }>>();

/** Narrows the plant down to what could be one device's, by indexes that all devices of its context share. */
export class Shortlists {
  readonly #marks: Marks;
  readonly #indexes;

  constructor(
    private readonly snapshot: ContentSnapshot,
    private readonly reader: Reader,
  ) {
    const byContext = indexesByModel.get(snapshot.model) ?? new Map<never, never>();
    indexesByModel.set(snapshot.model, byContext);
    this.#indexes = getOrCreate(byContext, reader.access.context?.name, () => ({
      tops: new ChangeIndex(),
      changes: new ChangeIndex(),
    }));
    this.#marks = new Marks(reader.access);
  }

  /** The objects that could be roots, or be selected by the context. */
  async tops(): Promise<ContentObject[]> {
    const { session } = this.snapshot;
    const marks = this.#marks;
    const read: ReadMarks = async function* (after) {
      for await (const page of changedPages(session, after, marks.sieves))
        yield page.map((object) => [object.change, marks.asTop(object)]);
    };
    const numbers = await this.#indexes.tops.find(this.snapshot, read, marks.wantedTops, 0);
    return this.reader.objects.adopt(await readByChange(session, numbers));
  }

  /** The numbers of the later changes that could concern the device. */
  async changesAfter(after: number, chosen: Chosen): Promise<number[]> {
    const { session, model } = this.snapshot;
    const { access, objects } = this.reader;
    const marks = this.#marks;
    const read: ReadMarks = async function* (start) {
      for await (const page of changedPages(session, start)) {
        const cache = new ObjectCache(session);
        await cache.ascend(model, access.waysDown, cache.adopt(page));
        yield cache.explore(model, (graph) => {
          const marksOf = marks.in(graph);
          return page.map((object): [number, string[]] => [object.change, marksOf(object)]);
        });
      }
    };
    const ways = await objects.explore(model, (graph) =>
      access.reachIn(graph).waysTo([...chosen.branches, ...chosen.levels]),
    );
    return this.#indexes.changes.find(this.snapshot, read, marks.wanted(chosen, ways), after);
  }
}
