import type { Principal } from "../base/principal.ts";
import { END } from "../model/classifications.ts";
import { namesInPattern } from "../model/pattern.ts";
import type { ObjectGraph } from "./graph.ts";
import type { ContentObject } from "./objects.ts";
import { sortObjects } from "./order.ts";
import { packagesIn } from "./progress.ts";
import { isSame } from "./selectors.ts";
import { isPackageFinished, packageRole, resultProperty, taskRole } from "./work.ts";

export interface Assignment {
  object: ContentObject;
  due: string | undefined;
  isFinished: boolean;
}

/** The packages assigned to a user or their groups, or all of a class that knows no assignee. Open ones first, by date. */
export function workOf(graph: ObjectGraph, user: Pick<Principal, "name" | "groups">): Assignment[] {
  const { model } = graph;
  const isTheirs = (object: ContentObject): boolean => {
    const assignee = packageRole(model, object)?.assignee;
    return !assignee || [user.name, ...user.groups].some((name) => isSame(name, object.values[assignee] ?? null));
  };
  const order = ({ isFinished, due }: Assignment): string => `${Number(isFinished)} ${due ?? "9999"}`;
  return sortObjects(graph, packagesIn(graph).filter(isTheirs))
    .map((object) => ({
      object,
      due: (
        object.values[packageRole(model, object)?.due ?? ""] ??
        (model.has(object.class, "project") ? object.values[END] : undefined)
      )?.toString(),
      isFinished: isPackageFinished(model, object),
    }))
    .sort((a, b) => Number(order(a) > order(b)) - Number(order(a) < order(b)));
}

export interface Reading {
  at: string;
  value: number;
}

/** What other tasks have measured at the same point and in the same unit, oldest first. */
export function earlierReadings(graph: ObjectGraph, task: ContentObject): Reading[] {
  const { model } = graph;
  const [point, property] = [taskRole(model, task)?.point, resultProperty(model, task)];
  if (!point || !property || task.values[point] === undefined) return [];
  const stamp = model.findPart(task.class, property.name, "at")?.name ?? "";
  const alike = [point, ...namesInPattern(property.unit ?? "")];
  return graph
    .ofClass(task.class)
    .filter(({ id, values }) => id !== task.id && alike.every((name) => values[name] === task.values[name]))
    .flatMap(({ values: { [stamp]: at, [property.name]: value } }) =>
      typeof at === "string" && typeof value === "number" ? { at, value } : [],
    )
    .sort((a, b) => a.at.localeCompare(b.at));
}
