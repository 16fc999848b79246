import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { Problem } from "../../base/problem.ts";
import { NewerSchema, readSchemaVersion } from "../../store/migrate.ts";
import type { Session } from "../../store/session.ts";

const LOOK_EVERY_MS = 5000;
/** A database that has gone silent fails no query. */
const PATIENCE_MS = 4000;

/** Whether a load balancer should send requests here. */
export class Readiness {
  /** Resolves when a newer Walkdown has migrated the database, whose rules this one would then break. */
  readonly outdated: Promise<Problem>;
  #becomeOutdated: (reason: Problem) => void = () => {};
  #phase: "starting" | "serving" | "stopping" = "starting";
  #timer: NodeJS.Timeout | undefined;
  #looking: Promise<string | undefined> | undefined;
  #lastObstacle: string | undefined;

  constructor(
    private readonly database: Session,
    private readonly log: Logger,
  ) {
    this.outdated = new Promise((resolve) => {
      this.#becomeOutdated = resolve;
    });
  }

  get isStopping(): boolean {
    return this.#phase === "stopping";
  }

  start(): void {
    this.#phase = "serving";
    this.#timer = setInterval(() => this.#look(), LOOK_EVERY_MS).unref();
  }

  stop(): void {
    this.#phase = "stopping";
    clearInterval(this.#timer);
  }

  /** Throws unless ready. Anyone may ask, so the cause goes only to the log. */
  async require(): Promise<void> {
    const obstacle = this.#phase === "serving" ? await this.#look() : `The server is ${this.#phase}.`;
    if (obstacle) throw new Problem("unavailable", obstacle);
  }

  /** All who ask meanwhile share one look. */
  #look(): Promise<string | undefined> {
    this.#looking ??= this.#findObstacle().finally(() => {
      this.#looking = undefined;
    });
    return this.#looking;
  }

  async #findObstacle(): Promise<string | undefined> {
    const fault: unknown = await Promise.race([
      readSchemaVersion(this.database).then(() => undefined),
      sleep(PATIENCE_MS, new Problem("unavailable", `No answer within ${PATIENCE_MS} ms.`), { ref: false }),
    ]).catch((error: unknown) => error);
    if (fault instanceof NewerSchema) {
      this.#becomeOutdated(fault);
      return fault.message;
    }
    const obstacle = fault === undefined ? undefined : "The database does not answer.";
    if (obstacle !== this.#lastObstacle && !this.isStopping) {
      if (obstacle) this.log.error({ err: fault }, obstacle);
      else this.log.warn("The database answers again.");
    }
    this.#lastObstacle = obstacle;
    return obstacle;
  }
}
