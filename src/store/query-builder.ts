import {
  type DatabaseConnection,
  type Driver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import type { Connection, Dialect } from "./engine.ts";
import type { Tables } from "./tables.ts";

const PARTS = {
  sqlite: { Adapter: SqliteAdapter, Compiler: SqliteQueryCompiler, Introspector: SqliteIntrospector },
  postgres: { Adapter: PostgresAdapter, Compiler: PostgresQueryCompiler, Introspector: PostgresIntrospector },
};

/** Kysely over a connection that we manage: it builds queries, while transactions stay with the engine. */
export function queryBuilder(dialect: Dialect, connection: Connection): Kysely<Tables> {
  const { Adapter, Compiler, Introspector } = PARTS[dialect];
  const refuse = (): never => {
    throw new Error("Transactions and streams are not available here: Walkdown commits and rolls back itself.");
  };
  const nothing = async (): Promise<void> => {};
  const bridge: DatabaseConnection = {
    executeQuery: ({ sql, parameters }) => connection.execute(sql, parameters),
    streamQuery: refuse,
  };
  const driver: Driver = {
    init: nothing,
    acquireConnection: async () => bridge,
    releaseConnection: nothing,
    destroy: nothing,
    beginTransaction: refuse,
    commitTransaction: refuse,
    rollbackTransaction: refuse,
  };
  return new Kysely({
    dialect: {
      createAdapter: () => new Adapter(),
      createDriver: () => driver,
      createQueryCompiler: () => new Compiler(),
      createIntrospector: (db) => new Introspector(db),
    },
  });
}
