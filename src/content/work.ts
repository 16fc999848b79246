import { NOT_APPLICABLE, type PackageRole, type PropertyDefinition, type TaskRole } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { ObjectGraph } from "./graph.ts";
import { type ContentObject, linkOf } from "./objects.ts";
import { sortObjects } from "./order.ts";

export type TaskState = "open" | "finished" | "information";

/** `finished` and `technicallyFinished` are independent, which gives a package its four states. */
export interface PackageStatus {
  /** Someone has finished the package. */
  finished: boolean;
  /** No task is open. True for a package without tasks. */
  technicallyFinished: boolean;
  openTasks: ContentObject[];
  /** Tasks that count, so without information tasks. */
  total: number;
}

export function packageRole(model: Model, object: ContentObject): PackageRole | undefined {
  const { work } = model.class(object.class);
  return work?.role === "package" ? work : undefined;
}

function taskRole(model: Model, object: ContentObject): TaskRole | undefined {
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

/** Any value finishes a task, `false` and 0 too. So does marking it not applicable, with or without a value. */
export function taskState(model: Model, task: ContentObject): TaskState {
  const role = taskRole(model, task);
  if (role?.role !== "task") return "information";
  const answered = role.value !== undefined && task.values[role.value] !== undefined;
  return answered || isNotApplicable(task) ? "finished" : "open";
}

/** A status of 1 or more means finished; 0, less or none means open. */
export function isPackageFinished(model: Model, object: ContentObject): boolean {
  const role = packageRole(model, object);
  return role !== undefined && Number(object.values[role.status] ?? 0) >= 1;
}

export function packageIdOf(model: Model, task: ContentObject): string | undefined {
  const role = taskRole(model, task);
  return role && linkOf(task, role.package);
}

/** A package's tasks in working order, information tasks included. */
export function tasksOf(graph: ObjectGraph, packageId: string): ContentObject[] {
  const tasks = graph.referrers(packageId).filter((object) => packageIdOf(graph.model, object) === packageId);
  return sortObjects(graph, tasks);
}

export function packageStatus(graph: ObjectGraph, object: ContentObject): PackageStatus {
  const counted = tasksOf(graph, object.id).filter((task) => taskState(graph.model, task) !== "information");
  const openTasks = counted.filter((task) => taskState(graph.model, task) === "open");
  return {
    finished: isPackageFinished(graph.model, object),
    technicallyFinished: openTasks.length === 0,
    openTasks,
    total: counted.length,
  };
}
