import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import type { QueryResult } from "kysely";
import { getOrCreate } from "../base/collections.ts";
import { Mutex } from "../base/mutex.ts";
import { codeOf, Problem } from "../base/problem.ts";
import { diskProblem } from "./disk.ts";
import type { Connection, Engine, Purpose } from "./engine.ts";

const LOCK_PATIENCE_MS = 120_000;
const MOST_CACHED_STATEMENTS = 500;
/** 16 MB. At SQLite's default of 4 MB, each large push waits for a checkpoint, which flushes the disk again. */
const LOG_PAGES_PER_CHECKPOINT = 4000;

/** One connection writes and one reads, so that reads go on while a write waits for another process. */
export async function openSqlite(file: string): Promise<Engine> {
  const writer = new SqliteConnection(file);
  await whenUnlocked(() => writer.execute("pragma journal_mode = wal"));
  await whenUnlocked(() => writer.execute("pragma synchronous = full"));
  await writer.execute(`pragma wal_autocheckpoint = ${LOG_PAGES_PER_CHECKPOINT}`);
  const reader = new SqliteConnection(file);
  await reader.execute("pragma query_only = true");

  return {
    dialect: "sqlite",
    connect: (work) => reader.turn.run(() => whenUnlocked(() => work(reader))),
    transaction: (purpose, work) => (purpose === "write" ? writer : reader).transaction(purpose, work),
    async close() {
      await reader.close();
      await writer.close();
    },
  };
}

/** Whether an error, or one of its causes, says that the database's file cannot be read. */
export function isDamage(error: unknown): boolean {
  return error instanceof Error && (/^SQLITE_(CORRUPT|NOTADB)/.test(String(codeOf(error))) || isDamage(error.cause));
}

class SqliteConnection implements Connection {
  readonly turn = new Mutex();
  readonly #database: Sqlite.Database;
  readonly #statements = new Map<string, Sqlite.Statement>();
  /** Why SQLite has rolled the open transaction back by itself, as it may when the disk is full. */
  #lostTo: unknown;

  constructor(file: string) {
    // SQLite's own wait for a lock would block the event loop; `whenUnlocked` waits instead.
    this.#database = new Sqlite(file, { timeout: 0 });
  }

  async execute<Row>(sql: string, parameters: readonly unknown[] = []): Promise<QueryResult<Row>> {
    // Work that caught the failure and goes on would otherwise commit each further statement alone.
    if (this.#lostTo) throw this.#lostTo;
    const wasInTransaction = this.#database.inTransaction;
    if (this.#statements.size > MOST_CACHED_STATEMENTS) this.#statements.clear();
    try {
      const statement = getOrCreate(this.#statements, sql, () => this.#database.prepare(sql));
      if (statement.reader) return { rows: statement.all(parameters) as Row[] };
      return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
    } catch (cause) {
      const error = this.#explain(cause);
      if (wasInTransaction && !this.#database.inTransaction) this.#lostTo = error;
      throw error;
    }
  }

  transaction<T>(purpose: Purpose, work: (connection: Connection) => Promise<T>): Promise<T> {
    return this.turn.run(async () => {
      await whenUnlocked(() => this.execute(purpose === "write" ? "begin immediate" : "begin"));
      try {
        const result = await work(this);
        await this.execute("commit");
        return result;
      } catch (error) {
        if (this.#database.inTransaction) await this.execute("rollback");
        if (purpose === "write" && codeOf(error) === "storage_failed") this.#giveRoomBack();
        throw error;
      } finally {
        this.#lostTo = undefined;
      }
    });
  }

  close(): Promise<void> {
    return this.turn.run(async () => void this.#database.close());
  }

  #explain(cause: unknown): unknown {
    if (!isDamage(cause)) return diskProblem(cause) ?? cause;
    const message = `${this.#database.name} is damaged. Put a backup in its place with "walkdown restore".`;
    return new Problem("storage_failed", message, { cause });
  }

  /** A write that was too large for the disk would keep it full, since the log does not shrink by itself. */
  #giveRoomBack(): void {
    try {
      this.#database.pragma("wal_checkpoint(truncate)");
    } catch {
      // The checkpoint needs room too. The log then stays as it is, and whole.
    }
  }
}

async function whenUnlocked<T>(action: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + LOCK_PATIENCE_MS;
  for (let wait = 2; ; wait = Math.min(wait * 2, 50)) {
    try {
      return await action();
    } catch (cause) {
      if (!codeOf(cause)?.startsWith("SQLITE_BUSY")) throw cause;
      if (Date.now() > deadline) {
        throw new Problem("unavailable", "Another process has kept the database locked for two minutes.", { cause });
      }
      await sleep(wait);
    }
  }
}
