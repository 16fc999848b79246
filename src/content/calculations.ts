import { groupBy } from "../base/collections.ts";
import { attempt, Problem } from "../base/problem.ts";
import { toText } from "../expression/conversions.ts";
import { host, Moment, type Plain, type Shape } from "../expression/datum.ts";
import { Misuse } from "../expression/fault.ts";
import {
  BRANCH_FALSE,
  BRANCH_TRUE,
  EVALUATED,
  EVALUATION,
  EVALUATION_ERROR,
  EXPRESSION,
  FAILED,
  PENDING,
  RESULT_TO,
} from "../model/automatic-tasks.ts";
import { compileAbout } from "../model/check-expression.ts";
import { IS_TEMPLATE } from "../model/classifications.ts";
import type { PropertyDefinition, Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { toValue } from "../model/values.ts";
import { breachOf } from "./bounds.ts";
import { applyEdit, type Edit, effectOf, type ValueChanges } from "./edits.ts";
import type { Graph } from "./graph.ts";
import { Items, toPlainValue } from "./items.ts";
import { confirmationLock } from "./locks.ts";
import type { ContentObject } from "./objects.ts";
import { stepsIn, TaskFlow } from "./task-flow.ts";
import {
  isEvaluated,
  isInTemplate,
  isNotApplicable,
  packageIdOf,
  packageRole,
  resultProperty,
  taskRole,
  tasksOf,
} from "./work.ts";

export function hasCalculations({ definition }: Model): boolean {
  return definition.classes.some(
    ({ work }) => work?.role === "task" && (work.kind === "calculation" || work.kind === "switch"),
  );
}

export interface Occasion {
  /** The objects that a write has touched, as they were and as they are. */
  touched: readonly ContentObject[];
  now: Date;
  /** The graph may lack what an expression reads. Such a task is left to the server. */
  isOnDevice?: boolean;
}

/** Brings the calculations and switches of the touched packages up to date. `graph` holds the write. */
export function planCalculations(graph: Graph, occasion: Occasion): Edit[] {
  const { model } = graph;
  const byPackage = groupBy(occasion.touched, (object) =>
    packageRole(model, object) ? object.id : packageIdOf(model, object),
  );
  return [...byPackage].flatMap(([id = "", touched]) => {
    const owner = id ? graph.get(id) : undefined;
    if (!owner || ![...touched, ...graph.referrers(id)].some((each) => isEvaluated(model, each))) return [];
    return isInTemplate(graph, owner) || confirmationLock(graph, owner)
      ? []
      : new Calculator(graph, owner, { ...occasion, touched }).edits();
  });
}

class Calculator {
  /** The package and its tasks, with the results so far. */
  readonly #objects: Map<string, ContentObject>;
  readonly #items: Items;
  #flow: TaskFlow;
  #hasMetUnknown = false;

  constructor(
    private readonly graph: Graph,
    private readonly owner: ContentObject,
    private readonly occasion: Occasion,
  ) {
    const tasks = tasksOf(graph, owner.id);
    this.#objects = new Map([owner, ...tasks].map((object) => [object.id, object]));
    this.#items = new Items(graph.model, (id) => this.#objects.get(id) ?? graph.get(id));
    this.#items.onUnknown = () => {
      this.#hasMetUnknown = occasion.isOnDevice === true;
    };
    this.#flow = new TaskFlow(graph.model, tasks);
  }

  /** One result may settle another, so it goes round until nothing changes. Results that feed each other never rest. */
  edits(): Edit[] {
    const before = [...this.#objects.values()];
    const evaluated = before.filter((each) => isEvaluated(this.graph.model, each));
    // A task that has gone takes its result along.
    for (const task of this.occasion.touched)
      if (!this.#objects.has(task.id) && this.#resultIn(task) !== undefined) this.#handOver(task);
    for (let round = 0; round <= evaluated.length; round++)
      if (!evaluated.map(({ id }) => this.#settle(id)).includes(true)) break;
    return before.flatMap((object) => {
      const cleared = Object.fromEntries(Object.keys(object.values).map((name) => [name, null]));
      const edit = { id: object.id, class: object.class, values: { ...cleared, ...this.#current(object.id).values } };
      const values = effectOf(object, edit);
      return Object.keys(values).length > 0 ? { ...edit, values } : [];
    });
  }

  #settle(id: string): boolean {
    const task = this.#current(id);
    const property = resultProperty(this.graph.model, task);
    if (!property) return false;
    const isDue = this.#flow.wayOf(task) === "taken" && !isNotApplicable(task);
    this.#hasMetUnknown = false;
    const outcome =
      isDue && this.#flow.awaitedBy(task).length === 0 ? attempt(() => this.#evaluate(task, property)) : null;
    if (this.#hasMetUnknown) return false;
    const [result, error] = outcome instanceof Problem ? [null, outcome.message] : [outcome, null];
    const state = error ? FAILED : result === null ? PENDING : EVALUATED;
    if (!this.#write(task, { [property.name]: result, [EVALUATION]: isDue ? state : null, [EVALUATION_ERROR]: error }))
      return false;
    if (result !== (this.#resultIn(task) ?? null)) this.#handOver(task);
    this.#flow = new TaskFlow(this.graph.model, [...this.#objects.values()].slice(1));
    return true;
  }

  /** Tasks in different branches may share a target. It takes the last result that there is. */
  #handOver(task: ContentObject): void {
    const target = attempt(() => this.#target(task));
    if (!target || target instanceof Problem) return;
    const sharing = [...this.#objects.values()].filter((each) => each.values[RESULT_TO] === target.name);
    this.#write(this.#current(this.owner.id), {
      [target.name]: sharing.flatMap((each) => this.#resultIn(each) ?? []).at(-1) ?? null,
    });
  }

  #resultIn(task: ContentObject): Value | undefined {
    const { model } = this.graph;
    return isEvaluated(model, task) ? task.values[resultProperty(model, task)?.name ?? ""] : undefined;
  }

  /** Null while a step that it reads is open. */
  #evaluate(task: ContentObject, property: PropertyDefinition): Value | null {
    const { model } = this.graph;
    const source = task.values[EXPRESSION] ?? model.findProperty(task.class, EXPRESSION)?.default;
    if (source === undefined) throw new Problem("invalid_expression", `${EXPRESSION} is empty.`);
    const owner = this.#current(this.owner.id);
    const branches = [BRANCH_TRUE, BRANCH_FALSE].flatMap((name) => stepsIn(task.values[name]));
    const lost = branches.find((step) => this.#flow.named(step).length === 0);
    if (lost) throw new Problem("invalid_value", `This package has no step "${lost}" to lead to.`);
    const reading = { calculator: this, isSwitch: taskRole(model, task)?.kind === "switch", isWaiting: false };
    const parameters = { Steps: host(STEPS, reading), Package: this.#items.item(owner) };
    const expression = compileAbout(model, task.class, String(source), Object.keys(parameters));
    const plain = attempt(() => expression.value(this.#items.scope(task, { parameters, now: this.occasion.now })));
    if (reading.isWaiting) return null;
    if (plain instanceof Problem) throw plain;
    const result = toValue(property, plain instanceof Moment ? String(plain) : plain);
    const target = this.#target(task);
    if (result === null) return null;
    const breach =
      breachOf(task, property, result) ??
      (target && toValue(target, result) !== null && breachOf(owner, target, result));
    if (breach) throw breach;
    return result;
  }

  /** Undefined for a step that is still open. A switch must not guess, so it also waits for one that is not applicable. */
  resultOf(step: string, isSwitch: boolean): Plain | undefined {
    const [task, twin] = this.#flow.named(step);
    if (!task || twin) throw new Misuse(`This package has ${task ? "more than one" : "no"} step "${step}".`);
    const way = this.#flow.wayOf(task);
    if (way === "skipped") return null;
    if (way === "undecided" || this.#flow.stateOf(task) === "open") return undefined;
    if (isNotApplicable(task)) return isSwitch ? undefined : null;
    const property = resultProperty(this.graph.model, task);
    return property ? toPlainValue(property.type, task.values[property.name]) : null;
  }

  #target(task: ContentObject): PropertyDefinition | undefined {
    const { model } = this.graph;
    const name = task.values[RESULT_TO];
    const target = name === undefined ? undefined : model.property(this.owner.class, String(name));
    const fits =
      target && ["boolean", "integer", "double"].includes(target.type) && !target.required && !target.validated;
    if (!target || (fits && target.name !== packageRole(model, this.owner)?.status && target.name !== IS_TEMPLATE))
      return target;
    throw new Problem("invalid_value", `${target.name} cannot take a result. Name a plain boolean or number.`);
  }

  #current(id: string): ContentObject {
    return this.#objects.get(id) ?? this.owner;
  }

  #write(object: ContentObject, values: ValueChanges): boolean {
    const edit = { id: object.id, class: object.class, values };
    const isChange = Object.keys(effectOf(object, edit)).length > 0;
    if (isChange) this.#objects.set(object.id, applyEdit(object, edit));
    return isChange;
  }
}

const STEPS: Shape<{ calculator: Calculator; isSwitch: boolean; isWaiting: boolean }> = {
  kind: "the steps",
  index(reading, key) {
    const result = reading.calculator.resultOf(toText(key), reading.isSwitch);
    reading.isWaiting ||= result === undefined;
    return result ?? null;
  },
};
