import { own } from "../base/collections.ts";
import { attempt, Problem } from "../base/problem.ts";
import type { MigrationStep, PropertyDefinition, Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { isCompanion } from "../model/parts.ts";
import { toValue } from "../model/values.ts";
import type { ValueChanges } from "./edits.ts";
import { asTraitType, type TraitChanges, toTrait } from "./traits.ts";

const PLAIN_NUMBER = /^-?\d{1,15}(\.\d+)?$/;

/** One value on its way through the steps. */
interface Carried {
  origin: PropertyDefinition;
  name: string;
  /** For a part: the name of its property by now. A step for that takes the part along. */
  whole: string | undefined;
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

export interface Destination {
  name: string;
  isTrait: boolean;
}

export interface Upgraded {
  class: string;
  values: ValueChanges;
  traits: TraitChanges;
  /** Where each value that was not dropped has gone, by its old name. */
  moves: Map<string, Destination>;
  obstacles: Obstacle[];
}

/** Carries values from one release to a later one. Stored objects and entries that were made offline both take it. */
export class Upgrade {
  constructor(
    readonly from: Model,
    readonly to: Model,
    private readonly steps: readonly MigrationStep[],
  ) {}

  get hasSteps(): boolean {
    return this.steps.length > 0;
  }

  /** Whether an object of this class could change, or fail to fit. */
  touches(className: string): boolean {
    const meaning = (model: Model): string | undefined =>
      JSON.stringify(
        model
          .findClass(className)
          ?.properties.map(({ name, type, unit, target, list, range, indexed }) => [
            name,
            type,
            unit,
            target && model.family(target),
            list,
            range,
            indexed,
          ]),
      );
    return this.hasSteps || meaning(this.from) !== meaning(this.to);
  }

  /** The first step that finds nothing to work on in any class, as a misspelt one does. */
  findIdleStep(): MigrationStep | undefined {
    const used = new Set<MigrationStep>();
    for (const { name, properties } of this.from.definition.classes) {
      this.#runSteps(name, Object.fromEntries(properties.map((property) => [property.name, null])), used);
    }
    return this.steps.find((step) => !used.has(step));
  }

  /** Undefined for a property that is dropped, or never was one. */
  destinationOf(className: string, property: string): Destination | undefined {
    return (
      this.from.findProperty(className, property) && this.apply(className, { [property]: null }).moves.get(property)
    );
  }

  apply(className: string, values: Readonly<ValueChanges>): Upgraded {
    const { after, carried } = this.#runSteps(className, values);
    const result: Upgraded = { class: after, values: {}, traits: {}, moves: new Map(), obstacles: [] };
    const reason = this.#classObstacle(className, after);
    if (reason) return { ...result, obstacles: [{ place: className, reason }] };
    for (const each of carried) {
      const failure = attempt(() => this.#land(each, result));
      if (failure instanceof Problem)
        result.obstacles.push({ place: `${className}.${each.origin.name}`, reason: failure.message });
    }
    return result;
  }

  #runSteps(
    className: string,
    values: Readonly<ValueChanges>,
    used?: Set<MigrationStep>,
  ): { after: string; carried: Carried[] } {
    let after = className;
    let carried = Object.entries(values).map(([name, value]): Carried => {
      const origin = this.from.property(className, name);
      return { origin, name, whole: origin.part?.of, value };
    });
    for (const step of this.steps) {
      const applies = step.class === after || this.from.isA(className, step.class) || this.to.isA(after, step.class);
      const isMeant = ({ name, whole, isTrait }: Carried): boolean =>
        applies && !isTrait && [name, whole].includes(step.property ?? "");
      const movedTo = step.class === after ? step.moveTo : undefined;
      if (movedTo !== undefined || carried.some(isMeant)) used?.add(step);
      after = movedTo ?? after;
      carried = carried.flatMap((each) => (isMeant(each) ? take(each, step) : each));
    }
    return { after, carried };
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
    if (isTrait && origin.type === "file" && value !== null) refuse("A trait cannot hold a file.");
    if (isTrait)
      result.traits[name] = toTrait(name, origin.type === "link" ? origin.type : asTraitType(origin.type), value);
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
    if (origin.unit && origin.unit !== unit && !isExplained)
      refuse(`Its unit changes from ${origin.unit} to ${unit ?? "none"}.`);
    if (origin.part?.kind === "slot" && origin.part.key !== property.part?.key && !isExplained) {
      refuse(`It stands for "${origin.part.key}", and would stand for "${property.part?.key ?? property.name}".`);
    }
    if (origin.target && target && !this.#reaches(origin.target, target)) {
      refuse(`Its target narrows from ${origin.target} to ${target}.`);
    }
    if (type === "string") return toValue(property, String(value));
    return toValue(property, type === "integer" || type === "double" ? (asNumber(value) ?? value) : value);
  }

  /** Whether a link to `after` can point to all that one to `before` could. Either may be a classification. */
  #reaches(before: string, after: string): boolean {
    if (this.from.findClass(before)) return this.to.isA(this.#moved(before), after);
    return this.from.family(before).every((name) => !this.to.findClass(name) || this.to.isA(name, after));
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
  const { drop, toTrait: trait, values, multiply, add, keep } = step;
  if (drop) return [];
  const suffix = carried.name.slice(step.property?.length);
  if (trait !== undefined) return [{ ...carried, name: trait + suffix, isTrait: true }];
  const name = step.renameTo === undefined ? carried.name : step.renameTo + suffix;
  const whole = suffix ? (step.renameTo ?? carried.whole) : carried.whole;
  if (suffix && isCompanion(carried.origin)) return [{ ...carried, name, whole }];
  const replacement = carried.value === null ? undefined : own(values, String(carried.value));
  let value = replacement === undefined ? carried.value : replacement;
  const number = multiply === undefined && add === undefined ? undefined : asNumber(value);
  const isScaled = number !== undefined;
  // Fifteen digits, so that 1.1 times 100 is 110 and not 110.00000000000001.
  if (isScaled) value = Number((number * (multiply ?? 1) + (add ?? 0)).toPrecision(15));
  return [
    {
      ...carried,
      name,
      whole,
      value,
      isExplained: carried.isExplained || keep || isScaled || replacement !== undefined,
    },
  ];
}

function asNumber(value: Value | null): number | undefined {
  return typeof value === "number" || (typeof value === "string" && PLAIN_NUMBER.test(value))
    ? Number(value)
    : undefined;
}

function refuse(reason: string): never {
  throw new Problem("invalid_value", reason);
}
