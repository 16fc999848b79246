import { Mutex } from "../../../base/mutex.ts";
import { messageOf, Problem } from "../../../base/problem.ts";
import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import { CommunicationError } from "../../errors.ts";
import type { DriverConnection } from "../driver.ts";
import { throwAsUnsent } from "./errors.ts";
import { type CallOptions, type Limits, within } from "./limits.ts";
import { type Callable, checkFunctionName, type Repository } from "./repository.ts";

export interface LeaseTerms extends Omit<Limits, "what"> {
  repository: Repository;
  /** Where another destination does the look-ups. */
  lookUp: ((name: string, options: CallOptions) => Promise<FunctionDescription>) | undefined;
  trace(text: string): void;
}

/** A connection while one caller has it. Requests take turns, and a lost connection is never replaced. */
export class Lease {
  /** Whether a function has run, and may have left something in the ABAP context. */
  hasContext = false;
  /** An answer may still be on its way, which the next request would take for its own. */
  isLost = false;
  readonly #turn = new Mutex();
  #hasEnded = false;

  constructor(
    readonly connection: DriverConnection,
    private readonly terms: LeaseTerms,
  ) {}

  /** Keeps the order of calls that are not awaited one by one, although some need a look-up and some do not. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (!this.#hasEnded) return this.#turn.run(work);
    return Promise.reject(new Problem("wrong_status", "The session has ended. Await its calls inside it."));
  }

  end(): Promise<void> {
    this.#hasEnded = true;
    return this.#turn.run(async () => {});
  }

  async call(callable: Callable, input: AbapRecord, options?: CallOptions): Promise<AbapRecord> {
    const description = await this.describe(callable, options);
    this.hasContext = true;
    return this.request(`The call of ${description.name}`, options, (signal) =>
      this.connection.call(description, input, signal),
    );
  }

  /** On this very connection, since the pool may have no other. */
  async describe(callable: Callable, options?: CallOptions): Promise<FunctionDescription> {
    if (typeof callable !== "string") return callable;
    const name = checkFunctionName(callable);
    const { repository, lookUp } = this.terms;
    const limits = this.#limits(`The look-up of ${name}`, options);
    return within(limits, (signal) =>
      repository.load(name, () => (lookUp ? lookUp(name, { signal }) : this.lookUp(name, { ...options, signal }))),
    ).catch(throwAsUnsent);
  }

  lookUp(name: string, options?: CallOptions): Promise<FunctionDescription> {
    return this.request(`The look-up of ${name}`, options, (signal) => this.connection.describe(name, signal));
  }

  async request<T>(
    what: string,
    options: CallOptions | undefined,
    send: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const start = performance.now();
    const trace = (outcome: string): void =>
      this.terms.trace(`${what} ${outcome} after ${Math.round(performance.now() - start)} ms`);
    try {
      const result = await within(this.#limits(what, options), (signal) => {
        if (this.isLost || !this.connection.isOpen) {
          throw new CommunicationError(`${what} was not sent: the session has lost its connection and context.`, false);
        }
        signal.addEventListener("abort", () => {
          this.isLost = true;
        });
        return send(signal);
      });
      trace("ended");
      return result;
    } catch (error) {
      // Its message may quote a value, and a function's values may be passwords.
      trace(`failed with ${error instanceof Error ? error.name : messageOf(error)}`);
      throw error;
    }
  }

  #limits(what: string, options: CallOptions = {}): Limits {
    return { what, signals: [...this.terms.signals, options.signal], timeout: options.timeout ?? this.terms.timeout };
  }
}
