import { unknownName } from "../base/suggest.ts";
import type { ClassDefinition, PropertyDefinition } from "../model/definition.ts";
import { SPOT, SPOT_KINDS, type SpotKind, type SpotShape } from "../model/hotspot.ts";
import type { Model } from "../model/model.ts";
import type { Edit } from "./edits.ts";
import type { Graph } from "./graph.ts";
import { type Box, onPage } from "./hotspots-geometry.ts";
import { type ContentObject, type Lookup, linkOf } from "./objects.ts";

/** A hotspot's object, read. `target` is absent too when it is not on this device. */
export interface Hotspot {
  object: ContentObject;
  kind: SpotKind;
  shape: SpotShape;
  name: string;
  layer: string;
  page: number;
  box: Box;
  target: ContentObject | undefined;
}

function readHotspot({ get }: Graph, object: ContentObject): Hotspot {
  const { values } = object;
  const share = (name: string): number => Number(values[name] ?? 0);
  return {
    object,
    kind: kindOf(object),
    shape: values[SPOT.shape] === "round" ? "round" : "angular",
    name: String(values[SPOT.name] ?? ""),
    layer: String(values[SPOT.layer] ?? ""),
    page: Number(values[SPOT.page] ?? 1),
    box: onPage({ left: share(SPOT.left), top: share(SPOT.top), width: share(SPOT.width), height: share(SPOT.height) }),
    target: get(linkOf(object, SPOT.target) ?? ""),
  };
}

/** A document's spots in reading order, which is the order that a keyboard takes through a form. */
export function hotspotsOn(graph: Graph, document: ContentObject): Hotspot[] {
  return linkingBy(graph, SPOT.document, document).sort(
    (a, b) => a.page - b.page || a.box.top - b.box.top || a.box.left - b.box.left,
  );
}

/** The spots of any document that stand for an object, or for one of its values. */
export function hotspotsFor(graph: Graph, target: ContentObject): Hotspot[] {
  return linkingBy(graph, SPOT.target, target);
}

function linkingBy(graph: Graph, link: string, { id }: ContentObject): Hotspot[] {
  if (graph.model.classesWith("hotspot").length === 0) return [];
  return graph
    .referrers(id, "hotspot")
    .filter(({ values }) => values[link] === id)
    .map((object) => readHotspot(graph, object));
}

function kindOf({ values }: ContentObject): SpotKind {
  return SPOT_KINDS.find(({ value }) => value === values[SPOT.kind])?.value ?? "object";
}

/** Whether spots of this kind stand for one value of their target, and not for all of it. */
export function isField(kind: SpotKind): boolean {
  return kind !== "object" && kind !== "link";
}

/** The properties of a class that a spot of this kind can show. */
export function fieldsFor(kind: SpotKind, { properties }: ClassDefinition): PropertyDefinition[] {
  const fits = ({ type }: PropertyDefinition): boolean =>
    kind === "input" || (kind === "signature" && type === "signature") || (kind === "media" && type === "file");
  return properties.filter((property) => !property.hidden && fits(property));
}

/** Why a spot cannot show the property that an edit gives it. A copy is excused, since it may land on another class. */
export function hotspotFault(model: Model, lookup: Lookup, edit: Edit, after: ContentObject): string | undefined {
  const isAffected = SPOT.property in edit.values || SPOT.document in edit.values;
  if (!isAffected || edit.isCopy || !model.has(edit.class, "hotspot")) return undefined;
  const [kind, name] = [kindOf(after), after.values[SPOT.property] ?? null];
  if (!isField(kind))
    return name === null
      ? undefined
      : `Only input, signature and media spots take a ${SPOT.property}. Set ${SPOT.kind}.`;
  if (name === null) return `A spot of the kind ${kind} needs a ${SPOT.property}.`;
  const target = lookup(linkOf(after, SPOT.target) ?? "");
  if (!target) return undefined;
  const known = fieldsFor(kind, model.class(target.class)).map((each) => each.name);
  return known.includes(String(name))
    ? undefined
    : unknownName(`${target.class} ${kind} property`, String(name), known);
}
