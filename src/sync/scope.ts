import type { Graph } from "../content/graph.ts";
import { neighbours, relationsOf } from "../content/neighbours.ts";
import type { ContentObject } from "../content/objects.ts";
import { type Chosen, Reach } from "../content/reach.ts";
import { presenter } from "../content/shown.ts";
import type { ViewItem } from "../model/definition.ts";
import { ownershipItems } from "../model/structure.ts";
import type { Reader } from "../repository/reader.ts";

/** What one device is to hold: what its user is shown, as far as its context and its own choice of branches go. */
export class Scope {
  constructor(
    private readonly reader: Reader,
    readonly chosen: Chosen,
  ) {}

  /** Every object is in it. */
  get isWhole(): boolean {
    return this.reader.access.isUnrestricted && !this.isTree;
  }

  /** It can be walked from its tops, without looking at the rest of the plant. */
  get isTree(): boolean {
    const { context } = this.reader.access;
    return context?.views !== undefined || context?.branches !== undefined;
  }

  /** Those of the objects that are in it, as shown to the user. */
  async select(objects: ContentObject[]): Promise<ContentObject[]> {
    if (this.isWhole || objects.length === 0) return objects;
    await this.reader.adopt(objects);
    // By what is shown, since that is what the device has when it applies the same rule.
    return this.reader.explore((shown) => {
      const isHeld = this.reader.access.reachIn(shown).held(this.chosen);
      return objects.flatMap(({ id }) => shown.get(id) ?? []).filter(isHeld);
    });
  }

  /**
   * The same for objects that a walk has listed, and that still have their change numbers. A write that could take one
   * from the user would have given it a new number. Only a relation also depends on what else the device has chosen.
   */
  async selectListed(objects: ContentObject[]): Promise<ContentObject[]> {
    const { access } = this.reader;
    const isRelation = (object: ContentObject): boolean => !!access.model.class(object.class).relation;
    const others = objects.filter((object) => !isRelation(object));
    const shown = access.isUnrestricted ? others : await this.#explore((graph) => others.map(presenter(access, graph)));
    return [...shown, ...(await this.select(objects.filter(isRelation)))];
  }

  /** All of a tree. Its tops are among the candidates. */
  async walk(candidates: ContentObject[]): Promise<ContentObject[]> {
    const { access } = this.reader;
    const { context, views } = access;
    const found = await this.#explore((_, reach) => candidates.filter(reach.isStanding));
    for (const view of views) {
      const rootsIn = (graph: Graph): ContentObject[] => {
        const reach = access.reachIn(graph);
        return candidates.filter((object) => reach.isRootOf(view, object));
      };
      // A device that holds a part takes an object whose parents are hidden for a root.
      const brought = context?.branches
        ? await this.reader.explore(rootsIn)
        : await this.#descend(view.items, await this.#explore(rootsIn));
      for (const object of brought) found.push(object);
    }
    if (!context?.branches) return this.select(await this.#withParts(found));
    const branches = await this.#explore((_, reach) => candidates.filter(reach.startsBranch));
    return this.select(await this.#withParts([...found, ...(await this.#below(this.chosen, branches))]));
  }

  /** What one chosen branch or level brings. It is the same for all users who are shown the same. */
  async walkFrom(id: string): Promise<ContentObject[]> {
    const only = (ids: string[]): string[] => ids.filter((each) => each === id);
    const chosen = { branches: only(this.chosen.branches), levels: only(this.chosen.levels) };
    const found = await this.#withParts(await this.#below(chosen));
    const { model, context, views } = this.reader.access;
    await this.reader.adopt(found);
    return this.reader.explore((shown) => {
      const isHeld = new Reach(shown, context?.branches && { ...context, branches: [] }, views).held(chosen);
      return found
        .flatMap(({ id }) => shown.get(id) ?? [])
        .filter((each) => model.class(each.class).relation || isHeld(each));
    });
  }

  /**
   * What leads to the chosen objects that have moved, and to the context's own branches among those that are sent. Those
   * ancestors have not changed, so nothing else brings them.
   */
  async waysTo(moved: ReadonlySet<string>, sent: ContentObject[]): Promise<ContentObject[]> {
    if (!this.reader.access.context?.branches) return [];
    const ids = [...this.chosen.branches, ...this.chosen.levels].filter((id) => moved.has(id));
    const ways = await this.#explore((_, reach) => [...reach.waysTo(ids), ...reach.subjectsOf(sent)]);
    return ways.length > 0 ? this.select(await this.#withParts(ways)) : [];
  }

  async #below({ branches, levels }: Chosen, moreTops: ContentObject[] = []): Promise<ContentObject[]> {
    const { tops, near } = await this.#explore((graph, reach) => {
      const objects = (ids: string[]): ContentObject[] => ids.flatMap((id) => graph.get(id) ?? []);
      const children = objects(levels).flatMap((object) => neighbours(graph, reach.items, object, "down"));
      return {
        tops: objects(branches),
        near: [...reach.waysTo([...branches, ...levels]), ...reach.subjectsOf(moreTops), ...children],
      };
    });
    const items = this.reader.access.views.flatMap((view) => view.items);
    return [...near, ...(await this.#descend(items, [...tops, ...moreTops]))];
  }

  async #withParts(objects: ContentObject[]): Promise<ContentObject[]> {
    const whole = await this.#descend([], objects);
    const relations = await this.#explore((graph) => whole.flatMap((object) => relationsOf(graph, object)));
    return [...new Set([...whole, ...relations])];
  }

  async #descend(items: ViewItem[], tops: ContentObject[]): Promise<ContentObject[]> {
    const { objects, access } = this.reader;
    return [...(await objects.descend(access.model, [...items, ...ownershipItems(access.model)], tops))];
  }

  #explore<T>(rule: (graph: Graph, reach: Reach) => T): Promise<T> {
    const { objects, access } = this.reader;
    return objects.explore(access.model, (graph) => rule(graph, access.reachIn(graph)));
  }
}
