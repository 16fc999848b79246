import { attempt, Problem } from "../../base/problem.ts";
import { say } from "../../base/say.ts";
import { ANY_CLASS, type PropertyDefinition, type Value } from "../../model/definition.ts";
import type { Dependency } from "../../model/finding.ts";
import { applyEdit, type Edit, type ValueChanges } from "../edits.ts";
import type { Graph, ObjectGraph } from "../graph.ts";
import { Items } from "../items.ts";
import type { ContentObject } from "../objects.ts";
import { sortObjects } from "../order.ts";
import type { Actor } from "../permissions.ts";
import type { Test } from "../reach.ts";
import { isSame } from "../selectors.ts";
import { valuesAbove } from "./dependencies.ts";

/** A value that the choices' property must have, taken from the object's surroundings. Null stands for none. */
export interface Restriction {
  property: string;
  values: (Value | null)[];
}

type Chooser = Pick<Actor, "graph" | "shown">;

/** One that this device cannot work out is left to the server. */
export function restrictionsOn(
  graph: Graph,
  object: ContentObject,
  { dependsOn = [] }: PropertyDefinition,
): Restriction[] {
  return dependsOn.flatMap((dependency) => {
    const all = valuesAbove(graph, object, dependency.property, dependency.of)?.flatMap((value) =>
      partsOf(value, dependency),
    );
    const values = [...new Set(all)].filter((value) => value !== null || !dependency.ignoreNull);
    return values.length > 0 ? { property: dependency.matches, values } : [];
  });
}

function partsOf(value: Value | null, { split }: Dependency): (Value | null)[] {
  if (!split || value === null) return [value];
  const parts = String(value)
    .split(";")
    .map((part) => part.trim())
    .filter(Boolean);
  return parts.length > 0 ? parts : [null];
}

/** Whether a link of this object may point to a candidate. */
function choiceTest({ graph, shown }: Chooser, object: ContentObject, property: PropertyDefinition): Test {
  const { model } = graph;
  const { choiceIf } = property;
  const restrictions = restrictionsOn(graph, object, property);
  const items = new Items(model, shown.get);
  const meets = (candidate: ContentObject, { property: name, values }: Restriction): boolean => {
    const compared = model.findProperty(candidate.class, name);
    const held = candidate.values[name] ?? compared?.default ?? null;
    // A value that was split is text, whatever it is compared with.
    return (
      !compared ||
      values.some((value) => isSame(value, typeof value === "string" && held !== null ? String(held) : held))
    );
  };
  return (candidate) =>
    restrictions.every((each) => meets(candidate, each)) &&
    (choiceIf === undefined || attempt(() => items.holds(choiceIf, candidate)) === true);
}

/** What a link of this object may point to, in list order. */
export function choicesFor(graph: ObjectGraph, object: ContentObject, property: PropertyDefinition): ContentObject[] {
  if (property.type !== "link")
    throw new Problem("invalid_value", `${property.name} is a ${property.type}, not a link.`);
  return sortObjects(
    graph,
    graph.ofClass(property.target ?? ANY_CLASS, choiceTest({ graph, shown: graph }, object, property)),
  );
}

/** The links of an object that point outside their dynamic lists. */
export function misfitsOf(chooser: Chooser, object: ContentObject): PropertyDefinition[] {
  return chooser.graph.model.class(object.class).properties.filter((property) => {
    const id = property.dependsOn || property.choiceIf ? object.values[property.name] : undefined;
    const target = id === undefined ? undefined : chooser.shown.get(String(id));
    return target !== undefined && !choiceTest(chooser, object, property)(target);
  });
}

/** Why an edit's links cannot be chosen. `after` is the object with the edit. */
export function obstacleToChoices(chooser: Chooser, edit: Edit, after: ContentObject): Problem | undefined {
  const misfit = misfitsOf(chooser, after).find(({ name }) => name in edit.values);
  return misfit && new Problem("invalid_value", say("{0} does not offer that choice here.", misfit.name));
}

/** Clears the choices that an edit of the same object takes the ground from, down a whole chain. */
export function staleChoices(chooser: Chooser, after: ContentObject, written: string[]): ValueChanges {
  const cleared: ValueChanges = {};
  const follows = ({ name, dependsOn = [], required, readOnly }: PropertyDefinition): boolean =>
    !required &&
    !readOnly &&
    !written.includes(name) &&
    dependsOn.some(({ property }) => written.includes(property) || property in cleared);
  for (let object = after; ; ) {
    const stale = misfitsOf(chooser, object).find(follows);
    if (!stale) return cleared;
    cleared[stale.name] = null;
    object = applyEdit(object, { id: object.id, class: object.class, values: cleared });
  }
}
