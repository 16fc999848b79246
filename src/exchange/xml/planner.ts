import { attempt, Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import type { ValueChanges } from "../../content/edits.ts";
import { NONE } from "../bulk/int-list.ts";
import type { Node } from "../import/key-index.ts";
import type { KnownObjects } from "../import/known-objects.ts";
import type { ImportPlan } from "../import/plan.ts";
import { LineProblem } from "../table/table.ts";
import { Drafts, type XmlDraft } from "./drafts.ts";
import { describeIdentity, Identities, type Identity } from "./identities.ts";
import type { ClassMap, RelationMap, XmlMapping } from "./mapping.ts";
import { Placements } from "./placements.ts";
import type { Pointer, RecordBody, RecordHead, Records, Texts } from "./records.ts";
import { RecordValues } from "./values.ts";

/** Matches a file's records to objects. Every record gets its object first, so that a link may point ahead in the file. */
export class XmlPlanner {
  readonly #known: KnownObjects;
  readonly #identities: Identities;
  readonly #values: RecordValues;
  readonly #placements = new Placements();
  readonly #drafts: Drafts;
  /** The lines at which a new Guid comes with the key of another object. */
  readonly #doubles: number[] = [];

  constructor(
    private readonly mapping: XmlMapping,
    private readonly records: Records,
    private readonly plan: ImportPlan,
    user: string,
  ) {
    this.#known = plan.known;
    this.#identities = new Identities(plan.known, mapping.classes);
    this.#values = new RecordValues(records.surveys, mapping.spelling);
    this.#drafts = new Drafts(plan, this.#placements, user);
  }

  async draftAll(onProgress?: (share: number) => void): Promise<void> {
    const { records, plan } = this;
    for (const { line, message } of records.faults) plan.fault(line, message);
    await this.#known.scan();
    for await (const batch of records.heads.batches()) {
      // A Guid may be that of an object of any class.
      await this.#known.lookUp(batch.flatMap(({ guid }) => guid ?? []));
      for (const record of batch) this.#tolerate(undefined, record.line, () => this.#identify(record));
      await this.#known.completeKeys();
    }
    const bodies = records.bodies.batches();
    for await (const heads of records.heads.batches(onProgress)) {
      const batch: RecordBody[] = (await bodies.next()).value;
      for (const [index, record] of heads.entries()) this.#draft(record, batch[index] ?? [[], [], [], []]);
      await this.#drafts.handOver();
    }
    const [first] = this.#doubles;
    if (first !== undefined) {
      plan.notices.push(
        `The file has ${count(this.#doubles.length, "new Guid")} with the key of another object, first in line ${first}. ` +
          "A Guid decides alone, so each makes an object of its own.",
      );
    }
  }

  #identify(record: RecordHead): void {
    const known = this.#known;
    const map = this.#mapAt(record.map);
    this.#placements.note(record);
    const identity = this.#values.identity(map, record);
    const found = this.#identities.find(map, identity);
    if (found === undefined && identity.guid && this.#identities.matching(map, identity.values)?.length)
      this.#doubles.push(record.line);
    const node = found ?? known.create(map.class, identity.guid);
    if (!known.model.isA(known.classOf(node), map.class))
      throw new Problem(
        "invalid_value",
        `The object ${known.idOf(node)} is a ${known.classOf(node)}, not a ${map.class}.`,
      );
    const twin = this.#placements.twinOf(record, node);
    if (twin !== undefined)
      throw new Problem("invalid_value", `Line ${twin} already has the ${describeIdentity(map, identity)}.`);
    this.#placements.assign(record, node);
    known.learn(node, valuesOf(map, identity));
  }

  #draft(record: RecordHead, [texts, references, relations, traits]: RecordBody): void {
    const node = this.#placements.nodeOf(record);
    if (node === NONE) return;
    const [map, drafts] = [this.#mapAt(record.map), this.#drafts];
    const draft = drafts.of(node, record.line, [node]);
    this.#tolerate(draft, record.line, () => {
      drafts.write(draft, valuesOf(map, this.#values.identity(map, record)));
      drafts.write(draft, this.#values.values(map.properties, texts), map.properties);
      if (traits.length > 0) draft.edit.traits = { ...draft.edit.traits, ...this.#values.traits(traits) };
    });
    for (const [index, { property, target, usesHierarchy }] of map.references.entries()) {
      const given = references[index] ?? undefined;
      // The parent goes before the key, but an object that stands under several cannot mean them all.
      const takesParent = usesHierarchy && (!given || (!given.insists && this.#placements.standsOnce(node)));
      const parent = takesParent ? this.#ancestor(record, target) : undefined;
      this.#tolerate(draft, (given ?? record).line, () => {
        const other = parent ?? (given && this.#target(target, given));
        if (other !== undefined)
          drafts.write(draft, { [property.name]: other === null ? null : this.#known.idOf(other) });
      });
    }
    for (const [index, relation] of map.relations.entries())
      this.#relate(record, draft, relation, relations[index] ?? []);
    drafts.finishRecordOf(draft);
  }

  #relate(record: RecordHead, owner: XmlDraft, relation: RelationMap, elements: [Pointer, Texts][]): void {
    const parent = relation.usesHierarchy ? this.#ancestor(record, relation.target) : undefined;
    const join = (line: number, texts: Texts, other: Node | undefined): void => {
      if (other === undefined)
        throw new Problem("invalid_value", `<${relation.name}> does not say which ${relation.target.name} it means.`);
      const ends = { [relation.ends[0]]: owner.edit.id, [relation.ends[1]]: this.#known.idOf(other) };
      const sources: [Node, ...Node[]] = this.#isMappedFromBothEnds(relation) ? [owner.node, other] : [owner.node];
      const draft = this.#drafts.of(this.#identities.relation(relation.class, ends), line, sources);
      this.#drafts.write(draft, ends);
      this.#drafts.write(draft, this.#values.values(relation.properties, texts), relation.properties);
    };
    if (parent !== undefined) this.#tolerate(owner, record.line, () => join(record.line, [], parent));
    const isParents = parent !== undefined && elements.length === 1 && this.#placements.standsOnce(owner.node);
    for (const [pointer, texts] of elements) {
      this.#tolerate(owner, pointer.line, () =>
        join(
          pointer.line,
          texts,
          isParents && !pointer.insists ? parent : (this.#target(relation.target, pointer) ?? parent),
        ),
      );
    }
  }

  #isMappedFromBothEnds({ class: className, ends }: RelationMap): boolean {
    return this.mapping.classes.some(({ relations }) =>
      relations.some((other) => other.class === className && other.ends[0] === ends[1]),
    );
  }

  #ancestor(record: RecordHead, target: ClassMap): Node | undefined {
    for (const { node, map } of this.#placements.above(record)) {
      const className = node === NONE ? this.#mapAt(map).class : this.#known.classOf(node);
      if (this.#known.model.isA(className, target.class)) return node === NONE ? undefined : node;
    }
    return undefined;
  }

  /** Null for an element that names no object. */
  #target(map: ClassMap, pointer: Pointer): Node | null {
    const identity = this.#values.identity(map, pointer);
    if (pointer.mayBeEmpty && !identity.guid && Object.keys(identity.values).length === 0) return null;
    const node = this.#identities.find(map, identity);
    if (node === undefined)
      throw new Problem("not_found", `There is no ${describeIdentity(map, identity)}, stored or in this file.`);
    return node;
  }

  #mapAt(position: number): ClassMap {
    const map = this.mapping.classes[position];
    if (!map) throw new Error(`A record names the class mapping ${position}, which there is not.`);
    return map;
  }

  #tolerate(draft: XmlDraft | undefined, line: number, work: () => void): void {
    const problem = attempt(work);
    if (!(problem instanceof Problem)) return;
    if (draft) draft.isFaulty = true;
    this.plan.fault(problem instanceof LineProblem ? problem.line : line, problem.message);
  }
}

function valuesOf({ guid: source }: ClassMap, { guid, values }: Identity): ValueChanges {
  return source?.property && guid ? { ...values, [source.property.name]: guid } : values;
}
