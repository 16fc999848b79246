import { setTimeout as sleep } from "node:timers/promises";
import type { QueryResult } from "kysely";
import pg from "pg";
import { codeOf, messageOf } from "../base/problem.ts";
import { diskProblem } from "./disk.ts";
import { type Connection, DatabaseUnavailable, type Engine, type Purpose } from "./engine.ts";
import type { Link } from "./postgres-link.ts";
import { Watch } from "./postgres-watch.ts";

const SERIALIZATION_FAILURE = "40001";
const DEADLOCK = "40P01";
const POOL_EXHAUSTED = "timeout exceeded when trying to connect";
const MOST_TRIES = 8;
const DEFAULT_TIMEOUT_SECONDS = 30;

/**
 * Acknowledged means on disk, whatever the server's default. Short queries only lose time to the JIT. These are no
 * start-up options, since an address with `options` of its own would replace them.
 */
const SESSION_SETTINGS = "set synchronous_commit = on; set jit = off";

const BEGIN: Record<Purpose, string> = {
  read: "begin isolation level repeatable read read only",
  write: "begin isolation level read committed",
};

/** Whether the database gave up a transaction only because of another, so that running it again is right. */
export function isTransactionClash(error: unknown): boolean {
  const code = codeOf(error);
  return code === SERIALIZATION_FAILURE || code === DEADLOCK;
}

/** `timeoutSeconds` is how long a connection, or a whole process, may be silent before it counts as dead. */
export function openPostgres(url: string, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS): Engine {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const connectionTimeoutMillis = timeoutSeconds * 1000;
  const settings = { connectionString: url, types, connectionTimeoutMillis, keepAlive: true };
  // An idle connection that breaks is simply replaced.
  const pool = new pg.Pool(settings).on("error", ignore);
  const watch = new Watch(settings, timeoutSeconds, () => pool.totalCount > pool.idleCount);
  const links = new WeakMap<pg.PoolClient, Link>();

  async function prepare(client: pg.PoolClient): Promise<Link> {
    const link = watch.add(client);
    await watch.introduce(link);
    await link.run(() => client.query(SESSION_SETTINGS));
    links.set(client, link);
    return link;
  }

  async function connect<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const client = await pool.connect().catch((cause: unknown) => {
      const reason = messageOf(cause) || codeOf(cause);
      if (reason === POOL_EXHAUSTED)
        throw new DatabaseUnavailable(`Every connection to PostgreSQL has been busy for ${timeoutSeconds} s.`, {
          cause,
        });
      throw new DatabaseUnavailable(`PostgreSQL cannot be reached (${reason}). Check DATABASE_URL.`, { cause });
    });
    try {
      const link = links.get(client) ?? (await prepare(client));
      return await work({
        execute: (sql, parameters) => link.run(() => execute(client, sql, parameters)),
        cancel: () => watch.cancel(link),
      });
    } finally {
      client.release(links.get(client)?.isLost ?? true);
    }
  }

  return {
    dialect: "postgres",
    connect,
    async transaction(purpose, work) {
      for (let tries = 1; ; tries++) {
        try {
          return await connect((connection) => inTransaction(connection, purpose, work));
        } catch (error) {
          if (!isTransactionClash(error) || tries === MOST_TRIES) throw error;
          await sleep(Math.random() * 10 * tries);
        }
      }
    },
    listen(onSignal) {
      watch.listen(onSignal);
    },
    usage: () => ({ busy: pool.totalCount - pool.idleCount, idle: pool.idleCount, waiting: pool.waitingCount }),
    async close() {
      await pool.end();
      watch.stop();
    },
  };
}

async function execute<Row>(
  client: pg.PoolClient,
  sql: string,
  parameters: readonly unknown[] = [],
): Promise<QueryResult<Row>> {
  const { rows, rowCount, command } = await client.query(sql, [...parameters]).catch((cause: unknown) => {
    throw diskProblem(cause) ?? cause;
  });
  // PostgreSQL answers the commit of a failed transaction with a rollback, not with an error.
  if (sql === "commit" && command !== "COMMIT") throw new Error("The transaction had failed and was rolled back.");
  return { rows, numAffectedRows: BigInt(rowCount ?? 0) };
}

async function inTransaction<T>(
  connection: Connection,
  purpose: Purpose,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  await connection.execute(BEGIN[purpose]);
  try {
    const result = await work(connection);
    await connection.execute("commit").catch((cause: unknown) => {
      if (purpose === "read" || !(cause instanceof DatabaseUnavailable)) throw cause;
      throw new DatabaseUnavailable(`${cause.message} The change may or may not have been stored.`, { cause });
    });
    return result;
  } catch (error) {
    await connection.execute("rollback").catch(ignore);
    throw error;
  }
}

function ignore(): void {}
