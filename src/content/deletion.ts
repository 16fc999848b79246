import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Edit } from "./edits.ts";
import type { Graph } from "./graph.ts";
import { hotspotsFor } from "./hotspots.ts";
import { ownerOf, relationsOf } from "./neighbours.ts";
import type { ContentObject } from "./objects.ts";

/** Deletes objects with their tasks, documents, relations and hotspots. Throws if anything else would be left linking to those. */
export function planDeletion(graph: Graph, ...objects: ContentObject[]): Edit[] {
  const going = new Map(objects.map((object) => [object.id, object]));
  for (const each of going.values()) {
    const parts = graph.referrers(each.id).filter((referrer) => ownerOf(graph, referrer)?.id === each.id);
    const spots = hotspotsFor(graph, each).map(({ object }) => object);
    for (const part of [...parts, ...spots, ...relationsOf(graph, each)]) going.set(part.id, part);
  }
  const stranded = [...going.keys()].flatMap((id) => graph.referrers(id)).find(({ id }) => !going.has(id));
  if (stranded) {
    const { label } = graph.model.class(stranded.class);
    throw new Problem(
      "invalid_value",
      say("It cannot be deleted while an object of the class {0} links to it.", label),
    );
  }
  return [...going.values()].map(({ id, class: className }) => ({
    id,
    class: className,
    values: {},
    isDeletion: true,
  }));
}
