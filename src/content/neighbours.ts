import { FROM, TO, type ViewItem } from "../model/definition.ts";
import { ownerLink } from "../model/structure.ts";
import type { Graph } from "./graph.ts";
import { type ContentObject, linkOf } from "./objects.ts";

/** An object's parents or children by these items, each once and in no order. */
export function neighbours(
  graph: Graph,
  items: readonly ViewItem[],
  object: ContentObject,
  direction: "up" | "down",
): ContentObject[] {
  let found: ContentObject[] = [];
  for (const item of items) {
    const more = follow(graph, item, object, (direction === "up") !== item.reverse);
    // Mostly one link finds them all, and that finds none twice.
    if (more.length > 0) found = found.length === 0 && item.kind === "link" ? more : [...new Set([...found, ...more])];
  }
  return found;
}

/** These objects and all that the items lead to from them. */
export function closure(
  graph: Graph,
  items: readonly ViewItem[],
  start: Iterable<ContentObject>,
  direction: "up" | "down",
): Set<ContentObject> {
  const found = new Set(start);
  for (const object of found) for (const next of neighbours(graph, items, object, direction)) found.add(next);
  return found;
}

export function targetOf(graph: Graph, object: ContentObject, property: string | undefined): ContentObject | undefined {
  const id = property === undefined ? undefined : linkOf(object, property);
  return id === undefined ? undefined : graph.get(id);
}

/** The package of a task or of a package, or the object that a document belongs to. */
export function ownerOf(graph: Graph, object: ContentObject): ContentObject | undefined {
  return targetOf(graph, object, ownerLink(graph.model, object.class));
}

/** The object, its owner, that one's owner and so on. */
export function withOwners(graph: Graph, object: ContentObject): ContentObject[] {
  if (!ownerOf(graph, object)) return [object];
  const line = new Set([object]);
  for (const each of line) line.add(ownerOf(graph, each) ?? each);
  return [...line];
}

/** The relation objects that have this one at either end. */
export function relationsOf(graph: Graph, object: ContentObject): ContentObject[] {
  const { model } = graph;
  const mayEndHere = (name: string): boolean =>
    [FROM, TO].some((end) => model.isA(object.class, model.findProperty(name, end)?.target ?? ""));
  return model.definition.classes
    .filter(({ name, relation }) => relation && mayEndHere(name))
    .flatMap(({ name }) => graph.referrers(object.id, name))
    .filter(({ values }) => values[FROM] === object.id || values[TO] === object.id);
}

/** Forward is from a link to its target, and from a relation's TO to its FROM. */
function follow(graph: Graph, item: ViewItem, object: ContentObject, forward: boolean): ContentObject[] {
  if (item.kind === "relation") {
    const [near, far] = forward ? [TO, FROM] : [FROM, TO];
    return linkingTo(graph, object, item.class, near).flatMap((relation) => targetOf(graph, relation, far) ?? []);
  }
  if (!forward) return linkingTo(graph, object, item.class, item.property);
  const target = graph.model.isA(object.class, item.class) && targetOf(graph, object, item.property);
  return target ? [target] : [];
}

function linkingTo(
  graph: Graph,
  { id, class: own }: ContentObject,
  className: string,
  property: string,
): ContentObject[] {
  // On the server, each question that cannot have an answer would still cost a query.
  const target = graph.model.findProperty(className, property)?.target;
  if (target !== undefined && !graph.model.isA(own, target)) return [];
  return graph.referrers(id, className).filter((other) => other.values[property] === id);
}
