import { own } from "../base/collections.ts";
import { attempt, Problem } from "../base/problem.ts";
import type { MigrationStep, PropertyDefinition, Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { toValue } from "../model/values.ts";
import type { ValueChanges } from "./edits.ts";
import { type TraitChanges, toTrait } from "./traits.ts";

const PLAIN_NUMBER = /^-?\d{1,15}(\.\d+)?$/;

/** One value on its way through the steps. */
interface Carried {
  origin: PropertyDefinition;
  name: string;
  value: Value | null;
  isTrait?: boolean;
  /** A step has said what it means under a new type or unit. */
  isExplained?: boolean;
}

export interface Obstacle {
  /** The class, or class and property, by their old names. */
  place: string;
  reason: string;
}

export interface Upgraded {
  class: string;
  values: ValueChanges;
  traits: TraitChanges;
  /** Where each value that was not dropped has gone, by its old name. */
  moves: Map<string, { name: string; isTrait: boolean }>;
  obstacles: Obstacle[];
}

/** Carries values from one release to a later one. Stored objects and entries that were made offline both take it. */
export class Upgrade {
  constructor(
    readonly from: Model,
    readonly to: Model,
    private readonly steps: readonly MigrationStep[],
  ) {}

  /** Whether an object of this class could change, or fail to fit. */
  touches(className: string): boolean {
    const meaning = (model: Model): string | undefined =>
      JSON.stringify(
        model
          .findClass(className)
          ?.properties.map(({ name, type, unit, target, list }) => [name, type, unit, target, list]),
      );
    return this.steps.length > 0 || meaning(this.from) !== meaning(this.to);
  }

  apply(className: string, values: Readonly<ValueChanges>): Upgraded {
    const result: Upgraded = { class: className, values: {}, traits: {}, moves: new Map(), obstacles: [] };
    let carried = Object.entries(values).map(
      ([name, value]): Carried => ({ origin: this.from.property(className, name), name, value }),
    );
    for (const step of this.steps) {
      const applies =
        step.class === result.class || this.from.isA(className, step.class) || this.to.isA(result.class, step.class);
      if (step.class === result.class) result.class = step.moveTo ?? result.class;
      if (applies)
        carried = carried.flatMap((each) => (each.name === step.property && !each.isTrait ? take(each, step) : each));
    }

    const reason = this.#classObstacle(className, result.class);
    if (reason) return { ...result, obstacles: [{ place: className, reason }] };
    for (const each of carried) {
      const failure = attempt(() => this.#land(each, result));
      if (failure instanceof Problem)
        result.obstacles.push({ place: `${className}.${each.origin.name}`, reason: failure.message });
    }
    return result;
  }

  #classObstacle(before: string, after: string): string | undefined {
    if (!this.to.findClass(after)) return `The class ${after} is gone.`;
    if (before === after) return undefined;
    if (this.to.class(after).abstract) return `${after} is abstract.`;
    const targets = this.from.definition.classes.flatMap(({ properties }) =>
      properties.flatMap(({ target }) => target ?? []),
    );
    const lost = targets.find((target) => this.from.isA(before, target) && !this.to.isA(after, this.#moved(target)));
    return lost && `Links to a ${lost} may point to it, and a ${after} is none.`;
  }

  #land(carried: Carried, result: Upgraded): void {
    const { origin, name, value, isTrait = false } = carried;
    if (Object.hasOwn(isTrait ? result.traits : result.values, name)) refuse(`Two values would become ${name}.`);
    if (isTrait) result.traits[name] = toTrait(name, origin.type, value);
    else
      result.values[name] = this.#fit(carried, this.to.findProperty(result.class, name) ?? refuse(`${name} is gone.`));
    result.moves.set(origin.name, { name, isTrait });
  }

  #fit({ origin, value, isExplained }: Carried, property: PropertyDefinition): Value | null {
    if (value === null) return null;
    const { type, unit, target } = property;
    const isWidened = origin.type === "integer" && type === "double";
    const involvesLink = type === "link" || origin.type === "link";
    if (type !== origin.type && !isWidened && (involvesLink || !isExplained))
      refuse(`Its type changes from ${origin.type} to ${type}.`);
    if (origin.unit && unit && origin.unit !== unit && !isExplained)
      refuse(`Its unit changes from ${origin.unit} to ${unit}.`);
    if (origin.target && target && !this.to.isA(this.#moved(origin.target), target)) {
      refuse(`Its target narrows from ${origin.target} to ${target}.`);
    }
    if (type === "string") return toValue(property, String(value));
    const isNumberAsText =
      (type === "integer" || type === "double") && typeof value === "string" && PLAIN_NUMBER.test(value);
    return toValue(property, isNumberAsText ? Number(value) : value);
  }

  /** A class that stays is still what links point to, even if its own objects have moved. */
  #moved(className: string): string {
    return this.steps.reduce(
      (name, step) => (step.class === name && !this.to.findClass(name) ? (step.moveTo ?? name) : name),
      className,
    );
  }
}

function take(carried: Carried, step: MigrationStep): Carried[] {
  const { drop, toTrait: trait, renameTo = carried.name, values, multiply, add, keep } = step;
  if (drop) return [];
  if (trait !== undefined) return [{ ...carried, name: trait, isTrait: true }];

  const replacement = carried.value === null ? undefined : own(values, String(carried.value));
  let value = replacement === undefined ? carried.value : replacement;
  const isScaled = typeof value === "number" && (multiply !== undefined || add !== undefined);
  // Fifteen digits, so that 1.1 times 100 is 110 and not 110.00000000000001.
  if (isScaled) value = Number((Number(value) * (multiply ?? 1) + (add ?? 0)).toPrecision(15));
  return [
    {
      ...carried,
      name: renameTo,
      value,
      isExplained: carried.isExplained || keep || isScaled || replacement !== undefined,
    },
  ];
}

function refuse(reason: string): never {
  throw new Problem("invalid_value", reason);
}
