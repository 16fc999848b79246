import { randomInt } from "node:crypto";
import { IntList, NONE } from "./int-list.ts";

/**
 * Numbers distinct texts from 0, in the order in which they come. It stands in for a Map, whose million keys would
 * make the collector keep several times their size.
 */
export class TextTable {
  readonly #seed = randomInt(2 ** 31);
  #bytes = Buffer.allocUnsafe(256);
  #used = 0;
  readonly #ends = new IntList();
  /** Pairs of a hash and its text's number plus one, in open addressing. */
  #slots = new Int32Array(32);

  get size(): number {
    return this.#ends.length;
  }

  textOf(number: number): string {
    return this.#bytes.toString("utf8", this.#startOf(number), this.#ends.at(number));
  }

  /** `NONE` for a text that was never added. */
  find(text: string): number {
    return this.#look(text, false);
  }

  add(text: string): number {
    if (4 * this.size >= this.#slots.length) this.#spread();
    return this.#look(text, true);
  }

  /** The text is written behind the last one, where it stays only if it is added. */
  #look(text: string, adds: boolean): number {
    const start = this.#used;
    const end = this.#writeBehind(text);
    const bytes = this.#bytes;
    let hash = this.#seed;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] ?? 0), 0x01000193);
    hash ^= hash >>> 15;

    const slots = this.#slots;
    for (let slot = (2 * hash) & (slots.length - 1); ; slot = (slot + 2) & (slots.length - 1)) {
      const number = (slots[slot + 1] ?? 0) - 1;
      if (number !== NONE) {
        if (slots[slot] === hash && this.#holds(number, start, end)) return number;
        continue;
      }
      if (!adds) return NONE;
      this.#ends.push(end);
      this.#used = end;
      slots[slot] = hash;
      slots[slot + 1] = this.size;
      return this.size - 1;
    }
  }

  #writeBehind(text: string): number {
    const room = this.#used + 3 * text.length;
    if (room > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(2 * room);
      this.#bytes.copy(larger, 0, 0, this.#used);
      this.#bytes = larger;
    }
    return this.#used + this.#bytes.write(text, this.#used);
  }

  #holds(number: number, start: number, end: number): boolean {
    const [bytes, own] = [this.#bytes, this.#startOf(number)];
    if (this.#ends.at(number) - own !== end - start) return false;
    for (let at = start; at < end; at++) if (bytes[at] !== bytes[own + at - start]) return false;
    return true;
  }

  #startOf(number: number): number {
    return number === 0 ? 0 : this.#ends.at(number - 1);
  }

  #spread(): void {
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (2 * (old[from] ?? 0)) & (slots.length - 1);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from] ?? 0;
      slots[slot + 1] = old[from + 1] ?? 0;
    }
    this.#slots = slots;
  }
}
