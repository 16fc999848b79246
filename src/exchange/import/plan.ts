import { isDeepStrictEqual } from "node:util";
import { getOrCreate } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { type Edit, findUnsoundEdits, typedEdit } from "../../content/edits.ts";
import type { ContentObject } from "../../content/objects.ts";
import type { Model } from "../../model/model.ts";
import { eachObject } from "../../repository/object-rows.ts";
import type { Session } from "../../store/session.ts";
import { describe, Finder } from "./finder.ts";
import { idSequence } from "./ids.ts";
import type { Mapping } from "./mapping.ts";
import { changesAnything, withoutFieldValues } from "./ownership.ts";
import type { KeyValues, TypedRow } from "./rows.ts";

export interface ImportError {
  line: number;
  message: string;
}

export interface ImportPlan {
  /** Only those that would change something. */
  edits: Edit[];
  created: number;
  updated: number;
  unchanged: number;
  /** The values that stay as the field entered them. */
  kept: number;
  errors: ImportError[];
}

/** Matches rows to objects and works out their edits. With `skipErrors`, the edits are sound without the faulty rows. */
export async function planImport(
  session: Session,
  model: Model,
  mapping: Mapping,
  rows: TypedRow[],
  skipErrors: boolean,
): Promise<ImportPlan> {
  const finder = new Finder(model, [mapping.key, ...mapping.references.map(({ target }) => target)]);
  const stored = new Map<string, ContentObject>();
  for await (const object of eachObject(session, finder.classes)) {
    stored.set(object.id, object);
    finder.add(object);
  }
  const { edits: drafted, errors } = new Planner(model, mapping, finder, stored).plan(rows, skipErrors);
  // A faulty row may name what its class lacks.
  const { edits: owned, kept } = await withoutFieldValues(
    session,
    model,
    stored,
    errors.length > 0 && !skipErrors ? [] : drafted,
  );
  const edits = owned.filter((edit) => changesAnything(stored.get(edit.id), edit));
  const created = edits.filter(({ id }) => !stored.has(id)).length;
  return { edits, created, updated: edits.length - created, unchanged: owned.length - edits.length, kept, errors };
}

interface Draft {
  line: number;
  row: TypedRow;
  edit: Edit;
}

class Planner {
  readonly #newId = idSequence();
  /** By object id. A faulty row has a draft too, so that one fault is not reported again by all that link to it. */
  readonly #drafts = new Map<string, Draft>();
  readonly #faults = new Map<number, string[]>();

  constructor(
    private readonly model: Model,
    private readonly mapping: Mapping,
    private readonly finder: Finder,
    private readonly stored: Map<string, ContentObject>,
  ) {}

  plan(rows: TypedRow[], skipErrors: boolean): Pick<ImportPlan, "edits" | "errors"> {
    for (const { line, faults } of rows) for (const fault of faults) this.#fault(line, fault);
    this.#identifyAll(rows);
    for (const draft of this.#drafts.values()) this.#link(draft);

    let drafts = [...this.#drafts.values()].sort((a, b) => a.line - b.line);
    this.#findUnsound(drafts);
    // Leaving a row out can strand the rows that link to it, or close a circle that it would have opened.
    while (skipErrors && drafts.some(({ line }) => this.#faults.has(line))) {
      drafts = this.#withoutFaulty(drafts);
      this.#findUnsound(drafts);
    }

    return {
      edits: drafts.map(({ edit }) => edit),
      errors: [...this.#faults]
        .sort(([a], [b]) => a - b)
        .map(([line, faults]) => ({ line, message: faults.join(" ") })),
    };
  }

  /** A key may hold a link to a later row, so rows whose key cannot be resolved yet go round again. */
  #identifyAll(rows: TypedRow[]): void {
    for (let pending = rows; pending.length > 0; ) {
      const deferred = new Map<TypedRow, Problem>();
      for (const row of pending) {
        const result = attempt(() => row.key && this.#identify(row, row.key));
        if (!(result instanceof Problem)) continue;
        if (result.code === "not_found") deferred.set(row, result);
        else this.#fault(row.line, result.message);
      }
      if (deferred.size === pending.length) {
        for (const [row, problem] of deferred) this.#fault(row.line, problem.message);
        return;
      }
      pending = [...deferred.keys()];
    }
  }

  #identify(row: TypedRow, key: KeyValues): void {
    const { mapping, finder } = this;
    const id = finder.find(mapping.key, key) ?? this.#newId();
    const earlier = this.#drafts.get(id);
    if (earlier) {
      const content = ({ className, values, traits, references }: TypedRow): unknown => [
        className,
        values,
        traits,
        references,
      ];
      if (mapping.repeats && isDeepStrictEqual(content(row), content(earlier.row))) return;
      const difference = mapping.repeats ? ", with other values" : "";
      throw new Problem(
        "invalid_value",
        `Line ${earlier.line} already has the ${describe(mapping.key, key)}${difference}.`,
      );
    }

    const before = this.stored.get(id);
    const className = before?.class ?? row.className ?? mapping.key.class;
    const values = { ...row.values, ...finder.resolve(mapping.key, key) };
    for (const { property, onlyNew } of before ? mapping.fields : []) if (onlyNew) delete values[property];
    const { traits } = row;
    for (const { property, onlyNew } of before ? mapping.traits : []) if (onlyNew) delete traits?.[property];
    const edit = { id, class: className, values, traits };
    this.#drafts.set(id, { line: row.line, row, edit });
    finder.add({ id, class: className, values: { ...before?.values, ...values } });

    if (row.className && !this.model.isA(className, row.className)) {
      throw new Problem("invalid_value", `This object is a ${className}, and cannot become a ${row.className}.`);
    }
    // The row was read for another class, and a subclass may have a shorter pick list.
    if (className !== (row.className ?? mapping.key.class)) typedEdit(this.model, id, className, values);
  }

  #link({ line, row, edit }: Draft): void {
    for (const [index, { property, target }] of this.mapping.references.entries()) {
      const key = row.references[index];
      if (key === undefined || (key === null && !this.model.findProperty(edit.class, property))) continue;
      const id = attempt(() => this.model.property(edit.class, property) && key && this.finder.require(target, key));
      if (id instanceof Problem) this.#fault(line, `${property}: ${id.message}`);
      else edit.values[property] = id;
    }
  }

  #findUnsound(drafts: Draft[]): void {
    const edits = drafts.map(({ edit }) => edit);
    for (const [position, { message }] of findUnsoundEdits(this.model, (id) => this.stored.get(id), edits)) {
      const line = drafts[position]?.line ?? 0;
      if (!this.#faults.has(line)) this.#fault(line, message);
    }
  }

  #withoutFaulty(drafts: Draft[]): Draft[] {
    const dependants = new Map<unknown, Draft[]>();
    for (const draft of drafts) {
      for (const [name, value] of Object.entries(draft.edit.values)) {
        if (this.model.findProperty(draft.edit.class, name)?.type === "link")
          getOrCreate(dependants, value, () => []).push(draft);
      }
    }
    const skipped = new Set(drafts.filter(({ line }) => this.#faults.has(line)));
    for (const { edit, line } of skipped) {
      for (const dependant of this.stored.has(edit.id) ? [] : (dependants.get(edit.id) ?? [])) {
        if (!skipped.has(dependant))
          this.#fault(dependant.line, `It links to the row in line ${line}, which is skipped.`);
        skipped.add(dependant);
      }
    }
    return drafts.filter((draft) => !skipped.has(draft));
  }

  #fault(line: number, message: string): void {
    getOrCreate(this.#faults, line, () => []).push(message);
  }
}
