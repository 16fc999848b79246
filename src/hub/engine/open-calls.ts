/** A promise that knows whether anyone has asked for its result. */
class Call<T> implements Promise<T> {
  readonly [Symbol.toStringTag] = "Promise";
  isHeeded = false;

  constructor(readonly result: Promise<T>) {
    result.catch(() => {});
  }

  // biome-ignore lint/suspicious/noThenProperty: being awaited is what it has to notice
  then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isHeeded = true;
    return this.result.then(onValue, onError);
  }

  catch<B = never>(onError?: ((error: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.then(undefined, onError);
  }

  finally(onEnd?: (() => void) | null): Promise<T> {
    return this.then().finally(onEnd);
  }
}

/** A local step's calls to the database. A forgotten `await` must leave neither half a write nor an unheard failure. */
export class OpenCalls {
  readonly #calls: Call<unknown>[] = [];

  track<T>(result: Promise<T>): Promise<T> {
    const call = new Call(result);
    this.#calls.push(call);
    return call;
  }

  /** Waits for all of them, and throws the failure of one that the step did not await. */
  async settle(): Promise<void> {
    for (const { result, isHeeded } of this.#calls) await (isHeeded ? result.catch(() => {}) : result);
  }
}
