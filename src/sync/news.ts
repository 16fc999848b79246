import { readState } from "../repository/state.ts";
import type { Session } from "../store/session.ts";
import { lastPushId } from "./pushes.ts";

/** Also the least time between two hints, so that a busy plant does not keep every device pulling. */
const LOOK_EVERY_MS = 500;

export type Topic = "content" | "push";

/** Tells listeners that there is something to fetch. It asks the database, so it sees every node's and command's writes. */
export class News {
  readonly #listeners = new Set<(topic: Topic) => void>();
  #marks: Record<Topic, string> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly session: Session) {}

  /** Resolves once anything that is written from now on will be told. Gives the function that stops listening. */
  async listen(listener: (topic: Topic) => void): Promise<() => void> {
    if (!this.#marks) {
      const marks = await this.#read();
      this.#marks ??= marks;
    }
    this.#listeners.add(listener);
    this.#timer ??= setTimeout(() => this.#look(), LOOK_EVERY_MS).unref();
    return () => this.#listeners.delete(listener);
  }

  async #look(): Promise<void> {
    const before = this.#marks;
    // A look that fails is made again, and the devices' own requests report the cause.
    const marks = this.#listeners.size > 0 ? await this.#read().catch(() => before) : undefined;
    this.#marks = marks;
    for (const topic of ["push", "content"] as const) {
      if (marks?.[topic] !== before?.[topic]) for (const listener of this.#listeners) listener(topic);
    }
    this.#timer = marks && setTimeout(() => this.#look(), LOOK_EVERY_MS).unref();
  }

  async #read(): Promise<Record<Topic, string>> {
    const { epoch, scope_version, release, change } = await readState(this.session);
    return { content: [epoch, scope_version, release, change].join(), push: String(await lastPushId(this.session)) };
  }
}
