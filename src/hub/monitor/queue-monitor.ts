import { type RawBuilder, sql } from "kysely";
import type { QueueSummary } from "../../api/hub.ts";
import { type Page, type PageRequest, toPage } from "../../base/collections.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { type Session, storableText } from "../../store/session.ts";
import { hubMessage, logRow } from "../log.ts";
import { readMessage } from "../messages.ts";
import { advanceQueues } from "../queues.ts";
import { may, requireRightOn, visibleInterfaces } from "../rights.ts";
import type { Hub } from "../setup.ts";
import { escapeLike } from "./index-search.ts";
import { toSummary } from "./summary.ts";
import { reasonsToWait } from "./waiting.ts";

const MESSAGES_SHOWN = 10;

export interface QueueFilter {
  /** Anywhere in the key. */
  key?: string | undefined;
  /** Only queues that will not move by themselves. */
  blocked?: boolean | undefined;
}

/** The queues that hold a message which the principal may display, by key. */
export function listQueues(
  hub: Hub,
  principal: Principal,
  filter: QueueFilter,
  { limit, cursor = "" }: PageRequest,
): Promise<Page<QueueSummary>> {
  return hub.database.read(async (session) => {
    const visible = visibleInterfaces(hub, principal);
    let query = session.db
      .selectFrom("hub_queue_entries as entry")
      .innerJoin("hub_queues as queue", "queue.key", "entry.queue_key")
      .innerJoin("hub_messages as message", "message.id", "entry.message_id")
      .select(["queue.key", "queue.sequenced", "queue.head"])
      .select(({ fn }) => [
        fn.countAll<number>().as("length"),
        fn.min("entry.position").as("first"),
        hasFailed.as("failed"),
      ])
      .where("entry.queue_key", ">", storableText(cursor))
      .groupBy(["queue.key", "queue.sequenced", "queue.head"]);
    if (filter.key) {
      const pattern = `%${escapeLike(storableText(filter.key))}%`;
      query = query.where(
        sql<boolean>`lower(entry.queue_key) like lower(${pattern} collate ${collation(session)}) escape '\\'`,
      );
    }
    if (visible)
      query = query.having(
        sql<boolean>`max(case when ${session.oneOf("message.interface", visible)} then 1 else 0 end) = 1`,
      );
    if (filter.blocked) query = query.having(sql<boolean>`(min(entry.position) > queue.head or ${hasFailed} = 1)`);
    const rows = await query
      .orderBy("queue.key")
      .limit(limit + 1)
      .execute();

    const { items, next } = toPage(rows, limit, ({ key }) => key);
    const queues: QueueSummary[] = [];
    for (const { key, sequenced, head, length, first, failed } of items) {
      const messages = await firstMessages(hub, session, principal, key);
      const state = first > head ? "gap" : failed ? "failed" : "moving";
      const [waiting] = messages;
      const maySkip =
        state === "gap" && waiting?.position === first && may(hub, principal, "acknowledge", waiting.interface);
      queues.push({ key, sequenced: sequenced === 1, head, length, state, messages, maySkip });
    }
    return { items: queues, next };
  });
}

const hasFailed = sql<number>`max(case when message.status = 'ERROR' then 1 else 0 end)`;

/** Both sides of the comparison must be folded by the same rules. */
function collation({ dialect }: Session): RawBuilder<unknown> {
  return sql.raw(dialect === "postgres" ? '"C"' : "binary");
}

async function firstMessages(
  hub: Hub,
  session: Session,
  principal: Principal,
  key: string,
): Promise<QueueSummary["messages"]> {
  const visible = visibleInterfaces(hub, principal);
  let query = session.db
    .selectFrom("hub_queue_entries")
    .innerJoin("hub_messages", "hub_messages.id", "hub_queue_entries.message_id")
    .selectAll("hub_messages")
    .select("position")
    .where("queue_key", "=", key);
  if (visible) query = query.where(session.oneOf("interface", visible));
  const rows = await query.orderBy("position").limit(MESSAGES_SHOWN).execute();
  const reasons = await reasonsToWait(hub, session, principal, rows);
  return rows.map((row) => ({
    ...toSummary(hub, principal, row),
    position: row.position,
    waitsFor: reasons.get(row.id) ?? [],
  }));
}

/**
 * Gives up waiting for the indexes from `missing` up to the first one that has arrived. Should one of them still come,
 * it is stored in ERROR. Naming the index keeps a second click from skipping the next gap too.
 */
export function skipGap(hub: Hub, principal: Principal, queueKey: string, missing: number): Promise<{ head: number }> {
  const key = storableText(queueKey);
  return hub.database.write(async (tx) => {
    const queue = await tx
      .locking(tx.db.selectFrom("hub_queues").select("head").where("key", "=", key))
      .executeTakeFirst();
    const first = await tx.db
      .selectFrom("hub_queue_entries")
      .selectAll()
      .where("queue_key", "=", key)
      .orderBy("position")
      .limit(1)
      .executeTakeFirst();
    if (!queue || !first) throw new Problem("not_found", `No message waits in the queue ${key}.`);
    requireRightOn(hub, principal, "acknowledge", await readMessage(tx, first.message_id));
    if (queue.head !== missing || first.position === missing) {
      throw new Problem("wrong_status", `The queue ${key} is not waiting for index ${missing}.`);
    }

    await advanceQueues(tx, new Map([[key, first.position - missing]]));
    const range = first.position - missing === 1 ? `index ${missing}` : `indexes ${missing} to ${first.position - 1}`;
    const note = hubMessage("W", "action", `${principal.name} skipped the missing ${range} of ${key}.`);
    await tx.insertMany("hub_log", [logRow(first.message_id, note, { user: principal.name })]);
    return { head: first.position };
  });
}
