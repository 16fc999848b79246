import { chunks } from "../base/collections.ts";
import type { Dialect } from "./engine.ts";

const ROWS_PER_STATEMENT = 5000;
const ROWS_PER_SQLITE_STATEMENT = 100;

export interface Statement {
  sql: string;
  parameters: unknown[];
}

/** Rows that all have the same columns, which hold whole numbers, text or null. */
export type Rows = readonly object[];

/** SQLite is fastest with few, prepared forms of statement, PostgreSQL with one array for each column. */
export function insertStatements(dialect: Dialect, table: string, rows: Rows, tail: string): Statement[] {
  const columns = Object.keys(rows[0] ?? {});
  const head = `insert into ${table} (${columns.map(quoted).join(", ")})`;
  if (dialect === "sqlite") {
    // A statement of many rows returns them in no promised order.
    const grouped = tail.includes("returning") ? 0 : rows.length - (rows.length % ROWS_PER_SQLITE_STATEMENT);
    return [
      ...inGroups(head, columns, rows.slice(0, grouped), tail),
      ...forEachRow(`${head} values (${columns.map(() => "?").join(", ")}) ${tail}`, columns, rows.slice(grouped)),
    ];
  }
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

/** A column that is the same in every row, as most are, is bound once for a group. */
function inGroups(head: string, columns: string[], rows: Rows, tail: string): Statement[] {
  if (rows.length === 0) return [];
  const values = columns.map((column) => valuesOf(rows, column));
  const varying = values.filter((each, index) => index === 0 || !isConstant(each));
  const selected = values.map((each) => (varying.includes(each) ? `column${varying.indexOf(each) + 1}` : "?"));
  const constants = values.filter((each) => !varying.includes(each)).map(([value]) => value);
  const group = Array(ROWS_PER_SQLITE_STATEMENT).fill(`(${varying.map(() => "?").join(", ")})`);
  // Without a "where", SQLite would take "on conflict" for the condition of a join.
  const sql = `${head} select ${selected.join(", ")} from (values ${group.join(", ")}) where true ${tail}`;
  return Array.from({ length: rows.length / group.length }, (_, number) => {
    const parameters = [...constants];
    for (let row = number * group.length; row < (number + 1) * group.length; row++)
      for (const each of varying) parameters.push(each[row]);
    return { sql, parameters };
  });
}

function valuesOf(rows: Rows, column: string): unknown[] {
  return rows.map((row) => (row as Record<string, unknown>)[column] ?? null);
}

function isConstant(values: unknown[]): boolean {
  return values.every((value) => value === values[0]);
}

/** Here too, a constant column travels once. */
function asArrays(columns: string[], rows: Rows): { expressions: string[]; source: string; parameters: unknown[] } {
  const parameters: unknown[] = [];
  const arrays = new Map<string, string>();
  const expressions = columns.map((column) => {
    const values = valuesOf(rows, column);
    if (isConstant(values)) return `$${parameters.push(values[0])}`;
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
