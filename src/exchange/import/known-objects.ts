import { setImmediate as pause } from "node:timers/promises";
import { chunks, getOrCreate } from "../../base/collections.ts";
import type { ValueChanges } from "../../content/edits.ts";
import type { ContentObject } from "../../content/objects.ts";
import type { Value } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { objectPages, objectsWithAny, readObjects } from "../../repository/object-rows.ts";
import { type Session, storableText } from "../../store/session.ts";
import { IntList, NONE } from "../bulk/int-list.ts";
import { BATCH_SIZE } from "../bulk/spool.ts";
import { TextTable } from "../bulk/text-table.ts";
import { idSequence } from "./ids.ts";
import { KeyIndex, type Node } from "./key-index.ts";

export interface SoughtValue {
  className: string;
  property: string;
  value: Value;
}

/** What an import remembers of every object that it may meet, stored or new: its id, its class and its keys. */
export class KnownObjects {
  readonly #ids = new TextTable();
  readonly #classNames: string[];
  readonly #classes = new IntList();
  readonly #stored = new IntList();
  readonly #indexes = new Map<string, KeyIndex>();
  readonly #indexesByClass = new Map<string, KeyIndex[]>();
  /** Stored objects to which the file gives a part of some key. */
  readonly #partlyKeyed = new Map<Node, ValueChanges>();
  readonly #newId = idSequence();

  constructor(
    readonly session: Session,
    readonly model: Model,
  ) {
    this.#classNames = model.definition.classes.map(({ name }) => name);
  }

  /** Every index must be asked for before `scan`. */
  index(className: string, properties: string[]): KeyIndex {
    return getOrCreate(this.#indexes, `${className} ${properties}`, () => new KeyIndex(className, properties));
  }

  indexesOf(className: string): KeyIndex[] {
    return getOrCreate(this.#indexesByClass, className, () =>
      [...this.#indexes.values()].filter((index) => this.model.isA(className, index.className)),
    );
  }

  /** Takes in the stored objects of the indexed classes. */
  async scan(): Promise<void> {
    const classes = this.#classNames.filter((name) => this.indexesOf(name).length > 0);
    for await (const page of objectPages(this.session, classes, BATCH_SIZE)) {
      for (const object of page) this.#addStored(object);
      if (page.length === BATCH_SIZE) await pause();
    }
  }

  /** The same for just those that have one of these values, for an import that seeks no others. */
  async scanFor(sought: SoughtValue[]): Promise<void> {
    for (const name of this.#classNames) {
      const own = sought.filter(({ className }) => this.model.isA(name, className));
      if (own.length === 0) continue;
      const values = own.map(({ property, value }): [string, Value] => [property, value]);
      for (const object of await objectsWithAny(this.session, name, values)) this.#addStored(object);
    }
  }

  /** Takes in those of these objects that are stored, whatever their class. */
  async lookUp(ids: string[]): Promise<void> {
    const unknown = ids.filter((id) => this.nodeOf(id) === NONE).map(storableText);
    for (const object of await readObjects(this.session, unknown)) this.#addStored(object);
  }

  /** The stored ones among these, whole. */
  async *read(nodes: Node[]): AsyncGenerator<ContentObject[]> {
    const ids = nodes.filter((node) => this.isStored(node)).map((node) => this.idOf(node));
    for (const some of chunks(ids, BATCH_SIZE)) yield await readObjects(this.session, some);
  }

  create(className: string, id = this.#newId()): Node {
    const node = this.#ids.add(id);
    this.#classes.set(node, this.#classNames.indexOf(className));
    return node;
  }

  /** Makes an object findable by the values that the file gives it, as well as by those that it had. */
  learn(node: Node, values: ValueChanges): void {
    for (const index of this.indexesOf(this.classOf(node))) {
      if (!this.isStored(node) || index.properties.every((name) => name in values)) index.add(node, values);
      else if (index.properties.some((name) => name in values)) this.#partlyKeyed.set(node, values);
    }
  }

  /** Ends a batch of `learn`, by reading the other parts of keys that were given in part. */
  async completeKeys(): Promise<void> {
    for await (const objects of this.read([...this.#partlyKeyed.keys()])) {
      for (const { id, class: className, values } of objects) {
        const node = this.nodeOf(id);
        for (const index of this.indexesOf(className)) index.add(node, { ...values, ...this.#partlyKeyed.get(node) });
      }
    }
    this.#partlyKeyed.clear();
  }

  /** `NONE` for an unknown id. */
  nodeOf(id: string): Node {
    return this.#ids.find(id);
  }

  idOf(node: Node): string {
    return this.#ids.textOf(node);
  }

  classOf(node: Node): string {
    return this.#classNames[this.#classes.at(node)] ?? "";
  }

  isStored(node: Node): boolean {
    return this.#stored.at(node) !== NONE;
  }

  #addStored({ id, class: className, values }: ContentObject): void {
    const node = this.create(className, id);
    this.#stored.set(node, 1);
    for (const index of this.indexesOf(className)) index.add(node, values);
  }
}
