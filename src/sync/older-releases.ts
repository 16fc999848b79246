import { isRecord } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import { typedEdit } from "../content/edits.ts";
import type { RawMutation } from "../content/mutations.ts";
import type { Upgrade, Upgraded } from "../content/upgrade.ts";
import type { NumberedMutation } from "../device/protocol.ts";
import { Model } from "../model/model.ts";
import { readUpgrade } from "../repository/releases.ts";
import type { ContentWriter } from "../repository/writer.ts";

export interface Translation {
  /** The model to judge them by. */
  model: Model;
  mutations: RawMutation[];
}

/** Puts entries that were made under an older release into the current one's terms. */
export class OlderReleases {
  readonly #known = new Map<number, { upgrade: Upgrade; model: Model } | undefined>();

  constructor(private readonly writer: ContentWriter) {}

  async translate({ mutation, release, class: className }: NumberedMutation): Promise<Translation> {
    const older = release === undefined ? undefined : await this.#read(release);
    if (!older) return { model: this.writer.model, mutations: [mutation] };
    return { model: older.model, mutations: upgradeMutation(older.upgrade, mutation, className) };
  }

  async #read(release: number): Promise<{ upgrade: Upgrade; model: Model } | undefined> {
    const { tx, state, model } = this.writer;
    if (release < state.release && !this.#known.has(release)) {
      const upgrade = await readUpgrade(tx, release, model);
      this.#known.set(release, upgrade && { upgrade, model: withoutNewRequirements(upgrade) });
    }
    return this.#known.get(release);
  }
}

function upgradeMutation(upgrade: Upgrade, mutation: RawMutation, className: string | undefined): RawMutation[] {
  const { name, object, values } = mutation;
  if (name === "createObject" && isRecord(values)) {
    const upgraded = carry(upgrade, String(mutation.class), values);
    return [{ name, object, class: upgraded.class, values: upgraded.values }, ...traitMutations(object, upgraded)];
  }
  if (name !== "setValue" || className === undefined) return [mutation];

  const upgraded = carry(upgrade, className, { [String(mutation.property)]: mutation.value });
  if (upgraded.moves.size === 0)
    throw new Problem("not_found", `The model has changed: ${mutation.property} is no longer kept.`);
  const settings = Object.entries(upgraded.values).map(([property, value]) => ({ name, object, property, value }));
  return [...settings, ...traitMutations(object, upgraded)];
}

function carry(upgrade: Upgrade, className: string, input: Record<string, unknown>): Upgraded {
  const upgraded = upgrade.apply(className, typedEdit(upgrade.from, "", className, input).values);
  const [obstacle] = upgraded.obstacles;
  if (obstacle) throw new Problem("invalid_value", `The model has changed for ${obstacle.place}: ${obstacle.reason}`);
  return upgraded;
}

function traitMutations(object: string, { traits }: Upgraded): RawMutation[] {
  return Object.entries(traits).map(([trait, set]) => ({
    name: "setTrait",
    object,
    trait,
    type: "string",
    value: null,
    ...set,
  }));
}

/** Nobody could fill in what was not asked for yet. Every other rule, `readOnly` too, holds as it is now. */
function withoutNewRequirements({ from, to }: Upgrade): Model {
  const classes = to.definition.classes.map((each) => ({
    ...each,
    properties: each.properties.map((property) =>
      from.findProperty(each.name, property.name)?.required ? property : { ...property, required: false },
    ),
  }));
  return new Model({ ...to.definition, classes });
}
