/** Lets a limited number go ahead, and the others follow in the order in which they came. */
export class Permits {
  readonly #waiters = new Set<() => void>();
  #taken = 0;
  #limit: number;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get taken(): number {
    return this.#taken;
  }

  get waiting(): number {
    return this.#waiters.size;
  }

  tryTake(): boolean {
    if (this.#taken >= this.#limit) return false;
    this.#taken++;
    return true;
  }

  /** For when `tryTake` has failed. */
  wait(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiters.add(resolve);
      signal.addEventListener("abort", () => {
        this.#waiters.delete(resolve);
        reject(signal.reason);
      });
    });
  }

  giveBack(): void {
    this.#taken--;
    this.#admit();
  }

  resize(limit: number): void {
    this.#limit = limit;
    this.#admit();
  }

  #admit(): void {
    for (const waiter of this.#waiters) {
      if (!this.tryTake()) return;
      this.#waiters.delete(waiter);
      waiter();
    }
  }
}
