import { IS_TEMPLATE } from "../model/classifications.ts";
import {
  CONFIRMED_BY,
  NOT_APPLICABLE,
  type PackageRole,
  type PropertyDefinition,
  type TaskRole,
} from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { warningOf } from "./bounds.ts";
import type { Graph } from "./graph.ts";
import { ownerOf, withOwners } from "./neighbours.ts";
import { type ContentObject, linkOf } from "./objects.ts";
import { sortObjects } from "./order.ts";

export type TaskState = "open" | "finished" | "information";

export function packageRole(model: Model, object: ContentObject): PackageRole | undefined {
  const { work } = model.class(object.class);
  return work?.role === "package" ? work : undefined;
}

export function taskRole(model: Model, object: ContentObject): TaskRole | undefined {
  const { work } = model.class(object.class);
  return work && work.role !== "package" ? work : undefined;
}

/** The property that holds a task's result. An information task may have none. */
export function resultProperty(model: Model, task: ContentObject): PropertyDefinition | undefined {
  const name = taskRole(model, task)?.value;
  return name === undefined ? undefined : model.findProperty(task.class, name);
}

export function isNotApplicable(task: ContentObject): boolean {
  return task.values[NOT_APPLICABLE] === true;
}

/** From 0 to 1. Any value is all of it, `false` and 0 too, but for an inspection and a progress. So is "not applicable". */
export function taskProgress(model: Model, task: ContentObject): number {
  const role = taskRole(model, task);
  const result = task.values[role?.value ?? ""];
  if (isNotApplicable(task)) return 1;
  if (role?.kind === "progress") return Math.min(Math.max(Number(result ?? 0) / 100, 0), 1);
  return Number(role?.kind === "inspection" ? result === true : result !== undefined);
}

export function taskState(model: Model, task: ContentObject): TaskState {
  const role = taskRole(model, task);
  if (role?.role !== "task" || role.kind === "switchEnd") return "information";
  return taskProgress(model, task) === 1 ? "finished" : "open";
}

/** A failed check, a result that the role calls a problem, or a reading outside its warning range. "Not applicable" hides none. */
export function hasProblem(model: Model, task: ContentObject): boolean {
  const [role, property] = [taskRole(model, task), resultProperty(model, task)];
  const result = property && task.values[property.name];
  if (role?.role !== "task" || !property || result === undefined) return false;
  const problems = role.problem ?? (role.kind === "check" ? [false] : []);
  return problems.includes(result) || warningOf(task, property) !== undefined;
}

/** A status of 1 or more means finished; 0, less or none means open. */
export function isPackageFinished(model: Model, object: ContentObject): boolean {
  const role = packageRole(model, object);
  return role !== undefined && Number(object.values[role.status] ?? 0) >= 1;
}

export function isConfirmed(model: Model, object: ContentObject): boolean {
  return packageRole(model, object)?.confirm === true && CONFIRMED_BY in object.values;
}

export function packageIdOf(model: Model, task: ContentObject): string | undefined {
  const role = taskRole(model, task);
  return role && linkOf(task, role.package);
}

/** A package's tasks in working order, information tasks included. */
export function tasksOf(graph: Graph, packageId: string): ContentObject[] {
  const tasks = graph.referrers(packageId).filter((object) => packageIdOf(graph.model, object) === packageId);
  return sortObjects(graph, tasks);
}

export function subPackagesOf(graph: Graph, object: ContentObject): ContentObject[] {
  const inside = graph
    .referrers(object.id)
    .filter((each) => packageRole(graph.model, each) && ownerOf(graph, each)?.id === object.id);
  // A circle can be older than the release that made its link a parent.
  const above = withOwners(graph, object).map(({ id }) => id);
  return sortObjects(
    graph,
    inside.filter(({ id }) => !above.includes(id)),
  );
}

/** Its result comes from its expression. */
export function isEvaluated(model: Model, task: ContentObject): boolean {
  const kind = taskRole(model, task)?.kind;
  return kind === "calculation" || kind === "switch";
}

export function isTemplate(model: Model, object: ContentObject): boolean {
  return object.values[IS_TEMPLATE] === true && model.has(object.class, "templatable");
}

/** A template is there to be copied. Neither it nor a part of it is work to be done. */
export function isInTemplate(graph: Graph, object: ContentObject): boolean {
  return withOwners(graph, object).some((each) => isTemplate(graph.model, each));
}
