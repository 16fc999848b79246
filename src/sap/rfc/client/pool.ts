import { isDeepStrictEqual } from "node:util";
import { count } from "../../../base/words.ts";
import { SapError } from "../../errors.ts";
import type { DriverConnection, LogonParameters, RfcDriver } from "../driver.ts";
import { CancelledError, ResourceFailure, TimeoutError, throwAsUnsent } from "./errors.ts";
import { type CallOptions, type Limits, within } from "./limits.ts";
import { Permits } from "./permits.ts";
import type { Settings } from "./settings.ts";

/** A firewall drops a quiet connection without a word. A ping finds that out before a call's outcome depends on it. */
const TRUSTED_IDLE_MS = 10_000;
const CHECK_TIMEOUT_MS = 5000;

export interface PoolLoad {
  busy: number;
  idle: number;
  waiting: number;
}

interface Idle {
  connection: DriverConnection;
  since: number;
  timer: NodeJS.Timeout;
}

type Signals = Limits["signals"];

/** The connections of one destination. A permit stands for one that is in use, or about to be. */
export class Pool {
  readonly #permits: Permits;
  readonly #logons = new WeakMap<DriverConnection, LogonParameters>();
  /** The most recently used comes last and is taken first, so that a surplus runs into its idle time. */
  #idle: Idle[] = [];
  #settings: Settings;
  /** The parameters of the last logon, if it succeeded. */
  #proven: LogonParameters | undefined;
  #trial: (() => Promise<unknown>) | undefined;

  constructor(
    private readonly name: string,
    private readonly driver: RfcDriver,
    settings: Settings,
    private readonly trace: (text: string) => void,
  ) {
    this.#settings = settings;
    this.#permits = new Permits(settings.poolSize);
  }

  get load(): PoolLoad {
    return { busy: this.#permits.taken, idle: this.#idle.length, waiting: this.#permits.waiting };
  }

  /** Connections under an earlier logon finish their work, and are then closed. */
  reconfigure(settings: Settings): void {
    const isSameLogon = isDeepStrictEqual(settings.logon, this.#settings.logon);
    this.#settings = isSameLogon ? { ...settings, logon: this.#settings.logon } : settings;
    for (const { connection, timer, since } of this.#idle.splice(0)) {
      clearTimeout(timer);
      void this.#keep(connection, this.#permits.taken, since);
    }
    this.#permits.resize(settings.poolSize);
  }

  async acquire(signals: Signals, onWait: CallOptions["onWait"]): Promise<DriverConnection> {
    if (!this.#permits.tryTake()) await this.#wait(signals, onWait);
    try {
      return (await this.#reuse(signals)) ?? (await this.#logOn(signals));
    } catch (error) {
      this.#permits.giveBack();
      return throwAsUnsent(error);
    }
  }

  /** The next user must find no lock and no uncommitted work of this one's. */
  async release(connection: DriverConnection, hasContext: boolean, stop: AbortSignal): Promise<void> {
    const needsReset = hasContext && connection.isOpen && connection.isStateful;
    if (!needsReset || (await this.#passes([stop], (signal) => connection.reset(signal)))) {
      await this.#keep(connection, this.#permits.taken - 1);
    } else await this.#close(connection);
    this.#permits.giveBack();
  }

  async discard(connection: DriverConnection): Promise<void> {
    await this.#close(connection);
    this.#permits.giveBack();
  }

  async closeIdle(): Promise<void> {
    const idle = this.#idle.splice(0);
    for (const { timer } of idle) clearTimeout(timer);
    await Promise.all(idle.map(({ connection }) => this.#close(connection)));
  }

  async #wait(signals: Signals, onWait: CallOptions["onWait"]): Promise<void> {
    const { poolWait, poolSize } = this.#settings;
    const exhausted = (): Error =>
      new ResourceFailure(`${this.name} has ${count(poolSize, "connection")}, and none came free. Raise "pool_size".`);
    if (poolWait === 0) throw exhausted();
    let seconds = 0;
    const reminder = setInterval(() => {
      this.trace(`has waited ${++seconds} s for a free connection`);
      onWait?.(seconds);
    }, 1000);
    await within({ what: `The wait for ${this.name}`, signals, timeout: poolWait }, (signal) =>
      this.#permits.wait(signal),
    )
      .catch((error) => throwAsUnsent(error instanceof TimeoutError ? exhausted() : error))
      .finally(() => clearInterval(reminder));
  }

  async #reuse(signals: Signals): Promise<DriverConnection | undefined> {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      const { connection, since, timer } = idle;
      clearTimeout(timer);
      if (connection.isOpen && Date.now() - since < TRUSTED_IDLE_MS) return connection;
      if (connection.isOpen && (await this.#passes(signals, (signal) => connection.ping(signal)))) return connection;
      await this.#close(connection);
      if (signals.some((signal) => signal?.aborted)) break;
    }
    return undefined;
  }

  /** SAP locks a user after a few wrong passwords, so one logon goes ahead and its failure stands for all who wait. */
  async #logOn(signals: Signals): Promise<DriverConnection> {
    const limits = { what: `The logon to ${this.name}`, signals, timeout: this.#settings.logonTimeout };
    for (let trial = this.#trial; trial; trial = this.#trial) {
      const failure = await within(limits, trial);
      if (failure instanceof SapError && !(failure instanceof CancelledError)) throw failure;
    }
    const opening = this.#open(limits);
    if (this.#proven !== this.#settings.logon) {
      const outcome = opening
        .catch((error: unknown) => error)
        .finally(() => {
          this.#trial = undefined;
        });
      this.#trial = () => outcome;
    }
    return opening;
  }

  async #open(limits: Limits): Promise<DriverConnection> {
    const { logon } = this.#settings;
    let opening: Promise<DriverConnection> | undefined;
    try {
      const connection = await within(limits, (signal) => {
        opening = this.driver.open(logon, signal);
        return opening;
      });
      this.#proven = logon;
      this.#logons.set(connection, logon);
      this.trace(`logged on with ${JSON.stringify(logon)}`);
      return connection;
    } catch (error) {
      this.#proven = undefined;
      // A driver that cannot be interrupted may yet succeed.
      opening?.then((late) => this.#close(late)).catch(() => {});
      throw error;
    }
  }

  async #keep(connection: DriverConnection, othersBusy: number, since = Date.now()): Promise<void> {
    const { logon, poolSize, idleTimeout } = this.#settings;
    const isWanted = idleTimeout > 0 && othersBusy + this.#idle.length < poolSize;
    if (!isWanted || !connection.isOpen || this.#logons.get(connection) !== logon) return this.#close(connection);
    const expire = (): void => {
      this.#idle = this.#idle.filter((each) => each.connection !== connection);
      void this.#close(connection);
    };
    this.#idle.push({
      connection,
      since,
      timer: setTimeout(expire, Math.max(0, since + idleTimeout - Date.now())).unref(),
    });
  }

  async #close(connection: DriverConnection): Promise<void> {
    await this.#passes([], () => connection.close());
    this.trace("closed a connection");
  }

  /** For housekeeping, whose failure only means that the connection is not used again. */
  #passes(signals: Signals, work: (signal: AbortSignal) => Promise<void>): Promise<boolean> {
    return within({ what: "A check", signals, timeout: CHECK_TIMEOUT_MS }, work).then(
      () => true,
      () => false,
    );
  }
}
