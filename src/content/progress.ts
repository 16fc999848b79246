import { getOrCreate } from "../base/collections.ts";
import type { ViewDefinition } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Graph, ObjectGraph } from "./graph.ts";
import { closure, ownerOf } from "./neighbours.ts";
import type { ContentObject } from "./objects.ts";
import { TaskFlow } from "./task-flow.ts";
import {
  hasProblem,
  isConfirmed,
  isInTemplate,
  isPackageFinished,
  packageRole,
  subPackagesOf,
  taskProgress,
  tasksOf,
} from "./work.ts";

/** The three figures that pass up the tree. */
export interface Figures {
  /** The work done, from 0 to 1 and by weight. */
  progress: number;
  /** The organisational status: the work confirmed, from 0 to 1 and by weight. Finished, where nothing is confirmed. */
  confirmed: number;
  /** The technical status: the number of tasks that have found a problem. */
  problems: number;
}

/** `finished` and `technicallyFinished` are independent, which gives a package its four states. */
export interface PackageStatus extends Figures {
  /** Someone has finished the package. */
  finished: boolean;
  /** No task is open, in it or in the packages inside it. True for a package without tasks. */
  technicallyFinished: boolean;
  /** These two are about its own tasks, without the information tasks. */
  openTasks: ContentObject[];
  total: number;
  /** The number of packages directly inside it. */
  packages: number;
}

interface Weighted extends Figures {
  weight: number;
}

export function packageStatus(graph: Graph, object: ContentObject): PackageStatus {
  const { model } = graph;
  const tasks = tasksOf(graph, object.id);
  const flow = new TaskFlow(model, tasks);
  const counted = tasks.filter((task) => flow.stateOf(task) !== "information");
  const openTasks = counted.filter((task) => flow.stateOf(task) === "open");
  const inside = subPackagesOf(graph, object).map((each) => ({
    ...packageStatus(graph, each),
    weight: weightOf(model, each),
  }));
  const ofTasks = counted.map((task) => ({
    weight: weightOf(model, task),
    progress: flow.isUnnecessary(task) ? 1 : taskProgress(model, task),
    confirmed: 0,
    problems: Number(hasProblem(model, task)),
  }));
  const finished = isPackageFinished(model, object);
  const isSignedOff = packageRole(model, object)?.confirm ? isConfirmed(model, object) : finished;
  return {
    ...combine([...ofTasks, ...inside]),
    ...(isSignedOff && { confirmed: 1 }),
    finished,
    technicallyFinished: openTasks.length === 0 && inside.every((each) => each.technicallyFinished),
    openTasks,
    total: counted.length,
    packages: inside.length,
  };
}

/** The figures of everything that has packages below it in a view, by id. A package counts once for each ancestor. */
export function rollUp(graph: ObjectGraph, view: ViewDefinition): Map<string, Figures> {
  const { model } = graph;
  const ancestorsOf = (object: ContentObject): Set<ContentObject> => closure(graph, view.items, [object], "up");
  const below = new Map<string, Weighted[]>();
  for (const object of packagesIn(graph)) {
    const figures = { ...packageStatus(graph, object), weight: weightOf(model, object) };
    const parent = ownerOf(graph, object);
    // Above the package that it is part of, that one speaks for it.
    const covered = parent ? ancestorsOf(parent) : undefined;
    for (const ancestor of ancestorsOf(object)) {
      if (!packageRole(model, ancestor) && !covered?.has(ancestor))
        getOrCreate(below, ancestor.id, () => []).push(figures);
    }
  }
  return new Map([...below].map(([id, parts]) => [id, combine(parts)]));
}

/** Without the templates. */
export function packagesIn(graph: ObjectGraph): ContentObject[] {
  const classes = graph.model.definition.classes.filter(({ work }) => work?.role === "package");
  return [...new Set(classes.flatMap(({ name }) => graph.ofClass(name)))].filter((each) => !isInTemplate(graph, each));
}

function weightOf(model: Model, object: ContentObject): number {
  return Math.max(Number(object.values[model.class(object.class).work?.weight ?? ""] ?? 1), 0);
}

/** Parts that all weigh nothing weigh the same. */
function combine(parts: Weighted[]): Figures {
  const sum = (of: (part: Weighted) => number): number => parts.reduce((total, part) => total + of(part), 0);
  const weight = sum((part) => part.weight);
  const mean = (of: (part: Weighted) => number): number =>
    weight > 0 ? sum((part) => part.weight * of(part)) / weight : sum(of) / parts.length;
  if (parts.length === 0) return { progress: 1, confirmed: 0, problems: 0 };
  return {
    progress: mean((part) => part.progress),
    confirmed: mean((part) => part.confirmed),
    problems: sum((part) => part.problems),
  };
}
