import { setMaxListeners } from "node:events";
import { hostname } from "node:os";
import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import { rulesOf } from "../config/destination-options.ts";
import { checkParameters, type ParameterInput } from "../config/parameters.ts";
import type { Configurable, ShutdownOptions } from "../config/registry.ts";
import { withoutSecrets } from "../config/secrets.ts";
import type { ConnectionAttributes, LogonParameters, RfcDriver } from "../driver.ts";
import { CancelledError } from "./errors.ts";
import { Lease } from "./lease.ts";
import { type CallOptions, within } from "./limits.ts";
import { Pool, type PoolLoad } from "./pool.ts";
import { type Callable, Repository } from "./repository.ts";
import { type RfcSession, type RfcTransaction, runSession, runTransaction } from "./session.ts";
import { type Settings, settingsOf } from "./settings.ts";
import { RfcUnit, type UnitOptions } from "./unit.ts";

/** A change of one of these may lead to other functions, or to other texts for them. */
const SYSTEM_OPTIONS = ["ashost", "sysnr", "gwhost", "gwserv", "mshost", "msserv", "sysid", "saprouter", "lang"];

export interface DestinationAttributes extends ConnectionAttributes {
  destination: string;
  /** This machine. */
  host: string;
  trace: boolean;
}

export interface DestinationSurroundings {
  driver: RfcDriver;
  /** Finds the one that `repository_destination` names. */
  find(name: string): Promise<RfcDestination>;
  trace(line: string): void;
}

/** One system under one logon, with a pool of connections to it. */
export class RfcDestination implements Configurable, RfcSession {
  readonly repository = new Repository((name, options) => this.#describe(name, options));
  readonly #surroundings: DestinationSurroundings;
  readonly #pool: Pool;
  readonly #running = new Set<Promise<unknown>>();
  readonly #stop = new AbortController();
  #parameters: LogonParameters;
  #settings: Settings;
  #attributes: ConnectionAttributes | undefined;
  #isShutDown = false;

  constructor(
    readonly name: string,
    parameters: LogonParameters,
    surroundings: DestinationSurroundings,
  ) {
    this.#surroundings = surroundings;
    this.#parameters = parameters;
    this.#settings = settingsOf(parameters);
    this.#pool = new Pool(name, surroundings.driver, this.#settings, this.#trace);
    setMaxListeners(0, this.#stop.signal);
  }

  /** A copy, without passwords and tickets. */
  get parameters(): Record<string, string> {
    return withoutSecrets(this.#parameters);
  }

  /** Those of the connection that was used last. Undefined before the first logon, which `ping` brings about. */
  get attributes(): DestinationAttributes | undefined {
    return this.#attributes && this.#withOwn(this.#attributes);
  }

  get load(): PoolLoad & { limit: number } {
    return { ...this.#pool.load, limit: this.#settings.poolSize };
  }

  get isShutDown(): boolean {
    return this.#isShutDown;
  }

  /** Changes the options given, such as `pool_size` or `passwd`. Calls under way finish as they began. */
  configure(changes: ParameterInput): void {
    this.reconfigure(checkParameters(rulesOf(this.#surroundings.driver), this.#parameters, changes));
  }

  /** Replaces all parameters by ones that are already checked. */
  reconfigure(parameters: LogonParameters): void {
    if (SYSTEM_OPTIONS.some((name) => parameters[name] !== this.#parameters[name])) this.repository.clear();
    this.#parameters = parameters;
    this.#settings = settingsOf(parameters);
    this.#pool.reconfigure(this.#settings);
  }

  describe(name: string, options?: CallOptions): Promise<FunctionDescription> {
    return this.repository.describe(name, options);
  }

  /** One call in a context of its own. A BAPI that writes needs `transaction`. */
  call<Input = AbapRecord, Output = AbapRecord>(
    name: Callable<Input, Output>,
    input?: NoInfer<Input>,
    options: CallOptions = {},
  ): Promise<Output> {
    return this.#borrow(options, (lease) => lease.call(name as Callable, input ?? {})) as Promise<Output>;
  }

  ping(options: CallOptions = {}): Promise<DestinationAttributes> {
    return this.#borrow(options, async (lease) => {
      await lease.request(`The ping of ${this.name}`, options, (signal) => lease.connection.ping(signal));
      return this.#withOwn(lease.connection.attributes);
    });
  }

  /** Keeps one connection for the work. Its context is dropped afterwards, with all that was not committed. */
  session<T>(work: (session: RfcSession) => Promise<T>, options: CallOptions = {}): Promise<T> {
    return this.#borrow(options, (lease) => runSession(lease, work));
  }

  /** A session that ends in BAPI_TRANSACTION_COMMIT if the work resolves, and else in BAPI_TRANSACTION_ROLLBACK. */
  transaction<T>(work: (transaction: RfcTransaction) => Promise<T>, options: CallOptions = {}): Promise<T> {
    return this.#borrow(options, (lease) => runTransaction(lease, work));
  }

  createUnit(options: UnitOptions = {}): RfcUnit {
    return new RfcUnit((limits, work) => this.#borrow(limits, work), options);
  }

  /** Takes no more work, and closes every connection once the work that it has taken has ended or been aborted. */
  async shutdown({ force }: ShutdownOptions = {}): Promise<void> {
    this.#isShutDown = true;
    if (force) this.#stop.abort();
    await Promise.allSettled(this.#running);
    await this.#pool.closeIdle();
  }

  readonly #trace = (text: string): void => {
    if (this.#settings.trace) this.#surroundings.trace(`RFC ${this.name}: ${text}`);
  };

  #withOwn(attributes: ConnectionAttributes): DestinationAttributes {
    return { destination: this.name, host: hostname(), trace: this.#settings.trace, ...attributes };
  }

  #describe(name: string, options: CallOptions): Promise<FunctionDescription> {
    const lookUp = this.#lookUpElsewhere();
    if (lookUp) return this.repository.load(name, () => lookUp(name, options));
    return this.#borrow(options, (lease) => lease.describe(name));
  }

  #lookUpElsewhere(): ((name: string, options: CallOptions) => Promise<FunctionDescription>) | undefined {
    const other = this.#settings.repositoryDestination;
    if (other === undefined || other === this.name) return undefined;
    return async (name, options) =>
      (await this.#surroundings.find(other)).#borrow(options, (lease) => lease.lookUp(name));
  }

  #borrow<T>(options: CallOptions, work: (lease: Lease) => Promise<T>): Promise<T> {
    if (this.#isShutDown)
      return Promise.reject(new CancelledError(`The destination ${this.name} is shut down.`, false));
    const lent = this.#lend(options, work);
    this.#running.add(lent);
    return lent.finally(() => this.#running.delete(lent)).then(({ result }) => result);
  }

  /** Resolves when the connection is back. After a cancellation that is at once, whatever else the work is busy with. */
  async #lend<T>(options: CallOptions, work: (lease: Lease) => Promise<T>): Promise<{ result: Promise<T> }> {
    const signals = [this.#stop.signal, options.signal];
    const connection = await this.#pool.acquire(signals, options.onWait);
    this.#attributes = connection.attributes;
    const lease = new Lease(connection, {
      signals,
      timeout: options.timeout ?? this.#settings.callTimeout,
      repository: this.repository,
      lookUp: this.#lookUpElsewhere(),
      trace: this.#trace,
    });
    const result = Promise.resolve(lease)
      .then(work)
      .finally(() => lease.end());
    const ended = Promise.allSettled([result]);
    await within({ what: "The work", signals, timeout: 0 }, () => ended).catch(() => {
      lease.isLost = true;
    });
    if (lease.isLost) await this.#pool.discard(connection);
    else await this.#pool.release(connection, lease.hasContext, this.#stop.signal);
    return { result };
  }
}
