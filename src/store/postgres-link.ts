import type { Socket } from "node:net";
import type pg from "pg";
import { codeOf, messageOf } from "../base/problem.ts";
import { DatabaseUnavailable } from "./engine.ts";

/** With these PostgreSQL ends the session: a shutdown, a crash, or `pg_terminate_backend`. */
const FAREWELL = /^57P0/;

/** One connection to PostgreSQL, and how long it has been silent. Silence is counted in beats of the `Watch`. */
export class Link {
  /** Beats since the last byte came. */
  quiet = 0;
  /** Beats that a statement has gone without a sign that the database is working on it. */
  doubts = 0;
  #loss: unknown;
  #running = 0;
  #bytesRead = 0;

  constructor(
    readonly client: pg.Client,
    readonly name: string,
  ) {
    // A broken connection also fails the statement that uses it, which is where it is reported.
    client.on("error", (error) => {
      this.#loss ??= error;
    });
  }

  get isLost(): boolean {
    return this.#loss !== undefined;
  }

  /** Tells a connection that is gone apart from a statement that is wrong. */
  async run<T>(statement: () => Promise<T>): Promise<T> {
    this.#running++;
    try {
      return await statement();
    } catch (error) {
      if (FAREWELL.test(codeOf(error) ?? "")) this.#loss ??= error;
      if (!this.isLost) throw error;
      const reason = messageOf(this.#loss).replace(/\.$/, "");
      throw new DatabaseUnavailable(`The connection to PostgreSQL was lost (${reason}).`, { cause: error });
    } finally {
      this.#running--;
      this.doubts = 0;
    }
  }

  beat(): void {
    const { bytesRead, writableEnded } = this.#socket;
    const hasHeard = bytesRead !== this.#bytesRead;
    this.#bytesRead = bytesRead;
    this.quiet = hasHeard ? 0 : this.quiet + 1;
    this.doubts = hasHeard || this.#running === 0 ? 0 : this.doubts + 1;
    // Its goodbye has had no answer.
    if (writableEnded) this.#socket.destroy();
  }

  drop(reason: string): void {
    this.#socket.destroy(new Error(reason));
  }

  /** Says goodbye, and waits for no answer. */
  close(): void {
    this.#loss ??= new Error("closed");
    void this.client.end();
    this.#socket.destroySoon();
  }

  get #socket(): Socket {
    return this.client.connection.stream as Socket;
  }
}
