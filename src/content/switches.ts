import { BRANCH_FALSE, BRANCH_TRUE } from "../model/automatic-tasks.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { ContentObject } from "./objects.ts";
import { isNotApplicable, taskRole } from "./work.ts";

/** Whether the work leads through a task, passes it by, or waits for a switch to tell. */
export type Way = "taken" | "skipped" | "undecided";

interface Steps {
  before(task: ContentObject): ContentObject[];
  /** The tasks that a list of steps names. */
  named(list: Value | undefined): ContentObject[];
}

/** Which tasks of a package its switches lead to. */
export class Switches {
  readonly #ways = new Map<ContentObject, Way>();

  constructor(
    private readonly model: Model,
    private readonly steps: Steps,
  ) {}

  wayOf(task: ContentObject): Way {
    const known = this.#ways.get(task);
    if (known) return known;
    // Where steps run in a circle, this ends it. When in doubt, work is done.
    this.#ways.set(task, "taken");
    const way = this.#decide(task);
    this.#ways.set(task, way);
    return way;
  }

  /** The tasks that start a switch's branches. */
  branchesOf(task: ContentObject, only?: boolean): ContentObject[] {
    if (this.#kind(task) !== "switch") return [];
    const lists = only === undefined ? [BRANCH_TRUE, BRANCH_FALSE] : [only ? BRANCH_TRUE : BRANCH_FALSE];
    return lists.flatMap((name) => this.steps.named(task.values[name]));
  }

  #decide(task: ContentObject): Way {
    const start = this.#kind(task) === "switchEnd" ? this.#startOf(task) : undefined;
    if (start) return this.#wayAfter(start);
    const before = this.steps.before(task);
    const choosing = before.filter((each) => this.branchesOf(each).includes(task));
    const ways =
      choosing.length > 0
        ? choosing.map((each) => this.#wayInto(each, task))
        : before.map((each) => this.#wayAfter(each));
    if (ways.includes("undecided")) return "undecided";
    return ways.length === 0 || ways.includes("taken") ? "taken" : "skipped";
  }

  #wayAfter(task: ContentObject): Way {
    const way = this.wayOf(task);
    const isOpenSwitch = this.#kind(task) === "switch" && this.#outcome(task) === undefined && !isNotApplicable(task);
    return way === "taken" && isOpenSwitch ? "undecided" : way;
  }

  /** A switch that is marked "not applicable" opens both branches. */
  #wayInto(start: ContentObject, task: ContentObject): Way {
    const way = this.#wayAfter(start);
    if (way !== "taken" || isNotApplicable(start)) return way;
    return this.branchesOf(start, this.#outcome(start) === true).includes(task) ? "taken" : "skipped";
  }

  /** The switch that an end belongs to: the first on the way back that has no end of its own. */
  #startOf(end: ContentObject): ContentObject | undefined {
    const depths = new Map([[end, 0]]);
    for (const [task, depth] of depths) {
      for (const earlier of this.steps.before(task).filter((each) => !depths.has(each))) {
        const kind = this.#kind(earlier);
        if (kind === "switch" && depth === 0) return earlier;
        depths.set(earlier, depth + Number(kind === "switchEnd") - Number(kind === "switch"));
      }
    }
    return undefined;
  }

  #kind(task: ContentObject): string | undefined {
    return taskRole(this.model, task)?.kind;
  }

  #outcome(task: ContentObject): Value | undefined {
    return task.values[taskRole(this.model, task)?.value ?? ""];
  }
}
