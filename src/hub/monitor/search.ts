import { type SelectQueryBuilder, type SqlBool, sql } from "kysely";
import type { MessageFilter, MessageSummary } from "../../api/hub.ts";
import { type Page, type PageRequest, toPage } from "../../base/collections.ts";
import type { Principal } from "../../base/principal.ts";
import { type Session, storableText } from "../../store/session.ts";
import type { Tables } from "../../store/tables.ts";
import type { MessageRow } from "../messages.ts";
import { visibleInterfaces } from "../rights.ts";
import type { Hub } from "../setup.ts";
import { criteriaOf, escapeLike, idsMeeting, meets, newestMeeting, rarest } from "./index-search.ts";
import { toSummary } from "./summary.ts";

const MOST_CANDIDATES = 20_000;

type MessageQuery = SelectQueryBuilder<Tables, "hub_messages", MessageRow>;

/** The messages that match, newest first. */
export async function searchMessages(
  hub: Hub,
  principal: Principal,
  filter: MessageFilter,
  { limit, cursor }: PageRequest,
): Promise<Page<MessageSummary>> {
  const rows = await findRows(hub, principal, filter, Number(cursor ?? Number.MAX_SAFE_INTEGER), limit + 1);
  return toPage(
    rows.map((row) => toSummary(hub, principal, row)),
    limit,
    ({ id }) => id,
  );
}

/** With index fields, it walks the rarest one's entries from the newest, so its cost follows the page and not the history. */
async function findRows(
  hub: Hub,
  principal: Principal,
  filter: MessageFilter,
  before: number,
  wanted: number,
): Promise<MessageRow[]> {
  const { database } = hub;
  const criteria = criteriaOf(hub, filter);
  const query = matchingColumns(hub, database, principal, filter).orderBy("id", "desc").limit(wanted);
  const leading = await rarest(database, criteria);
  if (!leading) return query.where("id", "<", before).execute();

  const others = criteria.flat().length > 1 ? criteria.map(meets) : [];
  const rows: MessageRow[] = [];
  for (let below = before, portion = wanted; rows.length < wanted; portion = Math.min(portion * 8, MOST_CANDIDATES)) {
    const ids = await newestMeeting(database, leading, below, portion);
    rows.push(...(await query.where(({ and }) => and([database.oneOf("id", ids), ...others])).execute()));
    if (ids.length < portion) break;
    below = ids.at(-1) ?? 0;
  }
  return rows;
}

/** The messages that meet every part of the filter, among those that the principal may display. */
export function matching(hub: Hub, session: Session, principal: Principal, filter: MessageFilter): MessageQuery {
  let query = matchingColumns(hub, session, principal, filter);
  for (const criteria of criteriaOf(hub, filter)) query = query.where("id", "in", idsMeeting(criteria));
  return query;
}

function matchingColumns(hub: Hub, session: Session, principal: Principal, filter: MessageFilter): MessageQuery {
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
  return query;
}
