/** Makes calls in the order asked, and only so many in each interval. A call that is waiting is not added again. */
export class Pacer {
  readonly #waiting = new Set<() => void>();
  #made = 0;

  constructor(
    private readonly most: number,
    private readonly intervalMs: number,
  ) {}

  ask(call: () => void): void {
    this.#waiting.add(call);
    this.#makeCalls();
  }

  #makeCalls(): void {
    for (const call of this.#waiting) {
      if (this.#made === this.most) return;
      if (this.#made++ === 0) setTimeout(() => this.#beginInterval(), this.intervalMs).unref();
      this.#waiting.delete(call);
      call();
    }
  }

  #beginInterval(): void {
    this.#made = 0;
    this.#makeCalls();
  }
}
