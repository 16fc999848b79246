import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { MigrationStep } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { typedEdit, type ValueChanges } from "./edits.ts";
import type { RawMutation } from "./mutations.ts";
import { type Copy, copiesIn } from "./reuse/pasting.ts";
import { writtenBy } from "./terms.ts";
import { asTraitType, type TraitChanges, toTrait } from "./traits.ts";
import { type Obstacle, Upgrade, type Upgraded } from "./upgrade.ts";

export interface LaterRelease {
  model: Model;
  /** Those that ran with it. */
  steps: MigrationStep[];
}

interface Entry {
  class: string;
  values: ValueChanges;
  traits: TraitChanges;
}

/** The mutations that mean under the last release what this one meant under `model`. Throws if there are none. */
export function upgradeMutation(
  mutation: RawMutation,
  objectClass: string | undefined,
  model: Model,
  later: readonly LaterRelease[],
): RawMutation[] {
  if (mutation.name === "pasteBranch")
    return [{ ...mutation, copies: copiesIn(mutation).map((copy) => upgradeCopy(copy, model, later)) }];
  const written = writtenBy(mutation, objectClass);
  if (!written) return [mutation];
  const { name, object } = mutation;
  const isCreation = name === "createObject";
  const { values } = typedEdit(model, object, written.class, written.values);
  const entry = carry({ class: written.class, values, traits: {} }, isCreation, model, later);

  const ofValues = isCreation
    ? [{ name, object, class: entry.class, values: entry.values }]
    : Object.entries(entry.values).map(([property, value]) => ({ name, object, property, value }));
  const ofTraits = Object.entries(entry.traits).map(([trait, set]) => ({
    name: "setTrait",
    object,
    trait,
    type: "string",
    value: null,
    ...set,
  }));
  return [...ofValues, ...ofTraits];
}

function upgradeCopy(copy: Copy, model: Model, later: readonly LaterRelease[]): object {
  const { values } = typedEdit(model, copy.id, copy.class, copy.values);
  const entry = carry({ class: copy.class, values, traits: { ...copy.traits } }, true, model, later);
  const filled = (named: object): object =>
    Object.fromEntries(Object.entries(named).filter(([, each]) => each !== null));
  return { ...copy, class: entry.class, values: filled(entry.values), traits: filled(entry.traits) };
}

/**
 * One release at a time, since a step explains only its own release's change. A release that the entry does not fit
 * is passed over if a later one takes it as it is, with no step in between that was written for other values.
 */
function carry(start: Entry, isCreation: boolean, model: Model, later: readonly LaterRelease[]): Entry {
  let [entry, from] = [start, model];
  let blocked: { steps: MigrationStep[]; obstacle: Obstacle } | undefined;
  for (const release of later) {
    if (blocked && release.steps.length > 0) break;
    const steps = blocked?.steps ?? release.steps;
    const upgrade = new Upgrade(from, release.model, steps);
    const upgraded = upgrade.apply(entry.class, entry.values);
    const [obstacle] = [...upgraded.obstacles, ...(isCreation ? [] : obstaclesToSetting(upgrade, entry, upgraded))];
    blocked = obstacle && { steps, obstacle };
    if (blocked) continue;
    const traits = { ...droppedAsTraits(from, entry, upgraded), ...entry.traits, ...upgraded.traits };
    [entry, from] = [{ class: upgraded.class, values: upgraded.values, traits }, release.model];
  }
  if (!blocked) return entry;
  throw new Problem(
    "invalid_value",
    say("The model has changed for {0}: {1}", blocked.obstacle.place, blocked.obstacle.reason),
  );
}

function obstaclesToSetting(upgrade: Upgrade, entry: Entry, { moves }: Upgraded): Obstacle[] {
  return Object.keys(entry.values).flatMap((old) => {
    const place = `${entry.class}.${old}`;
    const move = moves.get(old);
    if (!move) return { place, reason: "It is no longer kept." };
    const isMerged =
      !move.isTrait && move.name !== old && upgrade.destinationOf(entry.class, move.name)?.name === move.name;
    return isMerged
      ? { place, reason: `It is now part of ${move.name}, and could replace another value. Enter it there.` }
      : [];
  });
}

/** A new object has no history that would hold a dropped value. */
function droppedAsTraits(from: Model, entry: Entry, { moves }: Upgraded): TraitChanges {
  const dropped = Object.entries(entry.values).filter(([name]) => !moves.has(name));
  return Object.fromEntries(
    dropped.map(([name, value]) => {
      const { type } = from.property(entry.class, name);
      return [name, toTrait(name, asTraitType(type), value)];
    }),
  );
}
