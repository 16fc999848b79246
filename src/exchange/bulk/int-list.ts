export const NONE = -1;

/** Whole numbers by position, outside the heap. A position that was never set has `NONE`. */
export class IntList {
  /** Each is stored one higher, since new memory is zero. */
  #items = new Int32Array(16);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  at(position: number): number {
    return (this.#items[position] ?? 0) - 1;
  }

  set(position: number, value: number): void {
    if (position >= this.#items.length) {
      const larger = new Int32Array(Math.max(2 * this.#items.length, position + 1));
      larger.set(this.#items);
      this.#items = larger;
    }
    this.#items[position] = value + 1;
    if (position >= this.#length) this.#length = position + 1;
  }

  push(value: number): void {
    this.set(this.#length, value);
  }
}
