import type { Graph } from "../content/graph.ts";
import { rootClasses } from "../content/hierarchy.ts";
import { neighbours, relationsOf } from "../content/neighbours.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Chosen, Reach, Test } from "../content/reach.ts";
import type { ViewItem } from "../model/definition.ts";
import { standingSelectors } from "../model/publishing.ts";
import { ownershipItems } from "../model/structure.ts";
import { objectPages } from "../repository/object-rows.ts";
import type { Reader } from "../repository/reader.ts";

/** What one device is to hold: what its user is shown, as far as its context and its own choice of branches go. */
export class Scope {
  constructor(
    private readonly reader: Reader,
    private readonly chosen: Chosen,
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
    if (this.isWhole) return objects;
    this.reader.objects.adopt(objects);
    // By what is shown, since that is what the device has when it applies the same rule.
    return this.reader.explore((shown) => {
      const isHeld = this.reader.access.reachIn(shown).held(this.chosen);
      return objects.flatMap(({ id }) => shown.get(id) ?? []).filter(isHeld);
    });
  }

  /** All of a tree. */
  async walk(): Promise<ContentObject[]> {
    const { context, views } = this.reader.access;
    const standing = context ? standingSelectors(context) : [];
    const found = await this.#tops(
      standing.map((selector) => selector.class),
      (reach) => reach.isStanding,
    );
    for (const view of views) {
      // A device that holds a part takes an object whose parents are hidden for a root.
      const roots = await this.#tops(
        rootClasses(view),
        (reach) => (object) => reach.isRootOf(view, object),
        !!context?.branches,
      );
      for (const object of context?.branches ? roots : await this.#descend(view.items, roots)) found.push(object);
    }
    if (!context?.branches) return this.#withParts(found);
    const branches = await this.#tops(
      context.branches.map((selector) => selector.class),
      (reach) => reach.startsBranch,
    );
    return this.#withParts([...found, ...(await this.#below(this.chosen, branches))]);
  }

  /** What one chosen branch or level brings. */
  async walkFrom(id: string): Promise<ContentObject[]> {
    const only = (ids: string[]): string[] => ids.filter((each) => each === id);
    return this.#withParts(
      await this.#below({ branches: only(this.chosen.branches), levels: only(this.chosen.levels) }),
    );
  }

  /**
   * What leads to the chosen objects that have moved, and to the context's own branches among those that are sent. Those
   * ancestors have not changed, so nothing else brings them.
   */
  async waysTo(moved: ReadonlySet<string>, sent: ContentObject[]): Promise<ContentObject[]> {
    if (!this.reader.access.context?.branches) return [];
    const ids = [...this.chosen.branches, ...this.chosen.levels].filter((id) => moved.has(id));
    return this.#withParts(await this.#explore((_, reach) => [...reach.waysTo(ids), ...reach.subjectsOf(sent)]));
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
    return this.select([...new Set([...whole, ...relations])]);
  }

  async #descend(items: ViewItem[], tops: ContentObject[]): Promise<ContentObject[]> {
    const { objects, access } = this.reader;
    return [...(await objects.descend(access.model, [...items, ...ownershipItems(access.model)], tops))];
  }

  async #tops(kinds: string[], testIn: (reach: Reach) => Test, isAsShown = false): Promise<ContentObject[]> {
    const { session, access, objects } = this.reader;
    const tops: ContentObject[] = [];
    for await (const page of objectPages(session, [...new Set(kinds.flatMap((kind) => access.model.family(kind)))])) {
      const rule = (graph: Graph): ContentObject[] => page.filter(testIn(access.reachIn(graph)));
      tops.push(...objects.adopt(await (isAsShown ? this.reader.explore(rule) : this.#explore(rule))));
    }
    return tops;
  }

  #explore<T>(rule: (graph: Graph, reach: Reach) => T): Promise<T> {
    const { objects, access } = this.reader;
    return objects.explore(access.model, (graph) => rule(graph, access.reachIn(graph)));
  }
}
