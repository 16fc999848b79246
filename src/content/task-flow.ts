import { groupBy } from "../base/collections.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Graph } from "./graph.ts";
import type { ContentObject } from "./objects.ts";
import { packageIdOf, type TaskState, taskRole, taskState } from "./work.ts";

/** How the tasks of one package bear on each other, through groups and sequences. */
export class TaskFlow {
  readonly #groups: Map<Value | undefined, ContentObject[]>;
  readonly #steps: Map<string, ContentObject[]>;

  constructor(
    private readonly model: Model,
    tasks: readonly ContentObject[],
  ) {
    const finished = tasks.filter((task) => taskState(model, task) === "finished");
    this.#groups = groupBy(finished, (task) => this.#setting(task, "group"));
    this.#steps = groupBy(tasks, (task) => stepKey(this.#setting(task, "step")));
  }

  /** Enough others of its group are finished. It counts as finished, and can still be done. */
  isUnnecessary(task: ContentObject): boolean {
    const group = this.#setting(task, "group");
    if (group === undefined || taskState(this.model, task) !== "open") return false;
    return (this.#groups.get(group)?.length ?? 0) >= Math.max(Number(this.#setting(task, "groupLimit") ?? 1), 1);
  }

  stateOf(task: ContentObject): TaskState {
    return this.isUnnecessary(task) ? "finished" : taskState(this.model, task);
  }

  /** The tasks before it that are still open. Tasks that wait for each other in a circle do not wait. */
  awaitedBy(task: ContentObject): ContentObject[] {
    const open = [...this.#allBefore(task)].filter(
      (each) => this.stateOf(each) === "open" && !this.#allBefore(each).has(task),
    );
    const direct = this.#before(task).filter((each) => open.includes(each));
    return direct.length > 0 ? direct : open;
  }

  #before(task: ContentObject): ContentObject[] {
    const steps = String(this.#setting(task, "after") ?? "").split(/[\s,;]+/);
    return steps.flatMap((step) => (step ? (this.#steps.get(stepKey(step)) ?? []) : []));
  }

  #allBefore(task: ContentObject): Set<ContentObject> {
    const found = new Set(this.#before(task));
    for (const each of found) for (const earlier of this.#before(each)) found.add(earlier);
    return found;
  }

  #setting(task: ContentObject, setting: "group" | "groupLimit" | "step" | "after"): Value | undefined {
    return task.values[taskRole(this.model, task)?.[setting] ?? ""];
  }
}

/** A spreadsheet drops the zeros of a lone "0010". */
function stepKey(step: Value | undefined): string {
  return String(step ?? "").replace(/^0+(?=\d)/, "");
}

export function stepsAwaitedBy(graph: Graph, { id }: ContentObject): string[] {
  const { model } = graph;
  const task = graph.get(id);
  const packageId = task && packageIdOf(model, task);
  if (!task || packageId === undefined || !task.values[taskRole(model, task)?.after ?? ""]) return [];
  const siblings = graph.referrers(packageId).filter((each) => packageIdOf(model, each) === packageId);
  const awaited = new TaskFlow(model, siblings).awaitedBy(siblings.find((each) => each.id === id) ?? task);
  return awaited.map((each) => String(each.values[taskRole(model, each)?.step ?? ""]));
}
