/** Lets a few pieces of work run at a time, in the order asked. */
export class Turns {
  readonly #waiting = new Set<() => void>();
  #free: number;

  constructor(atOnce: number) {
    this.#free = atOnce;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    await this.#wait();
    return this.#use(work);
  }

  /** Undefined, without running it, if its turn has not come in time. */
  async runWithin<T>(patienceMs: number, work: () => Promise<T>): Promise<T | undefined> {
    return (await this.#wait(patienceMs)) ? this.#use(work) : undefined;
  }

  async #use<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#free++;
    }
  }

  async #wait(patienceMs?: number): Promise<boolean> {
    if (this.#free > 0) {
      this.#free--;
      return true;
    }
    return new Promise((resolve) => {
      const end = (hasTurn: boolean): void => {
        this.#waiting.delete(begin);
        clearTimeout(timer);
        resolve(hasTurn);
      };
      const begin = (): void => end(true);
      const timer = patienceMs === undefined ? undefined : setTimeout(end, patienceMs, false);
      this.#waiting.add(begin);
    });
  }
}
