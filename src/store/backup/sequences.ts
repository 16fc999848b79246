import type { Session, Transaction } from "../session.ts";

export async function readLastIds({ dialect, connection }: Session): Promise<Record<string, number>> {
  const { rows } = await connection.execute<{ name: string; seq: number }>(
    dialect === "sqlite"
      ? "select name, seq from sqlite_sequence"
      : `select regexp_replace(sequencename, '_id_seq$', '') as name, last_value as seq from pg_sequences
         where schemaname = current_schema() and last_value is not null`,
  );
  return Object.fromEntries(rows.map(({ name, seq }) => [name, seq]));
}

export async function setLastId({ dialect, connection }: Transaction, table: string, id: number): Promise<void> {
  if (dialect === "postgres") {
    await connection.execute("select setval(pg_get_serial_sequence($1, 'id'), $2)", [table, id]);
    return;
  }
  await connection.execute("delete from sqlite_sequence where name = ?", [table]);
  await connection.execute("insert into sqlite_sequence (name, seq) values (?, cast(? as integer))", [table, id]);
}
