import { setImmediate as breathe } from "node:timers/promises";
import type { FoundObject, SearchReply } from "../api/field.ts";
import type { Page, PageRequest } from "../base/collections.ts";
import type { Access } from "../content/access.ts";
import { Display, PLAIN_VOICE } from "../content/display.ts";
import { queryNamed, queryTest } from "../content/find/query.ts";
import { Search } from "../content/find/search.ts";
import { SearchTexts } from "../content/find/search-text.ts";
import { type Graph, linkTargets } from "../content/graph.ts";
import { Items } from "../content/items.ts";
import { type ContentObject, type PlantObject, toPlantObject } from "../content/objects.ts";
import { publishedDefinition } from "../content/published-model.ts";
import { compileAbout } from "../model/check-expression.ts";
import { ANY_CLASS } from "../model/definition.ts";
import { localize } from "../model/localize.ts";
import { Model } from "../model/model.ts";
import { listObjects } from "./object-rows.ts";
import { keptPage, type Reader } from "./reader.ts";

const SCANNED_AT_ONCE = 2000;

/** Opens a reader of its own for each call. */
export type Read = <T>(work: (reader: Reader) => Promise<T>) => Promise<T>;

export interface SearchRequest {
  text: string;
  limit?: number | undefined;
  /** For the model's labels and titles. */
  language?: string | undefined;
}

/** The device's own search, over all that a user may see. Each page is read by itself, so others get their turn. */
export async function searchShown(
  read: Read,
  { text, limit, language }: SearchRequest,
): Promise<SearchReply & { next: null }> {
  const voice = { ...PLAIN_VOICE, language };
  const modelOf = (access: Access): Model => new Model(localize(publishedDefinition(access), language ?? "", String));
  const search = await read(async ({ access }) => new Search(modelOf(access), text, limit));
  for (let cursor: string | null = search.criteria.length > 0 ? "" : null; cursor !== null; await breathe()) {
    const request = { limit: SCANNED_AT_ONCE, cursor };
    cursor = await read(async (reader): Promise<string | null> => {
      const model = modelOf(reader.access);
      const { items, next } = await listObjects(reader.session, undefined, request);
      const objects = await withTargets(reader, items);
      const found = await reader.explore((shown) => {
        const texts = new SearchTexts(model, shown.get, voice);
        return objects.map((object) => [object, texts.of(object)] as const);
      });
      for (const each of found) search.consider(...each);
      return next;
    });
  }
  const { hits, total, perfect } = search.findings;
  const items = await read((reader) =>
    reader.explore((shown) => {
      const display = new Display(modelOf(reader.access), shown.get, voice);
      return hits.flatMap(({ object: { id }, quality }) =>
        [shown.get(id) ?? []].flat().map((each) => ({ ...display.named(each), quality })),
      );
    }),
  );
  return { items, next: null, total, perfect };
}

/** Loading what they link to in one go saves a round of writing every text in vain. */
async function withTargets(reader: Reader, stored: ContentObject[]): Promise<ContentObject[]> {
  const objects = await reader.show(reader.objects.adopt(stored));
  await reader.objects.load(objects.flatMap((object) => linkTargets(reader.access.model, object)));
  return objects;
}

/** A query's results in the order of their ids. */
export function queryShown(
  reader: Reader,
  name: string,
  criteria: object,
  request: PageRequest,
): Promise<Page<PlantObject & FoundObject>> {
  const model = new Model(publishedDefinition(reader.access));
  const query = queryNamed(model, name);
  // Faulty criteria are told even where there is no candidate.
  queryTest(model, () => undefined, query, criteria);
  return matching(reader, query.class, request, (shown, objects) => {
    const display = new Display(model, shown.get);
    return objects
      .filter(queryTest(model, shown.get, query, criteria))
      .map((each) => ({ ...toPlantObject(each), ...display.named(each) }));
  });
}

/** The objects of a class, or all, for which an expression holds. */
export function listShownObjects(
  reader: Reader,
  { class: className, where, ...request }: PageRequest & { class?: string | undefined; where?: string | undefined },
): Promise<Page<PlantObject>> {
  const { model } = reader.access;
  const kind = className || ANY_CLASS;
  const condition = where === undefined ? undefined : compileAbout(model, kind, where);
  return matching(reader, kind, request, (shown, objects) => {
    const items = new Items(model, shown.get);
    return objects.filter((object) => condition?.holds(items.scope(object)) ?? true).map(toPlantObject);
  });
}

function matching<Kept extends { id: string }>(
  reader: Reader,
  kind: string,
  request: PageRequest,
  keep: (shown: Graph, objects: ContentObject[]) => Kept[],
): Promise<Page<Kept>> {
  const classes = kind === ANY_CLASS ? undefined : reader.access.model.family(kind);
  return keptPage(
    request,
    (page) => listObjects(reader.session, classes, page),
    async (stored) => {
      const objects = await reader.show(stored);
      return reader.explore((shown) => keep(shown, objects));
    },
    ({ id }) => id,
  );
}
