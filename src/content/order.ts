import { compareSortable, compareTexts, type Sortable, sortable } from "../base/collation.ts";
import { getOrCreate } from "../base/collections.ts";
import type { Model } from "../model/model.ts";
import { namesInPattern } from "../model/pattern.ts";
import { Display } from "./display.ts";
import type { Graph } from "./graph.ts";
import type { ContentObject } from "./objects.ts";

interface Place {
  object: ContentObject;
  model: Model;
  rank: number;
  sort: (Sortable | number | undefined)[];
  title: Sortable;
  /** Where it stood when it was last sorted. */
  position: number;
}

/** An object never changes, so its place holds for good, unless its title shows another object's. */
const places = new WeakMap<ContentObject, Place>();

/** List order: work packages first, then by the class's `sort` properties, then by title. */
export function sortObjects(graph: Graph, objects: readonly ContentObject[]): ContentObject[] {
  if (objects.length < 2) return [...objects];
  const { model } = graph;
  const display = new Display(model, graph.get);
  const showsLink = new Map<string, boolean>();

  function placeOf(object: ContentObject): Place {
    const known = places.get(object);
    if (known?.model === model) return known;
    const { name, sort, work, title } = model.class(object.class);
    const keys = sort
      .map((each) => object.values[each])
      .map((value) => (value === undefined || typeof value === "number" ? value : sortable(String(value))));
    const place = {
      object,
      model,
      rank: work?.role === "package" ? 0 : 1,
      sort: keys,
      title: sortable(display.title(object)),
      position: -1,
    };
    const isLink = (each: string): boolean => model.findProperty(name, each)?.type === "link";
    if (!getOrCreate(showsLink, name, () => namesInPattern(title).some(isLink))) places.set(object, place);
    return place;
  }

  // After an edit a list is nearly in its last order, from which sorting takes one pass.
  const [placed, others]: [Place[], Place[]] = [Array(objects.length), []];
  for (const place of objects.map(placeOf)) {
    if (place.position >= 0 && place.position < objects.length && !placed[place.position])
      placed[place.position] = place;
    else others.push(place);
  }
  const sorted = placed.filter(Boolean).concat(others).sort(comparePlaces);
  return sorted.map((place, position) => {
    place.position = position;
    return place.object;
  });
}

function comparePlaces(a: Place, b: Place): number {
  return (
    a.rank - b.rank ||
    compareKeys(a.sort, b.sort) ||
    compareSortable(a.title, b.title) ||
    compareTexts(a.object.id, b.object.id)
  );
}

function compareKeys(left: Place["sort"], right: Place["sort"]): number {
  for (let index = 0; index < left.length || index < right.length; index++) {
    const a = left[index];
    const b = right[index];
    if (a === b) continue;
    if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
    const order = typeof a === "number" && typeof b === "number" ? a - b : compareSortable(asText(a), asText(b));
    if (order !== 0) return order;
  }
  return 0;
}

function asText(key: Sortable | number): Sortable {
  return typeof key === "number" ? sortable(String(key)) : key;
}
