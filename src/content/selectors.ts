import type { Principal } from "../base/principal.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { type Selector, THE_USER, THEIR_GROUPS } from "../model/publishing.ts";
import type { ContentObject } from "./objects.ts";

export function selects(model: Model, { class: kind, where = {} }: Selector, object: ContentObject): boolean {
  return (
    model.isA(object.class, kind) &&
    Object.entries(where).every(([name, wanted]) => wanted.some((each) => isSame(each, object.values[name] ?? null)))
  );
}

export function selectsAny(model: Model, selectors: readonly Selector[], object: ContentObject): boolean {
  return selectors.some((selector) => selects(model, selector, object));
}

/** A planner writes "Ann" for the user ann. */
export function isSame(a: Value | null, b: Value | null): boolean {
  return a === b || (typeof a === "string" && typeof b === "string" && a.toLowerCase() === b.toLowerCase());
}

/** The selector with this user's name and groups in the place of $user and $groups. */
export function forUser<T extends Selector>(selector: T, { name, groups }: Principal): T {
  if (!selector.where) return selector;
  const resolve = (value: Value | null): (Value | null)[] =>
    value === THE_USER ? [name] : value === THEIR_GROUPS ? groups : [value];
  const entries = Object.entries(selector.where).map(([property, values]) => [property, values.flatMap(resolve)]);
  return { ...selector, where: Object.fromEntries(entries) };
}
