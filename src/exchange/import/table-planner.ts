import { createHash } from "node:crypto";
import { getOrCreate } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { typedEdit, type ValueChanges } from "../../content/edits.ts";
import { IntList, NONE } from "../bulk/int-list.ts";
import { type Scratch, Spool } from "../bulk/spool.ts";
import type { Row } from "../table/table.ts";
import { describe, Finder, soughtValues } from "./finder.ts";
import type { Node } from "./key-index.ts";
import type { KnownObjects, SoughtValue } from "./known-objects.ts";
import type { Field, Mapping } from "./mapping.ts";
import type { Draft, ImportPlan } from "./plan.ts";
import type { KeyValues, RowReader, TypedRow } from "./rows.ts";

const MOST_ROWS_SOUGHT = 20;

/** Matches a table's rows to objects. Every row gets its object first, so that a link may point ahead in the file. */
export class TablePlanner {
  readonly #known: KnownObjects;
  readonly #finder: Finder;
  readonly #nodesByLine = new IntList();
  /** By node: the row that stands for it. */
  readonly #lines = new IntList();
  /** For each link in the key, its targets by node. A later row may make the same look-up ambiguous. */
  readonly #keyTargets = new Map<string, IntList>();
  /** Where rows may repeat: a digest of the first one's content. */
  readonly #repeated = new Map<Node, string | undefined>();

  constructor(
    private readonly mapping: Mapping,
    private readonly reader: RowReader,
    private readonly plan: ImportPlan,
    private readonly scratch: Scratch,
  ) {
    this.#known = plan.known;
    this.#finder = new Finder(plan.known, [mapping.key, ...mapping.references.map(({ target }) => target)]);
  }

  async draftAll(rows: Spool<Row>, onProgress?: (share: number) => void): Promise<void> {
    const { plan } = this;
    await this.#scan(rows);
    await this.#identifyAll(rows);
    for await (const batch of rows.batches(onProgress)) {
      const drafts: Draft[] = [];
      for (const row of batch) {
        const typed = this.reader.read(row);
        const draft = this.#draft(typed);
        if (typed.faults.length > 0) plan.fault(row.line, typed.faults.join(" "));
        if (draft) drafts.push(draft);
      }
      await plan.add(drafts, await plan.load(drafts));
    }
  }

  /** A message with a row or two must not cost the reading of a whole class. */
  async #scan(rows: Spool<Row>): Promise<void> {
    if (rows.length > MOST_ROWS_SOUGHT) return this.#known.scan();
    const { key: ownKey, references } = this.mapping;
    const sought: (SoughtValue | undefined)[] = [];
    for await (const batch of rows.batches()) {
      for (const { key, references: links } of batch.map((row) => this.reader.read(row))) {
        if (key) sought.push(...soughtValues(ownKey, key));
        for (const [index, { target }] of references.entries())
          if (links[index]) sought.push(...soughtValues(target, links[index]));
      }
    }
    return sought.every((each) => each !== undefined) ? this.#known.scanFor(sought) : this.#known.scan();
  }

  /** A key may hold a link to a later row, so rows whose key cannot be resolved yet go round again. */
  async #identifyAll(rows: Spool<Row>): Promise<void> {
    const sought = this.mapping.fields.filter(({ property }) => this.#finder.findsBy(property));
    for (let pending = rows; pending.length > 0; ) {
      const deferred = new Spool<Row>(this.scratch);
      for await (const batch of pending.batches()) {
        for (const row of batch) {
          const typed = this.reader.read(row, sought);
          const problem = attempt(() => typed.key && this.#identify(typed, typed.key));
          if (problem?.code === "not_found") deferred.push(row);
        }
        await this.#known.completeKeys();
      }
      if (deferred.length === pending.length) return;
      pending = deferred;
    }
  }

  #identify(row: TypedRow, key: KeyValues): undefined {
    const { mapping } = this;
    const node = this.#finder.find(mapping.key, key) ?? this.#known.create(row.className ?? mapping.key.class);
    this.#nodesByLine.set(row.line, node);
    if (this.#lines.at(node) === NONE) {
      this.#lines.set(node, row.line);
      for (const [index, part] of mapping.key.parts.entries()) {
        const targetKey = key[index];
        if (!("target" in part) || !Array.isArray(targetKey)) continue;
        const target = this.#finder.find(part.target, targetKey) ?? NONE;
        getOrCreate(this.#keyTargets, part.property, () => new IntList()).set(node, target);
      }
      this.#known.learn(node, this.#valuesOf(node, row, key));
    } else if (mapping.repeats) this.#repeated.set(node, undefined);
  }

  /** Adds to the row's faults. A row that has no object of its own has no draft. */
  #draft(row: TypedRow): Draft | undefined {
    const { line, key, faults, traits } = row;
    if (!key) return undefined;
    const node = this.#nodesByLine.at(line);
    const values = attempt(() => this.#ownValues(node, row, key));
    if (values instanceof Problem) faults.push(values.message);
    if (!values || values instanceof Problem) return undefined;

    const known = this.#known;
    if (traits && known.isStored(node)) dropOnlyNew(traits, this.mapping.traits);
    const draft: Draft = { node, line, edit: { id: known.idOf(node), class: known.classOf(node), values, traits } };
    const unfit = attempt(() => this.#checkClass(row, draft));
    if (unfit) faults.push(unfit.message);
    this.#link(row, draft);
    draft.isFaulty = faults.length > 0;
    return draft;
  }

  /** Undefined for a row that merely repeats an earlier one. */
  #ownValues(node: Node, row: TypedRow, key: KeyValues): ValueChanges | undefined {
    const { mapping } = this;
    // This fails as it did when the row was to be identified, and says why.
    if (node === NONE) this.#finder.require(mapping.key, key);
    const first = this.#lines.at(node);
    if (first === row.line) {
      if (this.#repeated.has(node)) this.#repeated.set(node, digestOf(row));
      return this.#valuesOf(node, row, key);
    }
    if (mapping.repeats && this.#repeated.get(node) === digestOf(row)) return undefined;
    const difference = mapping.repeats ? ", with other values" : "";
    throw new Problem("invalid_value", `Line ${first} already has the ${describe(mapping.key, key)}${difference}.`);
  }

  #valuesOf(node: Node, row: TypedRow, key: KeyValues): ValueChanges {
    const { values } = row;
    for (const [index, { property }] of this.mapping.key.parts.entries()) {
      const value = key[index] ?? null;
      values[property] = Array.isArray(value)
        ? this.#known.idOf(this.#keyTargets.get(property)?.at(node) ?? NONE)
        : value;
    }
    if (this.#known.isStored(node)) dropOnlyNew(values, this.mapping.fields);
    return values;
  }

  #checkClass({ className }: TypedRow, { edit }: Draft): undefined {
    const { model } = this.#known;
    if (className && !model.isA(edit.class, className))
      throw new Problem("invalid_value", `This object is a ${edit.class}, and cannot become a ${className}.`);
    // The row was read for another class, and a subclass may have a shorter pick list.
    if (edit.class !== (className ?? this.mapping.key.class)) typedEdit(model, edit.id, edit.class, edit.values);
  }

  #link({ references, faults }: TypedRow, { edit }: Draft): void {
    const { model } = this.#known;
    for (const [index, { property, target }] of this.mapping.references.entries()) {
      const key = references[index];
      if (key === undefined || (key === null && !model.findProperty(edit.class, property))) continue;
      const id = attempt(() => model.property(edit.class, property) && key && this.#finder.require(target, key));
      if (id instanceof Problem) faults.push(`${property}: ${id.message}`);
      else edit.values[property] = id;
    }
  }
}

function dropOnlyNew(values: Record<string, unknown>, fields: Field[]): void {
  for (const { property, onlyNew } of fields) if (onlyNew) delete values[property];
}

function digestOf({ className, values, traits, references }: TypedRow): string {
  return createHash("sha256")
    .update(JSON.stringify([className, values, traits, references]))
    .digest("base64");
}
