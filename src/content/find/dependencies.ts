import { ANY_CLASS, type Value, type ViewItem } from "../../model/definition.ts";
import type { Graph } from "../graph.ts";
import { neighbours } from "../neighbours.ts";
import type { ContentObject } from "../objects.ts";

export interface Nearest {
  /** The first object on each line of parents that passed the test. */
  found: ContentObject[];
  /** A line leads to a parent that the graph lacks, as on a device that holds only part of the plant. */
  isCutOff: boolean;
}

/** Looks at an object, and unless it passes at all of its parents, and so on up. */
export function nearest(
  graph: Graph,
  lines: readonly ViewItem[],
  start: ContentObject,
  test: (object: ContentObject) => boolean,
): Nearest {
  const result: Nearest = { found: [], isCutOff: false };
  const isLoose = (object: ContentObject, item: ViewItem): boolean =>
    item.kind === "link" &&
    !item.reverse &&
    graph.model.isA(object.class, item.class) &&
    item.property in object.values &&
    !graph.get(String(object.values[item.property]));
  const reached = new Map([[start.id, start]]);
  for (const object of reached.values()) {
    if (test(object)) {
      result.found.push(object);
      continue;
    }
    result.isCutOff ||= lines.some((item) => isLoose(object, item));
    for (const parent of neighbours(graph, lines, object, "up"))
      if (!reached.has(parent.id)) reached.set(parent.id, parent);
  }
  return result;
}

/** The values of a property on the nearest objects that have it. Null for one that has it empty, or if none has it. */
export function valuesAbove(
  graph: Graph,
  start: ContentObject,
  name: string,
  kind = ANY_CLASS,
): (Value | null)[] | undefined {
  const { model } = graph;
  const { found, isCutOff } = nearest(
    graph,
    model.definition.parentLines ?? [],
    start,
    (object) => model.isA(object.class, kind) && model.findProperty(object.class, name) !== undefined,
  );
  if (isCutOff) return undefined;
  const values = found.map((object) => object.values[name] ?? model.property(object.class, name).default ?? null);
  return values.length > 0 ? values : [null];
}
