import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf } from "../../base/problem.ts";
import { DatabaseUnavailable } from "../../store/engine.ts";
import type { Transaction } from "../../store/session.ts";
import { hubMessage } from "../log.ts";
import type { Hub } from "../setup.ts";
import { runLocalSteps } from "./execute.ts";
import { runFollowers } from "./followers.ts";
import { record } from "./record.ts";
import { currentStep, failRun, type Run } from "./run.ts";

export const BATCH_SIZE = 100;
/** Local steps hold up other writers, so a transaction takes on no more of them after this long. */
const TIME_BOX_MS = 100;
const MOST_FOLLOWERS = 2000;
const OUTAGE_POLL_MS = 250;
const FENCE = ["worker", "runs", "started_at", "progress"] as const;

interface Request {
  run: Run;
  resolve(run: Run | undefined): void;
  reject(error: unknown): void;
}

/** Runs local steps and stores progress for many runs in one transaction, since a commit costs far more than a row. */
export class Committer {
  #waiting: Request[] = [];
  #active = 0;

  constructor(
    private readonly hub: Hub,
    private readonly isStopping: () => boolean,
  ) {}

  /** Runs the local steps that come next, if any, and stores the result. Undefined: the run was taken from us. */
  commit(run: Run): Promise<Run | undefined> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ run, resolve, reject });
      const mostActive = this.hub.database.dialect === "postgres" ? 3 : 1;
      const isWorthAnother = this.#active === 0 || this.#waiting.length % BATCH_SIZE === 1;
      if (this.#active < mostActive && isWorthAnother) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    this.#active++;
    // Waiting a turn gathers the batch, and lets requests be served between SQLite's synchronous transactions.
    for (await nextTurn(); this.#waiting.length > 0; await nextTurn()) {
      await this.#settle(this.#waiting.splice(0, BATCH_SIZE));
    }
    this.#active--;
  }

  async #settle(batch: Request[], isRetry = false): Promise<void> {
    let results: (Run | undefined)[] = [];
    try {
      const runs = batch.map(({ run }) => run);
      await this.hub.database.write(async (tx) => {
        results = await this.#advance(tx, runs, !isRetry);
      });
      for (const [index, result] of results.entries()) batch[index]?.resolve(result);
      this.#waiting.unshift(...batch.slice(results.length));
    } catch (error) {
      const stored = isOutage(error) ? await this.#storedOf(results) : new Set();
      for (const [index, request] of batch.entries()) {
        if (!stored) request.reject(error);
        else if (stored.has(results[index])) request.resolve(results[index]);
        else if (isRetry) await this.#giveUp(request, error);
        // Once more, each by itself and with no followers, so that the one at fault is found.
        else await this.#settle([request], true);
      }
    }
  }

  /**
   * Waits out an outage, since a run may hold the only record of a call's outcome. Then finds the results of a commit
   * that succeeded although its answer was lost. Undefined if the worker stops first.
   */
  async #storedOf(results: (Run | undefined)[]): Promise<Set<Run | undefined> | undefined> {
    // One that has ended needs no finding: the fence turns its second commit away.
    const runs = results.flatMap((run) => (run && !run.ending ? run : []));
    for (; ; await sleep(OUTAGE_POLL_MS)) {
      try {
        return await this.hub.database.write((tx) => lockOwned(tx, runs));
      } catch (error) {
        if (this.isStopping() || !isOutage(error)) return undefined;
      }
    }
  }

  /** A run whose transaction fails even alone goes to ERROR. If that fails too, recovery takes it up later. */
  async #giveUp({ run, resolve, reject }: Request, error: unknown): Promise<void> {
    const text = `The step's transaction failed: ${messageOf(error)}`;
    // What has already ended, ran elsewhere or met an outage did not fail: only storing it did.
    if (currentStep(run)?.action.kind !== "local" || isOutage(error)) return reject(error);
    const failed = failRun(run, [hubMessage("E", "thrown", text)]);
    await this.hub.database.write((tx) => this.#advance(tx, [failed])).then(([result]) => resolve(result), reject);
  }

  /** The results for as many of the runs as fit in the time box. */
  async #advance(tx: Transaction, runs: Run[], withFollowers = false): Promise<(Run | undefined)[]> {
    const owned = await lockOwned(tx, runs);
    const start = performance.now();
    const deadline = start + TIME_BOX_MS;
    const advanced: (Run | undefined)[] = [];
    for (const run of runs) {
      if (!owned.has(run)) advanced.push(undefined);
      else advanced.push(currentStep(run)?.action.kind === "local" ? await runLocalSteps(this.hub, tx, run) : run);
      if (performance.now() > deadline) break;
    }
    const own = advanced.filter((run) => run !== undefined);
    // Only as many are read as the pace so far lets fit.
    const now = performance.now();
    const fitting = Math.min(MOST_FOLLOWERS, ((deadline - now) * own.length) / (now - start));
    const followers = withFollowers
      ? await runFollowers(this.hub, tx, own, fitting, performance.now() + deadline - now)
      : [];
    const stored = await record(this.hub, tx, own, followers);
    const byId = new Map(stored.map((run) => [run.message.id, run]));
    return advanced.map((run) => run && byId.get(run.message.id));
  }
}

function isOutage(error: unknown): boolean {
  return error instanceof DatabaseUnavailable || codeOf(error) === "storage_failed";
}

/**
 * The fence. A worker that was taken for dead, and whose message has been started again, finds here that it is no
 * longer the owner, before any local step runs. The start tells two claims of one worker apart when a crash of the
 * database has undone the first. The progress stops a run whose commit succeeded unheard from being made again.
 */
async function lockOwned(tx: Transaction, runs: Run[]): Promise<Set<Run>> {
  const ids = runs.map(({ message }) => message.id);
  const query = tx.db.selectFrom("hub_messages").select("id").select(FENCE).where(tx.oneOf("id", ids));
  const rows = await tx.locking(query).execute();
  const current = new Map(rows.map((row) => [row.id, row]));
  return new Set(
    runs.filter(({ message }) => {
      const row = current.get(message.id);
      return row && FENCE.every((column) => row[column] === message[column]);
    }),
  );
}
