/** Also the least time between two hints, so that a busy plant does not keep every device pulling. */
const LOOK_EVERY_MS = 500;

/**
 * Tells listeners of each topic whose mark has changed. The marks come from the database, so it sees every node's and
 * command's writes.
 */
export class News<Topic extends string> {
  readonly #listeners = new Set<(topic: Topic) => void>();
  #marks: Record<Topic, string> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly read: () => Promise<Record<Topic, string>>) {}

  /** Resolves once anything that is written from now on will be told. Gives the function that stops listening. */
  async listen(listener: (topic: Topic) => void): Promise<() => void> {
    if (!this.#marks) {
      const marks = await this.read();
      this.#marks ??= marks;
    }
    this.#listeners.add(listener);
    this.#timer ??= setTimeout(() => this.#look(), LOOK_EVERY_MS).unref();
    return () => this.#listeners.delete(listener);
  }

  async #look(): Promise<void> {
    const before = this.#marks;
    // A look that fails is made again, and the listeners' own requests report the cause.
    const marks = this.#listeners.size > 0 ? await this.read().catch(() => before) : undefined;
    this.#marks = marks;
    for (const topic in marks) {
      if (marks[topic as Topic] !== before?.[topic as Topic]) for (const tell of this.#listeners) tell(topic as Topic);
    }
    this.#timer = marks && setTimeout(() => this.#look(), LOOK_EVERY_MS).unref();
  }
}
