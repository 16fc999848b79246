import { EventEmitter } from "node:events";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import type { Engine, PoolUsage } from "./engine.ts";
import { migrate } from "./migrate.ts";
import { openPostgres } from "./postgres.ts";
import { SIGNAL_CHANNEL } from "./postgres-watch.ts";
import { Session, Transaction } from "./session.ts";
import { openSqlite } from "./sqlite.ts";

export type DatabaseLocation = { file: string } | { url: string; timeoutSeconds?: number | undefined };

/** Opens the database and brings its schema up to date. */
export async function openDatabase(location: DatabaseLocation): Promise<Database> {
  if ("file" in location) await mkdir(dirname(location.file), { recursive: true, mode: 0o700 });
  const database = await connectDatabase(location);
  try {
    await migrate(database);
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}

/** Leaves the schema as it is. */
export async function connectDatabase(location: DatabaseLocation): Promise<Database> {
  return new Database(
    "file" in location ? await openSqlite(location.file) : openPostgres(location.url, location.timeoutSeconds),
  );
}

/**
 * Used as a session, it runs single reads. Inside `read` and `write`, use only the session that they pass: on SQLite,
 * anything else would wait for the very connection that it is holding.
 */
export class Database extends Session {
  readonly #signals = new EventEmitter().setMaxListeners(0);
  #listening = false;
  #closed: Promise<void> | undefined;

  constructor(private readonly engine: Engine) {
    super(engine.dialect, {
      execute: (sql, parameters) => engine.connect((connection) => connection.execute(sql, parameters)),
    });
  }

  /** Several reads from one snapshot. */
  read<T>(work: (snapshot: Session) => Promise<T>): Promise<T> {
    return this.engine.transaction("read", (connection) => work(new Session(this.dialect, connection)));
  }

  /** All or nothing, and on disk when it resolves. */
  async write<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    const { result, tx } = await this.engine.transaction("write", async (connection) => {
      const tx = new Transaction(this.dialect, connection);
      const result = await work(tx);
      if (this.dialect === "postgres") {
        for (const signal of tx.signals) await connection.execute("select pg_notify($1, $2)", [SIGNAL_CHANNEL, signal]);
      }
      return { result, tx };
    });
    for (const signal of tx.signals) this.#signals.emit(signal);
    for (const callback of tx.afterCommit) callback();
    return result;
  }

  /** A signal is only a hint to look now. It may be repeated or, from another process, lost, so listeners also poll. */
  onSignal(name: string, listener: () => void): () => void {
    if (!this.#listening) this.engine.listen?.((signal) => this.#signals.emit(signal));
    this.#listening = true;
    this.#signals.on(name, listener);
    return () => this.#signals.off(name, listener);
  }

  get poolUsage(): PoolUsage | undefined {
    return this.engine.usage?.();
  }

  close(): Promise<void> {
    this.#closed ??= this.engine.close();
    return this.#closed;
  }
}
