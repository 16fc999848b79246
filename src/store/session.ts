import { type Insertable, type Kysely, type RawBuilder, type SelectQueryBuilder, sql, type Updateable } from "kysely";
import { insertStatements, type Statement, updateStatements } from "./bulk-statements.ts";
import type { Connection, Dialect } from "./engine.ts";
import { queryBuilder } from "./query-builder.ts";
import type { Tables } from "./tables.ts";

/** Somewhere to read from: the database at large, a snapshot or a transaction. */
export class Session {
  #db: Kysely<Tables> | undefined;

  constructor(
    readonly dialect: Dialect,
    readonly connection: Connection,
  ) {}

  get db(): Kysely<Tables> {
    this.#db ??= queryBuilder(this.dialect, this.connection);
    return this.#db;
  }

  /** `column in (…)` as one parameter, so the list may have any length. */
  oneOf(column: string, values: readonly (string | number)[]): RawBuilder<boolean> {
    return this.dialect === "postgres"
      ? sql`${sql.ref(column)} = any(${values})`
      : sql`${sql.ref(column)} in (select value from json_each(${JSON.stringify(values)}))`;
  }
}

/** A writing transaction. PostgreSQL may have it run again after a clash, so it must do nothing but use the database. */
export class Transaction extends Session {
  readonly signals = new Set<string>();
  /** Called in this process once the transaction has committed, and so once however often it ran. None may throw. */
  readonly afterCommit: (() => void)[] = [];

  /** Wakes those who wait for `name`, in every process, once this transaction has committed. */
  signal(name: string): void {
    this.signals.add(name);
  }

  /** Locks the rows that a query selects until the commit. SQLite's one writer already holds them all. */
  locking<Table extends keyof Tables, Row>(
    query: SelectQueryBuilder<Tables, Table, Row>,
    busyRows: "wait" | "skip" = "wait",
  ): SelectQueryBuilder<Tables, Table, Row> {
    if (this.dialect === "sqlite") return query;
    return busyRows === "skip" ? query.forUpdate().skipLocked() : query.forUpdate();
  }

  /** Inserts rows that all have the same columns. `tail` may be an ON CONFLICT clause. */
  async insertMany<Table extends keyof Tables, Returned = never>(
    table: Table,
    rows: readonly Insertable<Tables[Table]>[],
    tail = "",
  ): Promise<Returned[]> {
    return this.#runAll(insertStatements(this.dialect, table, rows, tail));
  }

  /** Updates rows by `key`. All of them set the same columns. */
  async updateMany<Table extends keyof Tables>(
    table: Table,
    key: keyof Tables[Table] & string,
    rows: readonly Updateable<Tables[Table]>[],
  ): Promise<void> {
    await this.#runAll(updateStatements(this.dialect, table, key, rows));
  }

  /**
   * Runs `work` so that only its own writes are undone when it throws. The transaction that it gets is dead from then
   * on, so work that was abandoned halfway cannot write later. Work that runs no query costs no savepoint.
   */
  async attempt<T>(work: (inner: Transaction) => Promise<T>): Promise<T> {
    let savepoint: Promise<unknown> | undefined;
    let over = false;
    let running = 0;
    const inner = new Transaction(this.dialect, {
      execute: async <Row>(statement: string, parameters?: readonly unknown[]) => {
        if (!over) savepoint ??= this.connection.execute("savepoint attempt");
        await savepoint;
        if (over) throw new Error("This transaction has ended. Await every query before returning.");
        running++;
        return this.connection.execute<Row>(statement, parameters).finally(() => running--);
      },
      cancel: async () => this.connection.cancel?.(),
    });
    try {
      const result = await work(inner);
      over = true;
      if (savepoint) await this.connection.execute("release savepoint attempt");
      for (const name of inner.signals) this.signal(name);
      this.afterCommit.push(...inner.afterCommit);
      return result;
    } catch (error) {
      over = true;
      if (running > 0) await this.connection.cancel?.();
      if (savepoint) {
        await this.connection.execute("rollback to savepoint attempt");
        await this.connection.execute("release savepoint attempt");
      }
      throw error;
    }
  }

  async #runAll<Returned>(statements: Statement[]): Promise<Returned[]> {
    const returned: Returned[] = [];
    for (const statement of statements) {
      returned.push(...(await this.connection.execute<Returned>(statement.sql, statement.parameters)).rows);
    }
    return returned;
  }
}

/** PostgreSQL's text holds neither NUL nor half a surrogate pair. JSON columns need none of this: they escape both. */
export function storableText(text: string): string {
  return text.replace(/[\0\p{Surrogate}]/gu, "\uFFFD");
}
