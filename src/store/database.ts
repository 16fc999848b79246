import { EventEmitter } from "node:events";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import type { Engine } from "./engine.ts";
import { migrate } from "./migrate.ts";
import { openPostgres, SIGNAL_CHANNEL } from "./postgres.ts";
import { Session, Transaction } from "./session.ts";
import { openSqlite } from "./sqlite.ts";

export type DatabaseLocation = { file: string } | { url: string };

/** Opens the database and brings its schema up to date. */
export async function openDatabase(location: DatabaseLocation): Promise<Database> {
  if ("file" in location) await mkdir(dirname(location.file), { recursive: true, mode: 0o700 });
  const database = new Database("file" in location ? await openSqlite(location.file) : openPostgres(location.url));
  try {
    await migrate(database);
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}

/**
 * Used as a session, it runs single reads. Inside `read` and `write`, use only the session that they pass: on SQLite,
 * anything else would wait for the very connection that it is holding.
 */
export class Database extends Session {
  readonly #signals = new EventEmitter().setMaxListeners(0);
  #listening = false;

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
    const { result, signals } = await this.engine.transaction("write", async (connection) => {
      const tx = new Transaction(this.dialect, connection);
      const result = await work(tx);
      if (this.dialect === "postgres") {
        for (const signal of tx.signals) await connection.execute("select pg_notify($1, $2)", [SIGNAL_CHANNEL, signal]);
      }
      return { result, signals: tx.signals };
    });
    for (const signal of signals) this.#signals.emit(signal);
    return result;
  }

  /** A signal is only a hint to look now. It may be repeated or, from another process, lost, so listeners also poll. */
  onSignal(name: string, listener: () => void): () => void {
    if (!this.#listening) this.engine.listen?.((signal) => this.#signals.emit(signal));
    this.#listening = true;
    this.#signals.on(name, listener);
    return () => this.#signals.off(name, listener);
  }

  close(): Promise<void> {
    return this.engine.close();
  }
}
