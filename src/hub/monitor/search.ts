import { type Expression, type SelectQueryBuilder, type SqlBool, sql } from "kysely";
import type { MessageFilter, MessageSummary } from "../../api/hub.ts";
import { type Page, type PageRequest, toPage } from "../../base/collections.ts";
import type { Principal } from "../../base/principal.ts";
import { type Session, storableText } from "../../store/session.ts";
import type { Tables } from "../../store/tables.ts";
import type { MessageRow } from "../messages.ts";
import { searchForm } from "../payload/indexing.ts";
import { visibleInterfaces } from "../rights.ts";
import type { Hub } from "../setup.ts";
import { toSummary } from "./summary.ts";

type MessageQuery = SelectQueryBuilder<Tables, "hub_messages", MessageRow>;

/** The messages that match, newest first. */
export async function searchMessages(
  hub: Hub,
  principal: Principal,
  filter: MessageFilter,
  { limit, cursor }: PageRequest,
): Promise<Page<MessageSummary>> {
  let query = matching(hub, hub.database, principal, filter);
  if (cursor !== undefined) query = query.where("id", "<", Number(cursor));
  const rows = await query
    .orderBy("id", "desc")
    .limit(limit + 1)
    .execute();
  return toPage(
    rows.map((row) => toSummary(hub, principal, row)),
    limit,
    ({ id }) => id,
  );
}

/** The messages that meet every part of the filter, among those that the principal may display. */
export function matching(hub: Hub, session: Session, principal: Principal, filter: MessageFilter): MessageQuery {
  let query = session.db.selectFrom("hub_messages").selectAll();
  const visible = visibleInterfaces(hub, principal);
  if (visible) query = query.where(session.oneOf("interface", visible));
  if (filter.ids) query = query.where(session.oneOf("id", filter.ids));
  if (filter.interface?.length) query = query.where("interface", "in", filter.interface.map(storableText));
  if (filter.status?.length) query = query.where("status", "in", filter.status);
  if (filter.from) query = query.where("created_at", ">=", Date.parse(filter.from));
  if (filter.to) query = query.where("created_at", "<", Date.parse(filter.to));
  if (filter.cause) query = query.where("cause", "=", storableText(filter.cause));
  if (filter.reference) query = query.where("reference", "=", storableText(filter.reference.trim()));
  if (filter.subject) query = query.where("subject", "=", storableText(filter.subject));
  if (filter.text) {
    const pattern = `%${escapeLike(storableText(filter.text.toLowerCase()))}%`;
    query = query.where(
      sql<SqlBool>`exists (select 1 from hub_log where message_id = hub_messages.id and folded like ${pattern} escape '\\')`,
    );
  }
  for (const group of groupFields(hub, filter)) query = query.where("id", "in", linesMatching(group));
  return query;
}

type Criterion = [field: string, value: string];

/** Fields of one multi-index table must match in the same row. Every other field stands alone. */
function groupFields(hub: Hub, { fields = {}, interface: names }: MessageFilter): Criterion[][] {
  const tables = [...hub.definition.interfaces.values()]
    .filter(({ name }) => !names?.length || names.includes(name))
    .flatMap(({ multiIndexes }) => multiIndexes);
  const groups = new Map<unknown, Criterion[]>();
  for (const [field, value] of Object.entries(fields)) {
    const key = tables.find((table) => table.fields.some(({ name }) => name === field)) ?? field;
    groups.set(key, [...(groups.get(key) ?? []), [storableText(field), value]]);
  }
  return [...groups.values()];
}

function linesMatching([first, ...others]: Criterion[]): Expression<number> {
  const test = (alias: string, [field, value]: Criterion): Expression<SqlBool> => {
    const column = sql.ref(`${alias}.value`);
    const form = searchForm(value);
    const comparison = form.includes("*")
      ? sql`${column} like ${escapeLike(form).replaceAll("*", "%")} escape '\\'`
      : sql`${column} = ${form}`;
    return sql`${sql.ref(`${alias}.field`)} = ${field} and ${comparison}`;
  };
  const sameLine = others.map(
    (criterion) => sql`exists (select 1 from hub_index other
      where other.message_id = entry.message_id and other.line = entry.line and ${test("other", criterion)})`,
  );
  const conditions = first ? [test("entry", first), ...sameLine] : sameLine;
  return sql`(select entry.message_id from hub_index entry where ${sql.join(conditions, sql` and `)})`;
}

export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}
