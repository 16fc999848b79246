import type { ChildCounts } from "../api/field.ts";
import type { Page, PageRequest } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import { unknownName } from "../base/suggest.ts";
import { documentsOf } from "../content/documents.ts";
import type { Graph } from "../content/graph.ts";
import { childrenIn } from "../content/hierarchy.ts";
import type { HistoryEntry } from "../content/history.ts";
import { neighbours } from "../content/neighbours.ts";
import { type ContentObject, type PlantObject, toPlantObject } from "../content/objects.ts";
import { sortObjects } from "../content/order.ts";
import { visibleObject } from "../content/permissions.ts";
import type { ViewDefinition } from "../model/definition.ts";
import { listHistory } from "./history.ts";
import { PastValues } from "./past-values.ts";
import { keptPage, type Reader } from "./reader.ts";

/** A deleted object's history is left to those who may see everything. */
export async function listShownHistory(reader: Reader, id: string, request: PageRequest): Promise<Page<HistoryEntry>> {
  const read = (page: PageRequest): Promise<Page<HistoryEntry>> => listHistory(reader.session, id, page);
  const whole = reader.access.isUnrestricted ? await read(request) : undefined;
  if (whole?.items.length) return whole;
  const [object, past] = [await reader.require(id), await PastValues.for(reader)];
  const keep = async (entries: HistoryEntry[]): Promise<HistoryEntry[]> =>
    entries.flatMap((entry) => past.show(object, entry) ?? []);
  return keptPage(request, read, keep, ({ change }) => change);
}

export type LevelItem = PlantObject & ChildCounts;

/** The next level or the parent level, in list order. */
export function listLevel(
  reader: Reader,
  id: string,
  direction: "up" | "down",
  viewName: string | undefined,
  { limit, cursor = "0" }: PageRequest,
): Promise<Page<LevelItem>> {
  const view = viewOf(reader, viewName);
  return reader.explore((shown) => {
    const object = visibleObject({ shown }, id);
    const all = sortObjects(
      shown,
      direction === "down" ? childrenIn(shown, view, object) : neighbours(shown, view.items, object, "up"),
    );
    const end = Number(cursor) + limit;
    const items = all
      .slice(Number(cursor), end)
      .map((each) => ({ ...toPlantObject(each), ...countsOf(shown, view, each) }));
    return { items, next: end < all.length ? String(end) : null };
  });
}

export function countChildren(
  reader: Reader,
  ids: string[],
  viewName: string | undefined,
): Promise<Record<string, ChildCounts>> {
  const view = viewOf(reader, viewName);
  return reader.explore((shown) =>
    Object.fromEntries(
      ids.flatMap((id) => shown.get(id) ?? []).map((object) => [object.id, countsOf(shown, view, object)]),
    ),
  );
}

function countsOf(shown: Graph, view: ViewDefinition, object: ContentObject): ChildCounts {
  return { children: childrenIn(shown, view, object).length, documents: documentsOf(shown, object).length };
}

function viewOf({ access: { views } }: Reader, name: string | undefined): ViewDefinition {
  const view = views.find((each) => each.name === (name ?? each.name));
  if (view) return view;
  throw new Problem(
    "not_found",
    unknownName(
      "view",
      String(name),
      views.map((each) => each.name),
    ),
  );
}
