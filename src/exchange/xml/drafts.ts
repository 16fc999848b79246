import { getOrCreate } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import type { ValueChanges } from "../../content/edits.ts";
import type { PropertyDefinition } from "../../model/definition.ts";
import type { Node } from "../import/key-index.ts";
import type { Draft, ImportPlan } from "../import/plan.ts";
import type { PropertyMap } from "./mapping.ts";
import type { Placements } from "./placements.ts";

export interface XmlDraft extends Draft {
  /** The objects whose later records may add to it. */
  sources: Node[];
  validated?: PropertyDefinition[];
}

/** Gathers what several records say of one object or relation, and hands it to the plan once no more can come. */
export class Drafts {
  readonly #open = new Map<Node, XmlDraft>();
  /** Relations, by the object that they wait for. */
  readonly #waiting = new Map<Node, XmlDraft[]>();
  #ready: XmlDraft[] = [];
  readonly #now = new Date().toISOString();

  constructor(
    private readonly plan: ImportPlan,
    private readonly placements: Placements,
    private readonly user: string,
  ) {}

  /** `sources` begins with the object whose record is being read. */
  of(node: Node, line: number, sources: [Node, ...Node[]]): XmlDraft {
    return getOrCreate(this.#open, node, () => {
      const { known } = this.plan;
      const edit = { id: known.idOf(node), class: known.classOf(node), values: {} };
      const draft = { node, line, edit, sources, owner: sources[0] === node ? undefined : sources[0], isFaulty: false };
      if (draft.owner !== undefined) getOrCreate(this.#waiting, draft.owner, () => []).push(draft);
      return draft;
    });
  }

  write(draft: XmlDraft, values: ValueChanges, properties: PropertyMap[] = []): void {
    const { edit, line } = draft;
    for (const name in values) {
      if (name in edit.values && edit.values[name] !== values[name])
        throw new Problem("invalid_value", `Line ${line} has the same object with another ${name}.`);
      edit.values[name] = values[name] ?? null;
    }
    for (const { property, validates } of properties) {
      if (!validates || (values[property.name] ?? null) === null) continue;
      if (this.plan.known.model.property(edit.class, property.part?.of ?? property.name).validated)
        draft.validated = [...(draft.validated ?? []), property];
    }
  }

  finishRecordOf(object: XmlDraft): void {
    const { placements } = this;
    const { node } = object;
    placements.finishRecordOf(node);
    if (placements.hasRecordsLeft(node)) return;
    this.#ready.push(object);
    this.#open.delete(node);
    for (const relation of this.#waiting.get(node) ?? []) {
      if (relation.owner === node) relation.isFaulty ||= object.isFaulty;
      const awaited = relation.sources.find((source) => placements.hasRecordsLeft(source));
      if (awaited !== undefined) getOrCreate(this.#waiting, awaited, () => []).push(relation);
      else if (this.#open.delete(relation.node)) this.#ready.push(relation);
    }
    this.#waiting.delete(node);
  }

  async handOver(): Promise<void> {
    const drafts = this.#ready;
    this.#ready = [];
    const stored = await this.plan.load(drafts);
    for (const draft of drafts) if (draft.validated) this.#stamp(draft, stored.get(draft.edit.id)?.object.values ?? {});
    await this.plan.add(drafts, stored);
  }

  /** A validated value is stamped when it changes or has no stamp yet, so a second import writes nothing. */
  #stamp({ edit, validated = [] }: XmlDraft, before: Readonly<ValueChanges>): void {
    for (const { name, part } of validated) {
      const [by = "", at = ""] = (["by", "at"] as const).map(
        (kind) => this.plan.known.model.findPart(edit.class, part?.of ?? name, kind)?.name,
      );
      if (edit.values[name] !== before[name] || !(at in before))
        Object.assign(edit.values, { [by]: this.user, [at]: this.#now });
    }
  }
}
