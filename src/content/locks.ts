import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { CHECKED_OUT_BY } from "../model/classifications.ts";
import { CONFIRMED_BY } from "../model/definition.ts";
import type { Graph } from "./graph.ts";
import { withOwners } from "./neighbours.ts";
import type { ContentObject } from "./objects.ts";
import { sequenceLock } from "./task-flow.ts";
import { isConfirmed, isInTemplate } from "./work.ts";

/** What keeps a user from changing an object now, whatever their rights. */
export function lockOn(graph: Graph, object: ContentObject, user: string): Problem | undefined {
  return (
    confirmationLock(graph, object) ??
    checkOutLock(graph, object, user) ??
    (isInTemplate(graph, object) ? undefined : sequenceLock(graph, object))
  );
}

export function confirmationLock(graph: Graph, object: ContentObject): Problem | undefined {
  const confirmed = withOwners(graph, object).find((each) => isConfirmed(graph.model, each));
  return (
    confirmed &&
    new Problem("locked", say("{0} has confirmed this work, which locks it.", confirmed.values[CONFIRMED_BY]))
  );
}

/** The object that must be checked out for this one to change: itself, or the nearest exclusive owner. */
export function exclusiveOver(graph: Graph, object: ContentObject): ContentObject | undefined {
  return withOwners(graph, object).find((each) => graph.model.has(each.class, "exclusive"));
}

export function checkOutLock(graph: Graph, object: ContentObject, user: string): Problem | undefined {
  const exclusive = exclusiveOver(graph, object);
  const holder = exclusive?.values[CHECKED_OUT_BY];
  if (!exclusive || holder === user) return undefined;
  return new Problem("locked", holder ? say("{0} has checked this out.", holder) : say("Check this out to change it."));
}
