import { randomUUID } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { raiseSilenceAlerts } from "../alerts.ts";
import type { InterfaceDefinition } from "../definitions.ts";
import { WORK_SIGNAL } from "../queues.ts";
import type { Hub } from "../setup.ts";
import { claim, nextDueTimes } from "./claim.ts";
import { BATCH_SIZE, Committer } from "./committer.ts";
import { runRemoteStep } from "./execute.ts";
import { HEARTBEAT_MS, Lease } from "./lease.ts";
import { recover } from "./recovery.ts";
import { currentStep, isIdempotent, type Run, withProgress } from "./run.ts";

/** Signals do not cross processes on SQLite, and can be lost on PostgreSQL. */
const POLL_MS = 250;
/** Per interface and server, for an interface with remote steps and no destination. */
const DEFAULT_CONCURRENCY = 16;
/** Of payload, per interface, so that a backlog of large messages does not fill the memory. */
const MOST_CHARACTERS_HELD = 32 * 1024 * 1024;

/** Processes messages. Any number of workers, in any number of processes, may share a database. */
export class Worker {
  readonly id = randomUUID();
  readonly #committer: Committer;
  readonly #lease: Lease;
  readonly #running = new Set<Promise<void>>();
  /** How many runs of each message are under way here: one, unless it was wrongly taken for dead. */
  readonly #runningById = new Map<number, number>();
  readonly #runningByInterface = new Map<string, number>();
  readonly #charactersByInterface = new Map<string, number>();
  /** Counts those who are putting a message into PEND for this worker, and have not handed it over yet. */
  #handovers = 0;
  #isWoken = false;
  #wake: () => void = () => {};
  #stop: (() => Promise<void>) | undefined;

  constructor(
    private readonly hub: Hub,
    private readonly onError: (error: unknown) => void,
  ) {
    this.#committer = new Committer(hub, () => this.#stop === undefined);
    this.#lease = new Lease(hub, this.id);
  }

  /** With `claims: false` it only runs what it is handed, as a command does for a synchronous message. */
  async start({ claims } = { claims: true }): Promise<void> {
    await this.#lease.renew();
    let beat: Promise<void> | undefined;
    const heartbeat = setInterval(() => {
      beat ??= this.#lease
        .renew()
        .catch(this.onError)
        .finally(() => {
          beat = undefined;
        });
    }, HEARTBEAT_MS);

    let isStopping = false;
    const unsubscribe = claims ? this.hub.database.onSignal(WORK_SIGNAL, () => this.#lookAgain()) : undefined;
    const loop = claims ? this.#loop(() => isStopping) : undefined;
    this.#stop = async () => {
      isStopping = true;
      unsubscribe?.();
      this.#lookAgain();
      await loop;
      await Promise.all(this.#running);
      clearInterval(heartbeat);
      await beat;
      await this.#lease.end().catch(this.onError);
    };
  }

  /** Claims no more, and waits for the runs under way, which their time limits keep short. */
  async stop(): Promise<void> {
    const stop = this.#stop;
    this.#stop = undefined;
    await stop?.();
  }

  /** Runs a message that `begin` stores in PEND for this worker, and resolves when the run has ended. */
  async runNow(begin: () => Promise<Run | undefined>): Promise<void> {
    this.#handovers++;
    let ended: Promise<void> | undefined;
    try {
      const run = await begin();
      ended = run && this.#track(run);
    } finally {
      this.#handovers--;
    }
    await ended;
  }

  #lookAgain(): void {
    this.#isWoken = true;
    this.#wake();
  }

  async #loop(isStopping: () => boolean): Promise<void> {
    let choresAt = 0;
    while (!isStopping()) {
      this.#isWoken = false;
      let pause = POLL_MS;
      try {
        if (Date.now() >= choresAt) {
          choresAt = Date.now() + HEARTBEAT_MS;
          await this.#doChores();
        }
        pause = await this.#dispatch();
      } catch (error) {
        this.onError(error);
        pause = HEARTBEAT_MS;
        this.#isWoken = false;
      }
      await (this.#isWoken || isStopping() ? nextTurn() : this.#sleep(pause));
    }
  }

  /** Between claims, so that a message just claimed is never mistaken for a lost one. */
  async #doChores(): Promise<void> {
    await recover(this.hub, this.#lease, (id) => this.#handovers > 0 || this.#runningById.has(id));
    await raiseSilenceAlerts(this.hub);
  }

  /** Claims what is due and has room, and returns how long there is nothing to do. */
  async #dispatch(): Promise<number> {
    const { interfaces } = this.hub.definition;
    const open = [...interfaces.values()].filter((definition) => this.#room(definition) > 0).map(({ name }) => name);
    const dues = open.length === 0 ? [] : await nextDueTimes(this.hub.database, open);
    let pause = POLL_MS;
    // Oldest first, so that interfaces which share a destination take turns.
    for (const { name, due } of dues.sort((a, b) => a.due - b.due)) {
      const definition = interfaces.get(name);
      if (!definition || due > Date.now()) {
        pause = Math.min(pause, due - Date.now());
        continue;
      }
      const messages = Math.min(this.#room(definition), BATCH_SIZE);
      const runs = await claim(this.hub, this.id, definition, { messages, characters: this.#roomInMemory(name) });
      for (const run of runs) void this.#track(run);
      if (runs.length === messages) this.#isWoken = true;
    }
    return pause;
  }

  #room({ name, destination, isLocal }: InterfaceDefinition): number {
    const limit = destination?.concurrency ?? (isLocal ? 3 * BATCH_SIZE : DEFAULT_CONCURRENCY);
    return this.#roomInMemory(name) > 0 ? limit - (this.#runningByInterface.get(name) ?? 0) : 0;
  }

  #roomInMemory(name: string): number {
    return MOST_CHARACTERS_HELD - (this.#charactersByInterface.get(name) ?? 0);
  }

  #track(run: Run): Promise<void> {
    const count = (change: number): void => {
      add(this.#runningById, run.message.id, change);
      add(this.#runningByInterface, run.message.interface, change);
      add(this.#charactersByInterface, run.message.interface, change * run.message.size);
    };
    count(1);
    const ended: Promise<void> = this.#execute(run)
      .catch(this.onError)
      .then(() => {
        count(-1);
        this.#running.delete(ended);
        this.#lookAgain();
      });
    this.#running.add(ended);
    return ended;
  }

  async #execute(begun: Run): Promise<void> {
    let run: Run | undefined = begun;
    do {
      const step = currentStep(run);
      if (step?.action.kind === "remote") {
        // The mark is on disk before the call, so that after a crash nobody repeats it blindly.
        if (!isIdempotent(run, step.action)) run = await this.#committer.commit(withProgress(run, { inDoubt: true }));
        if (!run) return;
        run = await runRemoteStep(this.hub, run, step, step.action);
      }
      run = await this.#committer.commit(run);
    } while (run && !run.ending);
  }

  #sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, milliseconds);
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

function add<Key>(counts: Map<Key, number>, key: Key, change: number): void {
  const total = (counts.get(key) ?? 0) + change;
  if (total === 0) counts.delete(key);
  else counts.set(key, total);
}
