import type { ImportResult } from "../../api/imports.ts";
import { say } from "../../base/say.ts";
import { type Edit, effectOf, findUnsoundEdits } from "../../content/edits.ts";
import type { ContentObject } from "../../content/objects.ts";
import { traitEffect } from "../../content/traits.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import { IntList, NONE } from "../bulk/int-list.ts";
import { type Scratch, Spool } from "../bulk/spool.ts";
import type { Node } from "./key-index.ts";
import type { KnownObjects } from "./known-objects.ts";
import { Links, NO_TARGET } from "./links.ts";
import { dropFieldValues } from "./ownership.ts";

export type ImportError = ImportResult["errors"][number];

/** All that the file says of one object. */
export interface Draft {
  node: Node;
  line: number;
  edit: Edit;
  /** For a relation: the object that names it, with which it is counted and skipped. */
  owner?: Node | undefined;
  /** Its fault is told already. It has a draft so that all that link to it do not report it again. */
  isFaulty?: boolean | undefined;
}

export interface PlanSettings {
  scratch: Scratch;
  skipErrors: boolean;
  /** What the file has for each object. */
  unit: "row" | "object";
}

const [UNCHANGED, CHANGED, SKIPPED] = [0, 1, 2];

/** Judges drafts batch by batch, and keeps the edits that would change something. Skipping leaves the others sound. */
export class ImportPlan {
  /** The values that stay as the field entered them. */
  kept = 0;
  readonly notices: string[] = [];
  readonly #errors: ImportError[] = [];
  readonly #edits: Spool<[Node, Edit]>;
  readonly #links: Links;
  /** These three are by node. */
  readonly #outcomes = new IntList();
  readonly #lines = new IntList();
  readonly #owners = new IntList();

  constructor(
    readonly known: KnownObjects,
    private readonly settings: PlanSettings,
  ) {
    this.#edits = new Spool(settings.scratch);
    this.#links = new Links(known);
  }

  fault(line: number, message: string): void {
    this.#errors.push({ line, message });
  }

  /** The stored objects of a batch, for `add`. */
  async load(drafts: Draft[]): Promise<ObjectCache> {
    const stored = new ObjectCache(this.known.session);
    await stored.load(drafts.filter(({ node }) => this.known.isStored(node)).map(({ edit }) => edit.id));
    return stored;
  }

  async add(drafts: Draft[], stored: ObjectCache): Promise<void> {
    const { model } = this.known;
    for (const { node, line, owner } of drafts) {
      this.#lines.set(node, line);
      this.#outcomes.set(node, SKIPPED);
      if (owner !== undefined) this.#owners.set(node, owner);
    }
    const sound = drafts.filter(({ isFaulty }) => !isFaulty);
    const kept = sound.map(({ edit }) => dropFieldValues(model, stored.get(edit.id), edit));
    const targets = await this.#targetsOf(sound);
    const unsound = findUnsoundEdits(
      model,
      this.#lookupFor(sound, stored, targets),
      sound.map(({ edit }) => edit),
    );

    for (const [position, { node, line, edit }] of sound.entries()) {
      const problem = unsound.get(position);
      if (problem) {
        this.fault(line, problem.message);
        continue;
      }
      this.kept += kept[position] ?? 0;
      const isChanged = changesAnything(stored.get(edit.id)?.object, edit);
      this.#outcomes.set(node, isChanged ? CHANGED : UNCHANGED);
      if (isChanged && !this.isRefused) this.#edits.push([node, edit]);
      for (const name of model.linksOf(edit.class))
        if (name in edit.values) this.#links.add(node, name, targets.get(edit.values[name]) ?? NO_TARGET);
    }
  }

  /** Makes the checks that need the whole file. Leaving one row out can strand others, or close a circle that it had opened. */
  async settle(): Promise<void> {
    const { skipErrors } = this.settings;
    for (;;) {
      if (skipErrors && this.#errors.length > 0) this.#skipDependants();
      const circles = await this.#links.findCircles((node) => this.#outcomes.at(node) !== SKIPPED);
      for (const { node, property } of circles)
        this.#skip(node, say("{0} cannot point there: the object would stand under itself.", property));
      if (!skipErrors || circles.length === 0) return;
    }
  }

  get isRefused(): boolean {
    return this.#errors.length > 0 && !this.settings.skipErrors;
  }

  get writesAnything(): boolean {
    return !this.isRefused && this.#edits.length > 0;
  }

  async *edits(onProgress?: (share: number) => void): AsyncGenerator<{ edit: Edit; isNew: boolean }[]> {
    for await (const batch of this.#edits.batches(onProgress)) {
      yield batch
        .filter(([node]) => this.#outcomes.at(node) !== SKIPPED)
        .map(([node, edit]) => ({ edit, isNew: !this.known.isStored(node) }));
    }
  }

  result(): ImportResult {
    const result = { created: 0, updated: 0, unchanged: 0, errors: this.#sortedErrors() };
    if (this.isRefused) return result;
    const changed = new IntList();
    for (let node = 0; node < this.#outcomes.length; node++) {
      const owner = this.#owners.at(node);
      if (this.#outcomes.at(node) === CHANGED) changed.set(owner === NONE ? node : owner, CHANGED);
    }
    for (let node = 0; node < this.#outcomes.length; node++) {
      const outcome = this.#outcomes.at(node);
      if (outcome === NONE || outcome === SKIPPED || this.#owners.at(node) !== NONE) continue;
      if (!this.known.isStored(node)) result.created++;
      else result[changed.at(node) === CHANGED ? "updated" : "unchanged"]++;
    }
    return result;
  }

  /** By id: the nodes that these drafts link to. */
  async #targetsOf(drafts: Draft[]): Promise<Map<unknown, Node>> {
    const { known } = this;
    const ids = new Set<string>();
    for (const { edit } of drafts)
      for (const name of known.model.linksOf(edit.class)) if (edit.values[name]) ids.add(String(edit.values[name]));
    await known.lookUp([...ids]);
    return new Map([...ids].map((id) => [id, known.nodeOf(id)]));
  }

  /** Of an object outside the batch, the check needs only the class. `settle` follows its links. */
  #lookupFor(
    drafts: Draft[],
    stored: ObjectCache,
    targets: Map<unknown, Node>,
  ): (id: string) => ContentObject | undefined {
    const own = new Set(drafts.map(({ node }) => node));
    return (id) => {
      const node = targets.get(id) ?? NONE;
      if (node === NONE || own.has(node)) return stored.get(id)?.object;
      return { id, class: this.known.classOf(node), values: {}, change: 0 };
    };
  }

  #skipDependants(): void {
    const sourcesOf = this.#links.reversed();
    const skipped: Node[] = [];
    for (let node = 0; node < this.#outcomes.length; node++)
      if (this.#outcomes.at(node) === SKIPPED) skipped.push(node);
    for (const node of skipped) {
      for (const source of sourcesOf(node)) {
        const owner = this.#owners.at(source);
        const goesWithOwner = owner !== NONE && this.#outcomes.at(owner) === SKIPPED;
        if (this.#outcomes.at(source) === SKIPPED || (this.known.isStored(node) && !goesWithOwner)) continue;
        if (goesWithOwner) this.#outcomes.set(source, SKIPPED);
        else
          this.#skip(
            source,
            `It links to the ${this.settings.unit} in line ${this.#lines.at(node)}, which is skipped.`,
          );
        skipped.push(source);
      }
    }
  }

  #skip(node: Node, reason: string): void {
    if (this.#outcomes.at(node) !== SKIPPED) this.fault(this.#lines.at(node), reason);
    this.#outcomes.set(node, SKIPPED);
  }

  /** A column that cannot be read fails each object in the same words, which are told once. */
  #sortedErrors(): ImportError[] {
    return this.#errors
      .sort((a, b) => a.line - b.line)
      .filter(({ line, message }, index, all) => line !== all[index - 1]?.line || message !== all[index - 1]?.message);
  }
}

function changesAnything(before: ContentObject | undefined, edit: Edit): boolean {
  return (
    !before || Object.keys(effectOf(before, edit)).length > 0 || traitEffect(before.traits, edit.traits) !== undefined
  );
}
