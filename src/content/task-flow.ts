import { groupBy } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Graph } from "./graph.ts";
import type { ContentObject } from "./objects.ts";
import { Switches, type Way } from "./switches.ts";
import { isInTemplate, packageIdOf, packageRole, type TaskState, taskRole, taskState } from "./work.ts";

/** How the tasks of one package bear on each other, through groups, sequences and switches. */
export class TaskFlow {
  readonly #groups: Map<Value | undefined, ContentObject[]>;
  readonly #steps: Map<string, ContentObject[]>;
  /** Undefined for a package that has no switch. */
  readonly #switches: Switches | undefined;
  readonly #starts: ContentObject[];

  constructor(
    private readonly model: Model,
    tasks: readonly ContentObject[],
  ) {
    this.#steps = groupBy(tasks, (task) => stepKey(this.#setting(task, "step")));
    this.#starts = tasks.filter((task) => taskRole(model, task)?.kind === "switch");
    const steps = { before: (task: ContentObject) => this.#before(task), named: (list?: Value) => this.named(list) };
    this.#switches = this.#starts.length > 0 ? new Switches(model, steps) : undefined;
    const finished = tasks.filter((task) => taskState(model, task) === "finished" && this.wayOf(task) === "taken");
    this.#groups = groupBy(finished, (task) => this.#setting(task, "group"));
  }

  wayOf(task: ContentObject): Way {
    return this.#switches?.wayOf(task) ?? "taken";
  }

  /** A switch's end never is, nor is a task that no switch has led to yet. */
  isListed(task: ContentObject): boolean {
    return taskRole(this.model, task)?.kind !== "switchEnd" && this.wayOf(task) === "taken";
  }

  /** The tasks that a list of steps names. */
  named(list: Value | undefined): ContentObject[] {
    return stepsIn(list).flatMap((step) => this.#steps.get(stepKey(step)) ?? []);
  }

  /** Enough others of its group are finished. It counts as finished, and can still be done. */
  isUnnecessary(task: ContentObject): boolean {
    const group = this.#setting(task, "group");
    if (group === undefined || taskState(this.model, task) !== "open") return false;
    return (this.#groups.get(group)?.length ?? 0) >= Math.max(Number(this.#setting(task, "groupLimit") ?? 1), 1);
  }

  /** A task that is off the way counts for nothing. */
  stateOf(task: ContentObject): TaskState {
    if (this.wayOf(task) !== "taken") return "information";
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
    const choosing = this.#starts.filter((start) => this.#switches?.branchesOf(start).includes(task));
    return [...new Set([...this.named(this.#setting(task, "after")), ...choosing])];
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

export function stepsIn(list: Value | undefined): string[] {
  return String(list ?? "")
    .split(/[\s,;]+/)
    .filter(Boolean);
}

/** A spreadsheet drops the zeros of a lone "0010". */
function stepKey(step: Value | undefined): string {
  return String(step ?? "").replace(/^0+(?=\d)/, "");
}

/** Why a task's turn has not come. */
export function sequenceLock(graph: Graph, { id }: ContentObject): Problem | undefined {
  const { model } = graph;
  const stored = graph.get(id);
  const [packageId, after] = stored ? [packageIdOf(model, stored), taskRole(model, stored)?.after] : [];
  if (!stored || packageId === undefined || !after || !(after in stored.values || hasSwitches(model))) return undefined;
  const siblings = graph.referrers(packageId).filter((each) => packageIdOf(model, each) === packageId);
  const [flow, task] = [new TaskFlow(model, siblings), siblings.find((each) => each.id === id) ?? stored];
  if (flow.wayOf(task) === "skipped") return new Problem("locked", say("A switch has led the work past this task."));
  const steps = flow.awaitedBy(task).map((each) => String(each.values[taskRole(model, each)?.step ?? ""]));
  return steps.length > 0 ? new Problem("locked", say("Finish step {0} first.", steps.join(", "))) : undefined;
}

function hasSwitches({ definition }: Model): boolean {
  return definition.classes.some(({ work }) => work?.role === "task" && work.kind === "switch");
}

/** An object's children without the tasks that are not to be shown. A template shows all, since it decides nothing. */
export function withoutHiddenTasks(graph: Graph, parent: ContentObject, children: ContentObject[]): ContentObject[] {
  const { model } = graph;
  if (!packageRole(model, parent) || isInTemplate(graph, parent)) return children;
  const isTask = (each: ContentObject): boolean => packageIdOf(model, each) === parent.id;
  const flow = new TaskFlow(model, children.filter(isTask));
  return children.filter((each) => !isTask(each) || flow.isListed(each));
}
