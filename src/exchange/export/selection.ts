import { chunks } from "../../base/collections.ts";
import { linkTargets, ObjectGraph } from "../../content/graph.ts";
import { isRoot } from "../../content/hierarchy.ts";
import { rootSieves } from "../../content/marks.ts";
import { neighbours } from "../../content/neighbours.ts";
import { type ContentObject, existingObject } from "../../content/objects.ts";
import { sortObjects } from "../../content/order.ts";
import { ANY_CLASS } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import { changedPages, eachObject, readObjects } from "../../repository/object-rows.ts";
import { type Session, storableText } from "../../store/session.ts";
import { BATCH_SIZE } from "../bulk/spool.ts";

/** With a view, `object` is the top of a branch. */
export interface ExportScope {
  view?: string | undefined;
  object?: string | undefined;
  class?: string | undefined;
}

export interface Selection {
  graph: ObjectGraph;
  tops: ContentObject[];
  childrenOf(object: ContentObject): ContentObject[];
}

/** Takes into memory the objects themselves, these relations, and all that they link to. */
export async function loadSelection(
  session: Session,
  model: Model,
  { view: viewName, object, class: className = ANY_CLASS }: ExportScope,
  relations: string[],
): Promise<Selection> {
  const graph = new ObjectGraph(model);
  const view = viewName === undefined ? undefined : model.view(viewName);
  const items = view?.items ?? [];
  const cache = new ObjectCache(session);
  const tops: ContentObject[] = [];
  if (object !== undefined) {
    // A Guid may be written in capitals and braces.
    const spellings = [object, object.replace(/[{}]/g, "").toLowerCase()];
    tops.push(await cache.evaluate((lookup) => existingObject(lookup, spellings.find(lookup) ?? object)));
  } else if (view) {
    for await (const page of changedPages(session, 0, rootSieves(model, view))) {
      const roots = await cache.explore(model, (stored) => page.filter((each) => isRoot(stored, view, each)));
      tops.push(...cache.adopt(roots));
    }
  } else {
    for await (const each of eachObject(session, model.family(className))) tops.push(each);
  }

  for (const each of await cache.descend(model, items, tops)) graph.put(each);
  const kinds = [...relations, ...items.flatMap((item) => (item.kind === "relation" ? item.class : []))];
  for await (const each of eachObject(session, [...new Set(kinds.flatMap((kind) => model.family(kind)))]))
    graph.put(each);
  await loadWithTargets(
    session,
    graph,
    graph.all().flatMap((each) => linkTargets(model, each)),
  );
  return {
    graph,
    tops: sortObjects(
      graph,
      tops.flatMap(({ id }) => graph.get(id) ?? []),
    ),
    childrenOf: (parent) => sortObjects(graph, neighbours(graph, items, parent, "down")),
  };
}

/** A key or a title may lead through any number of links. */
async function loadWithTargets(session: Session, graph: ObjectGraph, ids: string[]): Promise<void> {
  for (let wanted = ids; wanted.length > 0; ) {
    const missing = [...new Set(wanted.filter((id) => !graph.get(id)))];
    wanted = [];
    for (const some of chunks(missing.map(storableText), BATCH_SIZE)) {
      for (const object of await readObjects(session, some)) {
        graph.put(object);
        wanted.push(...linkTargets(graph.model, object));
      }
    }
  }
}
