import { IntList, NONE } from "../bulk/int-list.ts";
import type { Node } from "../import/key-index.ts";
import type { RecordHead } from "./records.ts";

/** Where each object stands in the file. A view's export has it once under each of its parents. */
export class Placements {
  /** These five are by record. */
  readonly #parents = new IntList();
  readonly #maps = new IntList();
  readonly #lines = new IntList();
  readonly #nodes = new IntList();
  readonly #earlier = new IntList();
  /** These two are by node. */
  readonly #latest = new IntList();
  readonly #unfinished = new IntList();

  note({ number, parent, map, line }: RecordHead): void {
    this.#parents.set(number, parent);
    this.#maps.set(number, map);
    this.#lines.set(number, line);
  }

  /** The line of another record of this object under the same parent. */
  twinOf({ parent }: RecordHead, node: Node): number | undefined {
    for (let other = this.#latest.at(node); other !== NONE; other = this.#earlier.at(other))
      if (this.#parents.at(other) === parent) return this.#lines.at(other);
    return undefined;
  }

  assign({ number }: RecordHead, node: Node): void {
    this.#nodes.set(number, node);
    this.#earlier.set(number, this.#latest.at(node));
    this.#latest.set(node, number);
    this.#unfinished.set(node, Math.max(0, this.#unfinished.at(node)) + 1);
  }

  /** `NONE` for a record whose object could not be found. */
  nodeOf({ number }: RecordHead): Node {
    return this.#nodes.at(number);
  }

  standsOnce(node: Node): boolean {
    return this.#earlier.at(this.#latest.at(node)) === NONE;
  }

  finishRecordOf(node: Node): void {
    this.#unfinished.set(node, this.#unfinished.at(node) - 1);
  }

  hasRecordsLeft(node: Node): boolean {
    return this.#unfinished.at(node) > 0;
  }

  /** The enclosing records, nearest first. */
  *above({ parent }: RecordHead): Generator<{ node: Node; map: number }> {
    for (let record = parent; record !== NONE; record = this.#parents.at(record))
      yield { node: this.#nodes.at(record), map: this.#maps.at(record) };
  }
}
