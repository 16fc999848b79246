import type { ViewDefinition, ViewItem } from "../model/definition.ts";
import { FROM, TO } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { type ContextDefinition, standingSelectors } from "../model/publishing.ts";
import { ownerLink, ownershipItems } from "../model/structure.ts";
import type { Graph } from "./graph.ts";
import { isRoot } from "./hierarchy.ts";
import { closure, neighbours, targetOf } from "./neighbours.ts";
import type { ContentObject } from "./objects.ts";
import { selectsAny } from "./selectors.ts";

export type Test = (object: ContentObject) => boolean;

/** What a device has asked to hold besides what its context gives it: whole branches, and single levels. */
export interface Chosen {
  branches: string[];
  levels: string[];
}

/** Tells whether an object, or anything above it, passes a test. It remembers its answers, so the graph must not change. */
export function atOrBelow(graph: Graph, items: readonly ViewItem[], test: Test): Test {
  const known = new Map<string, boolean>();
  return (start) => {
    const cameFrom = new Map<ContentObject, ContentObject | undefined>([[start, undefined]]);
    for (const object of cameFrom.keys()) {
      const answer = known.get(object.id);
      if (answer === false) continue;
      if (answer || test(object)) {
        for (let on: ContentObject | undefined = object; on; on = cameFrom.get(on)) known.set(on.id, true);
        return true;
      }
      for (const parent of neighbours(graph, items, object, "up"))
        if (!cameFrom.has(parent)) cameFrom.set(parent, object);
    }
    for (const { id } of cameFrom.keys()) known.set(id, false);
    return false;
  };
}

/** A relation goes where both of its ends go. */
export function withRelations(graph: Graph, test: Test): Test {
  const passes = (relation: ContentObject, end: string): boolean => {
    const target = targetOf(graph, relation, end);
    return target !== undefined && test(target);
  };
  return (object) =>
    graph.model.class(object.class).relation ? passes(object, FROM) && passes(object, TO) : test(object);
}

/** Which objects a context's views, infrastructure and queries lead to. Rights play no part in it. */
export class Reach {
  readonly ownership: ViewItem[];
  /** Every way down that one of the views, or ownership, has. */
  readonly items: ViewItem[];

  constructor(
    private readonly graph: Graph,
    private readonly context: ContextDefinition | undefined,
    private readonly views: ViewDefinition[],
  ) {
    this.ownership = ownershipItems(graph.model);
    this.items = [...views.flatMap(({ items }) => items), ...this.ownership];
  }

  /** What the context publishes. */
  placed(): Test {
    if (!this.context?.views) return () => true;
    const { graph, ownership } = this;
    const tests = [
      atOrBelow(graph, ownership, this.isStanding),
      ...this.views.map((view) =>
        atOrBelow(graph, [...view.items, ...ownership], (object) => this.isRootOf(view, object)),
      ),
    ];
    return (object) => tests.some((test) => test(object));
  }

  /** What a device holds of that: the top, the branches, the levels, the ways to those, and the parts of all these. */
  held(chosen: Chosen): Test {
    if (!this.context?.branches) return () => true;
    const { graph, items } = this;
    const subjectItems = this.subjectItems();
    const ways = this.waysTo([...chosen.branches, ...chosen.levels]);
    const isListed: Test = (object) =>
      ways.has(object) ||
      this.isStanding(object) ||
      this.views.some((view) => this.isRootOf(view, object)) ||
      neighbours(graph, items, object, "up").some(({ id }) => chosen.levels.includes(id)) ||
      neighbours(graph, subjectItems, object, "down").some(this.startsBranch);
    const [isPartOfListed, isInBranch] = [atOrBelow(graph, this.ownership, isListed), this.inBranches(chosen.branches)];
    return withRelations(graph, (object) => isInBranch(object) || isPartOfListed(object));
  }

  /** In one of these branches, or of the context's own. */
  inBranches(ids: string[]): Test {
    return atOrBelow(this.graph, this.items, (object) => ids.includes(object.id) || this.startsBranch(object));
  }

  /** These objects with all their ancestors. */
  waysTo(ids: string[]): Set<ContentObject> {
    return closure(
      this.graph,
      this.items,
      ids.flatMap((id) => this.graph.get(id) ?? []),
      "up",
    );
  }

  /** What the context's own branches hang under, such as a package's asset. Their work would be nameless without it. */
  subjectsOf(objects: ContentObject[]): ContentObject[] {
    const items = this.subjectItems();
    return objects.filter(this.startsBranch).flatMap((top) => neighbours(this.graph, items, top, "up"));
  }

  subjectItems(): ViewItem[] {
    const { model } = this.graph;
    const classes = this.context?.branches?.flatMap((selector) => model.family(selector.class)) ?? [];
    const leadsUp = (item: ViewItem, name: string): boolean =>
      item.kind === "link" && !item.reverse && model.isA(name, item.class) && item.property !== ownerLink(model, name);
    return this.views.flatMap(({ items }) => items).filter((item) => classes.some((name) => leadsUp(item, name)));
  }

  readonly startsBranch: Test = (object) => selectsAny(this.graph.model, this.context?.branches ?? [], object);

  readonly isStanding: Test = (object) =>
    !!this.context && selectsAny(this.graph.model, standingSelectors(this.context), object);

  /** A parent that a device lacks is a parent still, so that the device and the server agree. */
  isRootOf(view: ViewDefinition, object: ContentObject): boolean {
    const { model } = this.graph;
    const hasParent = linksUp(model, view, object.class).some((name) => name in object.values);
    return hasParent ? selectsAny(model, view.selected ?? [], object) : isRoot(this.graph, view, object);
  }
}

/** The properties by which a class's objects name their parents in a view. */
export function linksUp(model: Model, view: ViewDefinition, className: string): string[] {
  const names: string[] = [];
  for (const item of view.items)
    if (item.kind === "link" && !item.reverse && model.isA(className, item.class)) names.push(item.property);
  return names;
}
