import { chunks } from "../base/collections.ts";
import type { Dialect } from "./engine.ts";

const ROWS_PER_STATEMENT = 5000;

export interface Statement {
  sql: string;
  parameters: unknown[];
}

/** Rows that all have the same columns, which hold whole numbers, text or null. */
export type Rows = readonly object[];

/** SQLite is fastest with one prepared statement for each row, PostgreSQL with one array for each column. */
export function insertStatements(dialect: Dialect, table: string, rows: Rows, tail: string): Statement[] {
  const columns = Object.keys(rows[0] ?? {});
  const head = `insert into ${table} (${columns.map(quoted).join(", ")})`;
  if (dialect === "sqlite")
    return forEachRow(`${head} values (${columns.map(() => "?").join(", ")}) ${tail}`, columns, rows);
  return [...chunks(rows, ROWS_PER_STATEMENT)].map((chunk) => {
    const { expressions, source, parameters } = asArrays(columns, chunk);
    return { sql: `${head} select ${expressions.join(", ")} from ${source} ${tail}`, parameters };
  });
}

export function updateStatements(dialect: Dialect, table: string, key: string, rows: Rows): Statement[] {
  const changed = Object.keys(rows[0] ?? {}).filter((column) => column !== key);
  const columns = [...changed, key];
  const update = (values: string[]): string =>
    `update ${table} set ${changed.map((column, index) => `${quoted(column)} = ${values[index]}`).join(", ")}`;
  if (dialect === "sqlite")
    return forEachRow(`${update(changed.map(() => "?"))} where ${quoted(key)} = ?`, columns, rows);
  return [...chunks(rows, ROWS_PER_STATEMENT)].map((chunk) => {
    const { expressions, source, parameters } = asArrays(columns, chunk);
    return {
      sql: `${update(expressions)} from ${source} where ${table}.${quoted(key)} = ${expressions.at(-1)}`,
      parameters,
    };
  });
}

function forEachRow(sql: string, columns: string[], rows: Rows): Statement[] {
  return rows.map((row) => ({ sql, parameters: columns.map((column) => Reflect.get(row, column)) }));
}

/** A column that is the same in every row, as most are, travels once. */
function asArrays(columns: string[], rows: Rows): { expressions: string[]; source: string; parameters: unknown[] } {
  const parameters: unknown[] = [];
  const arrays = new Map<string, string>();
  const expressions = columns.map((column) => {
    const values: unknown[] = rows.map((row) => Reflect.get(row, column) ?? null);
    if (values.every((value) => value === values[0])) return `$${parameters.push(values[0])}`;
    const type = values.some((value) => typeof value === "number") ? "bigint" : "text";
    arrays.set(quoted(column), `$${parameters.push(values)}::${type}[]`);
    return `given.${quoted(column)}`;
  });
  const source =
    arrays.size > 0
      ? `unnest(${[...arrays.values()].join(", ")}) as given (${[...arrays.keys()].join(", ")})`
      : `generate_series(1, ${rows.length})`;
  return { expressions, source, parameters };
}

function quoted(column: string): string {
  return `"${column}"`;
}
