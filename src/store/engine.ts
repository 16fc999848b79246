import type { QueryResult } from "kysely";
import { Problem } from "../base/problem.ts";

export type Dialect = "sqlite" | "postgres";
export type Purpose = "read" | "write";

export interface Connection {
  execute<Row>(sql: string, parameters?: readonly unknown[]): Promise<QueryResult<Row>>;
  /** Ends the statement that is running, where the database can. */
  cancel?(): Promise<void>;
}

export interface PoolUsage {
  busy: number;
  idle: number;
  /** Callers who have no connection yet. */
  waiting: number;
}

/** What differs between the two databases, short of SQL. */
export interface Engine {
  readonly dialect: Dialect;
  /** Lends a connection for a single statement outside any transaction. */
  connect<T>(work: (connection: Connection) => Promise<T>): Promise<T>;
  /**
   * Commits when `work` returns and rolls back when it throws. A read sees one snapshot throughout. A write is on
   * disk when this resolves.
   */
  transaction<T>(purpose: Purpose, work: (connection: Connection) => Promise<T>): Promise<T>;
  /** Hears the signals of other processes, where the database can carry them. */
  listen?(onSignal: (signal: string) => void): void;
  /** Where there is a pool of connections. */
  usage?(): PoolUsage;
  close(): Promise<void>;
}

/** The database is out of reach, which is no fault of the work. If a commit was under way, it may have succeeded. */
export class DatabaseUnavailable extends Problem {
  constructor(message: string, options?: ErrorOptions) {
    super("unavailable", message, options);
  }
}
