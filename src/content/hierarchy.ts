import { FROM, TO, type ViewDefinition } from "../model/definition.ts";
import type { Graph, ObjectGraph } from "./graph.ts";
import { neighbours } from "./neighbours.ts";
import type { ContentObject } from "./objects.ts";
import { sortObjects } from "./order.ts";
import { selectsAny } from "./selectors.ts";

export function isRoot(graph: Graph, view: ViewDefinition, object: ContentObject): boolean {
  if (selectsAny(graph.model, view.selected ?? [], object)) return true;
  const isRootClass = view.roots.some((className) => graph.model.isA(object.class, className));
  return isRootClass && neighbours(graph, view.items, object, "up").length === 0;
}

function rootClasses({ roots, selected = [] }: ViewDefinition): string[] {
  return [...roots, ...selected.map((selector) => selector.class)];
}

/** A view laid over the objects. One object may have several parents, and relations may even form circles. */
export class Hierarchy {
  constructor(
    private readonly graph: ObjectGraph,
    readonly view: ViewDefinition,
  ) {}

  roots(): ContentObject[] {
    const candidates = new Set(rootClasses(this.view).flatMap((className) => this.graph.ofClass(className)));
    return sortObjects(
      this.graph,
      [...candidates].filter((object) => isRoot(this.graph, this.view, object)),
    );
  }

  /** Without its documents. */
  children(object: ContentObject): ContentObject[] {
    return sortObjects(this.graph, childrenIn(this.graph, this.view, object));
  }

  childCount(object: ContentObject): number {
    return childrenIn(this.graph, this.view, object).length;
  }

  /** Whether anything could stand under it. */
  takesChildren(object: ContentObject): boolean {
    const { model } = this.graph;
    return this.view.items.some((item) => {
      const end = item.kind === "link" ? item.property : item.reverse ? TO : FROM;
      return model.isA(
        object.class,
        item.kind === "link" && item.reverse ? item.class : (model.findProperty(item.class, end)?.target ?? ""),
      );
    });
  }

  parents(object: ContentObject): ContentObject[] {
    return sortObjects(this.graph, neighbours(this.graph, this.view.items, object, "up"));
  }

  /** The ancestors on a shortest way from a root, root first. Undefined when the view does not reach the object. */
  trailTo(object: ContentObject): ContentObject[] | undefined {
    const reached = new Map<ContentObject, ContentObject[]>([[object, []]]);
    for (const [current, trail] of reached) {
      if (isRoot(this.graph, this.view, current)) return trail;
      for (const parent of this.parents(current)) if (!reached.has(parent)) reached.set(parent, [parent, ...trail]);
    }
    return undefined;
  }
}

export function childrenIn(graph: Graph, view: ViewDefinition, object: ContentObject): ContentObject[] {
  return neighbours(graph, view.items, object, "down").filter((child) => !graph.model.has(child.class, "document"));
}
