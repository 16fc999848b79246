import type { Value } from "../model/definition.ts";
import { Display } from "./display.ts";
import type { Graph } from "./graph.ts";
import type { ContentObject } from "./objects.ts";

// A fixed locale, so that devices and the server agree. Numeric, so that P-9 comes before P-10.
const collator = new Intl.Collator("en", { numeric: true });

/** List order: work packages first, then by the class's `sort` properties, then by title. */
export function sortObjects(graph: Graph, objects: readonly ContentObject[]): ContentObject[] {
  const display = new Display(graph.model, graph.get);
  return objects
    .map((object) => {
      const { sort, work } = graph.model.class(object.class);
      const rank = work?.role === "package" ? 0 : 1;
      return { object, rank, sort: sort.map((name) => object.values[name]), title: display.title(object) };
    })
    .sort(
      (a, b) =>
        a.rank - b.rank ||
        compareKeys(a.sort, b.sort) ||
        collator.compare(a.title, b.title) ||
        collator.compare(a.object.id, b.object.id),
    )
    .map(({ object }) => object);
}

function compareKeys(left: (Value | undefined)[], right: (Value | undefined)[]): number {
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [a, b] = [left[index], right[index]];
    if (a === b) continue;
    if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
    const order = typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b));
    if (order !== 0) return order;
  }
  return 0;
}
