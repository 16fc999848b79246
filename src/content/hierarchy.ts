import { FROM, TO, type ViewDefinition, type ViewItem } from "../model/definition.ts";
import type { ObjectGraph } from "./graph.ts";
import { type ContentObject, linkOf } from "./objects.ts";
import { sortObjects } from "./order.ts";

/** A view laid over the objects. One object may have several parents, and relations may even form circles. */
export class Hierarchy {
  constructor(
    private readonly graph: ObjectGraph,
    readonly view: ViewDefinition,
  ) {}

  roots(): ContentObject[] {
    const candidates = new Set(this.view.roots.flatMap((className) => this.graph.ofClass(className)));
    return sortObjects(
      this.graph,
      [...candidates].filter((object) => this.#isRoot(object)),
    );
  }

  children(object: ContentObject): ContentObject[] {
    return sortObjects(this.graph, this.#neighbours(object, "down"));
  }

  childCount(object: ContentObject): number {
    return this.#neighbours(object, "down").length;
  }

  parents(object: ContentObject): ContentObject[] {
    return sortObjects(this.graph, this.#neighbours(object, "up"));
  }

  /** The ancestors on a shortest way from a root, root first. Undefined when the view does not reach the object. */
  trailTo(object: ContentObject): ContentObject[] | undefined {
    const reached = new Map<ContentObject, ContentObject[]>([[object, []]]);
    for (const [current, trail] of reached) {
      if (this.#isRoot(current)) return trail;
      for (const parent of this.parents(current)) if (!reached.has(parent)) reached.set(parent, [parent, ...trail]);
    }
    return undefined;
  }

  #isRoot(object: ContentObject): boolean {
    const isRootClass = this.view.roots.some((className) => this.graph.model.isA(object.class, className));
    return isRootClass && this.#neighbours(object, "up").length === 0;
  }

  #neighbours(object: ContentObject, direction: "up" | "down"): ContentObject[] {
    const found = this.view.items.flatMap((item) => this.#follow(item, object, (direction === "up") !== item.reverse));
    return [...new Set(found)];
  }

  /** Forward is from a link to its target, and from a relation's TO to its FROM. */
  #follow(item: ViewItem, object: ContentObject, forward: boolean): ContentObject[] {
    if (item.kind === "relation") {
      const [near, far] = forward ? [TO, FROM] : [FROM, TO];
      return this.#linkingTo(object, item.class, near).flatMap((relation) => this.#targetOf(relation, far));
    }
    if (!forward) return this.#linkingTo(object, item.class, item.property);
    return this.graph.model.isA(object.class, item.class) ? this.#targetOf(object, item.property) : [];
  }

  #linkingTo({ id }: ContentObject, className: string, property: string): ContentObject[] {
    return this.graph
      .referrers(id)
      .filter((other) => other.values[property] === id && this.graph.model.isA(other.class, className));
  }

  #targetOf(object: ContentObject, property: string): ContentObject[] {
    const target = this.graph.get(linkOf(object, property) ?? "");
    return target ? [target] : [];
  }
}
