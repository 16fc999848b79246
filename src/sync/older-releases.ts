import { Problem } from "../base/problem.ts";
import type { RawMutation } from "../content/mutations.ts";
import { termsOf } from "../content/terms.ts";
import { type LaterRelease, upgradeMutation } from "../content/upgrade-mutation.ts";
import type { NumberedMutation } from "../device/protocol.ts";
import { Model } from "../model/model.ts";
import { readReleasesFrom } from "../repository/releases.ts";
import type { ContentWriter } from "../repository/writer.ts";

export interface Translation {
  /** The model to judge them by. */
  model: Model;
  mutations: RawMutation[];
}

interface OlderRelease {
  model: Model;
  later: LaterRelease[];
  /** The current model, as it applies to work from that release. */
  lenient: Model;
}

/** Puts entries that were made under another release into the current one's terms. */
export class OlderReleases {
  readonly #known = new Map<number, OlderRelease | undefined>();

  constructor(private readonly writer: ContentWriter) {}

  async translate({ mutation, basis }: NumberedMutation): Promise<Translation> {
    const { model } = this.writer;
    if (!basis) return { model, mutations: [mutation] };
    const fits = (candidate: Model): boolean => termsOf(candidate, mutation, basis.class) === basis.terms;

    const older = await this.#read(basis.release);
    if (older && fits(older.model)) {
      return { model: older.lenient, mutations: upgradeMutation(mutation, basis.class, older.model, older.later) };
    }
    if (fits(model)) return { model, mutations: [mutation] };
    throw new Problem(
      "invalid_value",
      "It was entered under a model that the server lost in a restore. Send it again once that model is released anew.",
    );
  }

  async #read(release: number): Promise<OlderRelease | undefined> {
    const { tx, state, model: current } = this.writer;
    if (release < state.release && !this.#known.has(release)) {
      const [first, ...later] = await readReleasesFrom(tx, release);
      this.#known.set(
        release,
        first && { model: first.model, later, lenient: withoutNewRequirements(first.model, current) },
      );
    }
    return this.#known.get(release);
  }
}

/** Nobody could fill in what was not asked for yet, or keep to later limits and conditions. Every other rule holds as it is now. */
function withoutNewRequirements(from: Model, to: Model): Model {
  const classes = to.definition.classes.map((each) => ({
    ...each,
    properties: each.properties.map((property) => {
      const earlier = from.findProperty(each.name, property.name);
      const required = property.required && earlier?.required;
      return earlier
        ? {
            ...property,
            required,
            limits: earlier.limits,
            length: earlier.length,
            editableIf: earlier.editableIf && property.editableIf,
            validIf: earlier.validIf && property.validIf,
            choiceIf: earlier.choiceIf && property.choiceIf,
            dependsOn: earlier.dependsOn && property.dependsOn,
            copy: earlier.copy,
          }
        : { ...property, required };
    }),
  }));
  return new Model({ ...to.definition, classes });
}
