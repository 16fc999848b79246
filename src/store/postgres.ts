import { setTimeout as sleep } from "node:timers/promises";
import type { QueryResult } from "kysely";
import pg from "pg";
import { codeOf, messageOf, Problem } from "../base/problem.ts";
import type { Connection, Engine, Purpose } from "./engine.ts";

export const SIGNAL_CHANNEL = "walkdown";

const SERIALIZATION_FAILURE = "40001";
const DEADLOCK = "40P01";
const MOST_TRIES = 8;
const RECONNECT_MS = 2000;

const BEGIN: Record<Purpose, string> = {
  read: "begin isolation level repeatable read read only",
  write: "begin isolation level read committed",
};

/** Whether the database gave up a transaction only because of another, so that running it again is right. */
export function isTransactionClash(error: unknown): boolean {
  const code = codeOf(error);
  return code === SERIALIZATION_FAILURE || code === DEADLOCK;
}

export function openPostgres(url: string): Engine {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const settings = { connectionString: url, types, connectionTimeoutMillis: 30_000, keepAlive: true };
  // Acknowledged means on disk, whatever the server's default. Short queries only lose time to the JIT.
  const pool = new pg.Pool({ ...settings, options: "-c synchronous_commit=on -c jit=off" });
  // A broken connection also fails the query that uses it, which is where it is reported.
  pool.on("error", ignore).on("connect", (client) => client.on("error", ignore));
  let stopListening = async (): Promise<void> => {};

  async function cancel(client: pg.PoolClient): Promise<void> {
    await pool.query("select pg_cancel_backend($1)", [Reflect.get(client, "processID")]);
  }

  async function connect<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const client = await pool.connect().catch((cause: unknown) => {
      const reason = messageOf(cause) || codeOf(cause);
      throw new Problem("unavailable", `PostgreSQL cannot be reached (${reason}). Check DATABASE_URL.`, { cause });
    });
    try {
      return await work({
        execute: (sql, parameters) => execute(client, sql, parameters),
        cancel: () => cancel(client),
      });
    } finally {
      client.release();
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
      stopListening = listen(settings, onSignal);
    },
    async close() {
      await stopListening();
      await pool.end();
    },
  };
}

async function execute<Row>(
  client: pg.PoolClient,
  sql: string,
  parameters: readonly unknown[] = [],
): Promise<QueryResult<Row>> {
  const { rows, rowCount, command } = await client.query(sql, [...parameters]);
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
    await connection.execute("commit");
    return result;
  } catch (error) {
    await connection.execute("rollback").catch(ignore);
    throw error;
  }
}

/** Keeps one connection listening. Signals only hurry things up, so one lost while reconnecting does no harm. */
function listen(settings: pg.ClientConfig, onSignal: (signal: string) => void): () => Promise<void> {
  let client: pg.Client;
  let ready: Promise<unknown>;
  let retry: NodeJS.Timeout | undefined;
  let stopped = false;

  function start(): void {
    const current = new pg.Client(settings);
    client = current;
    current.on("notification", ({ payload }) => onSignal(payload ?? "")).on("error", ignore);
    current.once("end", () => {
      if (!stopped) retry = setTimeout(start, RECONNECT_MS);
    });
    ready = current
      .connect()
      .then(() => current.query(`listen ${SIGNAL_CHANNEL}`))
      .catch(() => current.end());
  }

  start();
  return async () => {
    stopped = true;
    clearTimeout(retry);
    await ready;
    await client.end();
  };
}

function ignore(): void {}
