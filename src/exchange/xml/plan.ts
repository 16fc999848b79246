import { getOrCreate } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { type Edit, findUnsoundEdits, type ValueChanges } from "../../content/edits.ts";
import type { ContentObject } from "../../content/objects.ts";
import { FROM, TO } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { eachObject, readObjects } from "../../repository/object-rows.ts";
import type { Session } from "../../store/session.ts";
import { idSequence } from "../import/ids.ts";
import { changesAnything, withoutFieldValues } from "../import/ownership.ts";
import type { ImportError, ImportPlan } from "../import/plan.ts";
import { LineProblem } from "../table/table.ts";
import { describeIdentity, Identities } from "./identities.ts";
import type { ClassMap, PropertyMap, RelationMap, XmlMapping } from "./mapping.ts";
import type { Records, XmlRecord } from "./records.ts";
import type { Element } from "./tree.ts";

interface Draft {
  line: number;
  edit: Edit;
  /** Where the object stands in the file. A view's export has it once under each of its parents. */
  records: XmlRecord[];
  /** For a relation: the object at whose element it stands. */
  owner?: Draft;
  isFaulty?: boolean;
}

export interface Stamper {
  user: string;
  at: string;
}

/** Matches a file's records to objects. The counts are of objects: a changed relation counts for the one that names it. */
export async function planXmlImport(
  session: Session,
  model: Model,
  mapping: XmlMapping,
  records: Records,
  stamper: Stamper,
): Promise<ImportPlan> {
  const kinds = mapping.classes.flatMap((map) => [map.class, ...map.relations.map((relation) => relation.class)]);
  const stored = new Map<string, ContentObject>();
  for await (const object of eachObject(session, [...new Set(kinds.flatMap((kind) => model.family(kind)))]))
    stored.set(object.id, object);
  // A Guid may be that of an object of any class.
  const guids = records.all.flatMap(
    ({ map, element }) =>
      map.guid
        ?.select(element)[0]
        ?.text.replace(/[^\da-f-]/gi, "")
        .toLowerCase() ?? [],
  );
  for (const object of await readObjects(
    session,
    guids.filter((id) => !stored.has(id)),
  ))
    stored.set(object.id, object);

  const planner = new Planner(model, mapping, records, stored, stamper);
  planner.draftAll();
  const targets = planner.drafts.flatMap(({ edit }) =>
    model.linksOf(edit.class).flatMap((name) => edit.values[name]?.toString() ?? []),
  );
  for (const object of await readObjects(
    session,
    targets.filter((id) => !planner.knows(id)),
  ))
    stored.set(object.id, object);
  const drafts = planner.soundDrafts();

  const { edits: owned, kept } = await withoutFieldValues(
    session,
    model,
    stored,
    drafts.map(({ edit }) => edit),
  );
  const changes = owned.map((edit) => changesAnything(stored.get(edit.id), edit));
  const changed = new Set(drafts.filter((_, index) => changes[index]).map((draft) => draft.owner ?? draft));
  const objects = drafts.filter(({ owner }) => !owner);
  const created = objects.filter(({ edit }) => !stored.has(edit.id)).length;
  return {
    edits: owned.filter((_, index) => changes[index]),
    created,
    updated: changed.size - created,
    unchanged: objects.length - changed.size,
    kept,
    errors: planner.faults
      .map(({ line, message }) => ({ line, message }))
      .sort((a, b) => a.line - b.line)
      .filter(isNew),
  };
}

class Planner {
  readonly #newId = idSequence();
  readonly faults: LineProblem[];
  readonly #drafts = new Map<string, Draft>();
  readonly #draftOf = new Map<XmlRecord, Draft>();
  readonly #identities: Identities;
  /** By class and ends. */
  readonly #relations = new Map<string, string>();

  constructor(
    private readonly model: Model,
    mapping: XmlMapping,
    private readonly records: Records,
    private readonly stored: Map<string, ContentObject>,
    private readonly stamper: Stamper,
  ) {
    this.faults = [...records.faults];
    this.#identities = new Identities(model, mapping.classes);
    for (const object of stored.values()) {
      this.#identities.add(object);
      if (model.class(object.class).relation) this.#relations.set(relationKey(object.class, object.values), object.id);
    }
  }

  get drafts(): Draft[] {
    return [...this.#drafts.values()];
  }

  knows(id: string): boolean {
    return this.#identities.classOf(id) !== undefined;
  }

  /** All objects come first, so that a link may point ahead in the file. */
  draftAll(): void {
    for (const record of this.records.all) this.#tolerate(record, record.element, () => this.#identify(record));
    for (const [record, draft] of this.#draftOf) {
      const { element, map } = record;
      this.#tolerate(record, element, () => {
        this.#write(draft, map.properties, this.records.values(map.properties, element));
        const traits = this.records.traits(record);
        if (traits) draft.edit.traits = { ...draft.edit.traits, ...traits };
      });
      for (const { select, property, target, usesHierarchy } of map.references) {
        const [given] = select(element);
        // The parent goes before the key, but an object that stands under several cannot mean them all.
        const parent =
          usesHierarchy && !(given && draft.records.length > 1) ? this.#ancestor(record, target) : undefined;
        this.#tolerate(record, given ?? element, () => {
          const id = parent ?? (given && this.#target(target, given));
          if (id !== undefined) this.#write(draft, [], { [property.name]: id });
        });
      }
      for (const relation of map.relations) this.#relate(record, draft, relation);
    }
  }

  /** Without the faulty ones, and those that would point to an object that is then missing. */
  soundDrafts(): Draft[] {
    for (let drafts = this.drafts, isFirst = true; ; isFirst = false) {
      const unsound = findUnsoundEdits(
        this.model,
        (id) => this.stored.get(id),
        drafts.map(({ edit }) => edit),
      );
      for (const [position, { message }] of unsound) {
        const draft = drafts[position];
        if (!draft || draft.isFaulty) continue;
        draft.isFaulty = true;
        this.faults.push(new LineProblem(draft.line, isFirst ? message : "It links to an object that has an error."));
      }
      const sound = drafts.filter(({ isFaulty, owner }) => !isFaulty && !owner?.isFaulty);
      if (sound.length === drafts.length) return sound;
      drafts = sound;
    }
  }

  #identify(record: XmlRecord): void {
    const { map, element } = record;
    const identity = this.records.identity(map, element);
    const id = this.#identities.find(map, identity) ?? identity.guid ?? this.#newId();
    const className = this.#identities.classOf(id) ?? map.class;
    if (!this.model.isA(className, map.class))
      throw new Problem("invalid_value", `The object ${id} is a ${className}, not a ${map.class}.`);
    const draft = getOrCreate(this.#drafts, id, () => ({
      line: element.line,
      edit: { id, class: className, values: {} },
      records: [],
    }));
    const parentOf = ({ parent }: XmlRecord): Draft | undefined => parent && this.#draftOf.get(parent);
    const twin = draft.records.find(
      (other) => other.parent === record.parent || (!parentOf(other) && !parentOf(record)),
    );
    if (twin)
      throw new Problem(
        "invalid_value",
        `Line ${twin.element.line} already has the ${describeIdentity(map, identity)}.`,
      );
    draft.records.push(record);
    this.#draftOf.set(record, draft);
    const asProperty = map.guid?.property && identity.guid && { [map.guid.property.name]: identity.guid };
    this.#write(draft, [], { ...identity.values, ...asProperty });
    this.#identities.add({ ...draft.edit, values: { ...this.stored.get(id)?.values, ...draft.edit.values } });
  }

  #relate(record: XmlRecord, owner: Draft, relation: RelationMap): void {
    const elements = relation.select(record.element);
    const parent = relation.usesHierarchy ? this.#ancestor(record, relation.target) : undefined;
    const join = (element: Element | undefined, other: string | null | undefined): void => {
      if (!other)
        throw new Problem("invalid_value", `<${relation.name}> does not say which ${relation.target.name} it means.`);
      const ends = { [relation.ends[0]]: owner.edit.id, [relation.ends[1]]: other };
      const id = getOrCreate(this.#relations, relationKey(relation.class, ends), this.#newId);
      const line = (element ?? record.element).line;
      const draft = getOrCreate(this.#drafts, id, () => ({
        line,
        edit: { id, class: relation.class, values: ends },
        records: [],
        owner,
      }));
      this.#write(draft, relation.properties, this.records.values(relation.properties, element));
    };
    if (parent) this.#tolerate(record, record.element, () => join(undefined, parent));
    const isParents = elements.length === 1 && owner.records.length === 1;
    for (const element of elements)
      this.#tolerate(record, element, () =>
        join(element, parent && isParents ? parent : (this.#target(relation.target, element) ?? parent)),
      );
  }

  #ancestor({ parent }: XmlRecord, target: ClassMap): string | undefined {
    if (!parent) return undefined;
    const edit = this.#draftOf.get(parent)?.edit;
    return this.model.isA(edit?.class ?? parent.map.class, target.class) ? edit?.id : this.#ancestor(parent, target);
  }

  /** Null for an element that names no object. */
  #target(map: ClassMap, element: Element): string | null {
    const identity = this.records.identity(map, element, true);
    const isEmpty = !identity.guid && Object.keys(identity.values).length === 0;
    const isKeyed = [map.guid ?? [], map.keys].flat(2).some(({ select }) => select(element).length > 0);
    if (isEmpty && !element.text && (isKeyed || element.attributes.size === 0)) return null;
    const id = this.#identities.find(map, identity);
    if (id === undefined)
      throw new Problem("not_found", `There is no ${describeIdentity(map, identity)}, stored or in this file.`);
    return id;
  }

  /** A validated value is stamped when it changes or has no stamp yet, so a second import writes nothing. */
  #write({ edit, line }: Draft, properties: PropertyMap[], values: ValueChanges): void {
    for (const name in values) {
      if (name in edit.values && edit.values[name] !== values[name])
        throw new Problem("invalid_value", `Line ${line} has the same object with another ${name}.`);
      edit.values[name] = values[name] ?? null;
    }
    const before = this.stored.get(edit.id)?.values ?? {};
    for (const { property, validates } of properties) {
      const whole = property.part?.of ?? property.name;
      const value = values[property.name] ?? null;
      if (!validates || value === null || !this.model.property(edit.class, whole).validated) continue;
      const [by = "", at = ""] = (["by", "at"] as const).map(
        (kind) => this.model.findPart(edit.class, whole, kind)?.name,
      );
      if (value !== before[property.name] || !(at in before))
        Object.assign(edit.values, { [by]: this.stamper.user, [at]: this.stamper.at });
    }
  }

  #tolerate(record: XmlRecord, { line }: Element, work: () => void): void {
    const problem = attempt(work);
    if (!(problem instanceof Problem)) return;
    const fault = problem instanceof LineProblem ? problem : new LineProblem(line, problem.message);
    const draft = this.#draftOf.get(record);
    if (draft) draft.isFaulty = true;
    this.faults.push(fault);
  }
}

function relationKey(className: string, values: Readonly<ValueChanges>): string {
  return `${className} ${values[FROM]} ${values[TO]}`;
}

/** A column that cannot be read fails each record in the same words. */
function isNew(error: ImportError, index: number, all: ImportError[]): boolean {
  return error.line !== all[index - 1]?.line || error.message !== all[index - 1]?.message;
}
