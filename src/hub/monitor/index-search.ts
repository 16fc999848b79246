import { type Expression, type SqlBool, sql } from "kysely";
import type { MessageFilter } from "../../api/hub.ts";
import { groupBy } from "../../base/collections.ts";
import { type Session, storableText } from "../../store/session.ts";
import { searchForm } from "../payload/indexing.ts";
import type { Hub } from "../setup.ts";

/** Enough to tell a rare value from a common one. */
const MOST_COUNTED = 1000;
const LAST_CHARACTER = "\u{10FFFF}";

/** Index values that must all be in one row. */
export type Criteria = [field: string, value: string][];

/** Fields of one multi-index table must match in the same row. Every other field stands alone. */
export function criteriaOf(hub: Hub, { fields = {}, interface: names }: MessageFilter): Criteria[] {
  const tables = [...hub.definition.interfaces.values()]
    .filter(({ name }) => !names?.length || names.includes(name))
    .flatMap(({ multiIndexes }) => multiIndexes);
  const tableOf = (field: string) => tables.find((table) => table.fields.some(({ name }) => name === field));
  return [...groupBy(Object.entries(fields), ([field]) => tableOf(field) ?? field).values()];
}

/** A subquery of the ids that meet the criteria. */
export function idsMeeting(criteria: Criteria): Expression<number> {
  return sql`(select entry.message_id from hub_index entry where ${conditions(criteria)})`;
}

/** The same as a test of one message, for when the candidates are few. */
export function meets(criteria: Criteria): Expression<SqlBool> {
  return sql`exists (select 1 from hub_index entry where entry.message_id = hub_messages.id and ${conditions(criteria)})`;
}

/** The next ids below `before` that meet the criteria, read from the index in its own order. */
export async function newestMeeting(
  session: Session,
  criteria: Criteria,
  before: number,
  limit: number,
): Promise<number[]> {
  const { rows } = await sql<{ message_id: number }>`
    select distinct entry.message_id from hub_index entry where ${conditions(criteria)} and entry.message_id < ${before}
    order by entry.message_id desc limit ${limit}`.execute(session.db);
  return rows.map((row) => row.message_id);
}

/** SQLite keeps no statistics on values, so the one to start from is found by looking. */
export async function rarest(session: Session, all: Criteria[]): Promise<Criteria | undefined> {
  const singles = all.flat().map((criterion): Criteria => [criterion]);
  if (singles.length <= 1) return singles[0];
  const counts = singles.map(
    (each) =>
      sql`(select count(*) from (select 1 from hub_index entry where ${conditions(each)} limit ${MOST_COUNTED}) found)`,
  );
  const { rows } = await sql<
    Record<string, number>
  >`select ${sql.join(counts.map((count, index) => count.as(`c${index}`)))}`.execute(session.db);
  const found = Object.values(rows[0] ?? {});
  return singles[found.indexOf(Math.min(...found))];
}

function conditions([first, ...others]: Criteria): Expression<SqlBool> {
  const sameRow = others.map(
    (criterion) => sql`exists (select 1 from hub_index other
      where other.message_id = entry.message_id and other.line = entry.line and ${test("other", criterion)})`,
  );
  return sql`${sql.join(first ? [test("entry", first), ...sameRow] : sameRow, sql` and `)}`;
}

function test(alias: string, [field, value]: Criteria[number]): Expression<SqlBool> {
  const column = sql.ref(`${alias}.value`);
  const form = searchForm(value);
  const [start = ""] = form.split("*");
  // The range is what an index can serve.
  const comparison = form.includes("*")
    ? sql`${column} between ${start} and ${start + LAST_CHARACTER} and ${column} like ${escapeLike(form).replaceAll("*", "%")} escape '\\'`
    : sql`${column} = ${form}`;
  return sql`${sql.ref(`${alias}.field`)} = ${storableText(field)} and ${comparison}`;
}

export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}
