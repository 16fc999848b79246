import { AUTOMATIC } from "./automatic-tasks.ts";
import { BUILT_IN, OWNER, SOURCE } from "./classifications.ts";
import type { PropertyDefinition } from "./definition.ts";
import {
  ANY_CLASS,
  CONFIRMED_AT,
  CONFIRMED_BY,
  FINISHED_AT,
  FINISHED_BY,
  FROM,
  NOT_APPLICABLE,
  TO,
  type ViewDefinition,
  type ViewItem,
} from "./definition.ts";
import { SPOT } from "./hotspot.ts";
import type { Model } from "./model.ts";
import { namesInPattern } from "./pattern.ts";
import { type Selector, standingSelectors } from "./publishing.ts";

/** The link to the object that this class's objects are part of: a package for work, a document for hotspots, any for documents. */
export function ownerLink(model: Model, className: string): string | undefined {
  const { work } = model.class(className);
  if (work) return work.role === "package" ? work.parent : work.package;
  if (model.has(className, "hotspot")) return SPOT.document;
  return model.has(className, "document") ? OWNER : undefined;
}

/** What travels with an object whatever the views say, as view items: its parts, and the faults that were found at it. */
export function ownershipItems(model: Model): ViewItem[] {
  const linksOf = (name: string): string[] =>
    [ownerLink(model, name) ?? [], model.has(name, "faultReport") ? SOURCE : []].flat();
  return model.definition.classes.flatMap(({ name, lineage: [, parent] }) =>
    linksOf(name)
      .filter((property) => parent === undefined || !linksOf(parent).includes(property))
      .map((property): ViewItem => ({ kind: "link", class: name, property, reverse: false })),
  );
}

/** Every way down that one of these views, or ownership, has. */
export function waysDown(model: Model, views: readonly ViewDefinition[] = model.definition.views): ViewItem[] {
  return [...views.flatMap(({ items }) => items), ...ownershipItems(model)];
}

/** Those of them in which the child has the link to its parent. */
export function hangingItems(model: Model, views?: readonly ViewDefinition[]): (ViewItem & { kind: "link" })[] {
  return waysDown(model, views).flatMap((item) => (item.kind === "link" && !item.reverse ? item : []));
}

/** The ways up from an object. A link that one view reverses is none, if another follows it as it is. */
export function parentLinesOf(model: Model, views: ViewDefinition[]): ViewItem[] {
  const all = waysDown(model, views).sort((a, b) => Number(b.reverse) - Number(a.reverse));
  return [...new Map(all.map((item) => [`${item.class}.${item.kind === "link" && item.property}`, item])).values()];
}

/** The properties of a class that decide a dynamic list's choices, on either side. */
function decidingProperties(model: Model, className: string): string[] {
  return model.definition.classes
    .flatMap(({ properties }) => properties)
    .flatMap(({ dependsOn = [], target = ANY_CLASS }) =>
      dependsOn.flatMap(({ property, of = ANY_CLASS, matches }) => [
        ...(model.isA(className, of) ? [property] : []),
        ...(model.isA(className, target) ? [matches] : []),
      ]),
    );
}

/** The selectors that devices evaluate too. */
export function placingSelectors({ definition: { views, contexts } }: Model): Selector[] {
  return [
    ...views.flatMap(({ selected = [] }) => selected),
    ...contexts.flatMap((context) => [...standingSelectors(context), ...(context.branches ?? [])]),
  ];
}

export function comparedProperties(model: Model, selectors: Selector[], className: string): string[] {
  return selectors.flatMap((each) => (model.isA(className, each.class) ? Object.keys(each.where ?? {}) : []));
}

/** The properties that a device cannot do without, and so gets with every object of the class. */
export function structuralProperties(model: Model, className: string): string[] {
  const { work, relation, properties, classifications = [] } = model.class(className);
  const settings = { ...work, role: undefined, kind: undefined };
  const needed = new Set<unknown>([
    ...Object.values(settings),
    ...(work ? [NOT_APPLICABLE, FINISHED_BY, FINISHED_AT, CONFIRMED_BY, CONFIRMED_AT] : []),
    ...(work?.role === "task" && work.kind ? (AUTOMATIC[work.kind] ?? []).map(({ name }) => name) : []),
    ...decidingProperties(model, className),
    ...(relation ? [FROM, TO] : []),
    ...Object.entries(BUILT_IN).flatMap(([each, own]) =>
      classifications.includes(each) ? own.map(({ name }) => name) : [],
    ),
    ...comparedProperties(model, placingSelectors(model), className),
  ]);
  return properties
    .map(({ name }) => name)
    .filter((name) => needed.has(name) || model.isHierarchyLink(className, name));
}

/** The other properties that a property's settings name, by setting. */
export function namesUsedBy({
  unit = "",
  options,
  limits,
  warn,
  length,
}: PropertyDefinition): Record<string, string[]> {
  const inBounds = (bounds = {}): string[] => namesInPattern(Object.values(bounds).join());
  return {
    unit: namesInPattern(unit),
    options: options ? [options] : [],
    limits: inBounds(limits),
    warn: inBounds(warn),
    length: inBounds(length),
  };
}

/** The properties that take their unit, choices or bounds from this one, and would give its value away. */
export function dependantsOf(model: Model, className: string, name: string): string[] {
  const { properties } = model.class(className);
  return properties
    .filter((each) => !each.part && Object.values(namesUsedBy(each)).flat().includes(name))
    .map((each) => each.name);
}
