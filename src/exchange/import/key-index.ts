import { getOrCreate } from "../../base/collections.ts";
import type { ValueChanges } from "../../content/edits.ts";
import { IntList, NONE } from "../bulk/int-list.ts";
import { TextTable } from "../bulk/text-table.ts";

/** An object's number within one import. */
export type Node = number;

/** The objects of a class by the values of some properties. */
export class KeyIndex {
  readonly #keys = new TextTable();
  /** These two are by key. Few keys have more than one object. */
  readonly #first = new IntList();
  readonly #others = new Map<number, Set<Node>>();

  constructor(
    readonly className: string,
    readonly properties: readonly string[],
  ) {}

  add(node: Node, values: Readonly<ValueChanges>): void {
    if (this.properties.every((name) => (values[name] ?? null) === null)) return;
    const key = this.#keys.add(this.#signature(values));
    const first = this.#first.at(key);
    if (first === NONE) this.#first.set(key, node);
    else if (first !== node) getOrCreate(this.#others, key, () => new Set()).add(node);
  }

  find(values: Readonly<ValueChanges>): Node[] {
    const key = this.#keys.find(this.#signature(values));
    if (key === NONE) return [];
    const others = this.#others.get(key);
    return others ? [this.#first.at(key), ...others] : [this.#first.at(key)];
  }

  #signature(values: Readonly<ValueChanges>): string {
    let signature = "";
    for (const name of this.properties) signature += `${JSON.stringify(values[name] ?? null)},`;
    return signature;
  }
}
