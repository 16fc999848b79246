import { getOrCreate } from "../../base/collections.ts";
import { toIso } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import type { Session } from "../../store/session.ts";
import { progressOf } from "../engine/progress.ts";
import type { MessageRow } from "../messages.ts";
import { may } from "../rights.ts";
import type { Hub } from "../setup.ts";

/** For each message in QUEUE, in plain words why it has not started. */
export async function reasonsToWait(
  hub: Hub,
  session: Session,
  principal: Principal,
  messages: readonly MessageRow[],
): Promise<Map<number, string[]>> {
  const waiting = messages.filter(({ status }) => status === "QUEUE");
  const reasons = new Map(
    waiting.filter(({ blockers }) => blockers === 0).map((row) => [row.id, [ownReason(hub, row)]]),
  );
  const blocked = waiting.filter(({ blockers }) => blockers > 0).map(({ id }) => id);
  if (blocked.length === 0) return reasons;

  const places = await session.db
    .selectFrom("hub_queue_entries as own")
    .innerJoin("hub_queues as queue", "queue.key", "own.queue_key")
    .leftJoin("hub_queue_entries as first", (join) =>
      join.onRef("first.queue_key", "=", "queue.key").onRef("first.position", "=", "queue.head"),
    )
    .leftJoin("hub_messages as head", "head.id", "first.message_id")
    .select(["own.message_id", "queue.key", "queue.head as index", "head.id", "head.status", "head.interface"])
    .where(session.oneOf("own.message_id", blocked))
    .whereRef("own.position", "!=", "queue.head")
    .orderBy("queue.key")
    .execute();
  for (const { message_id, key, index, id, status, interface: name } of places) {
    const head =
      name !== null && may(hub, principal, "display", name)
        ? `message ${id} (${status})`
        : "a message of another interface";
    const reason = id === null ? `index ${index} of ${key}, which has not arrived` : `${head} at the head of ${key}`;
    getOrCreate(reasons, message_id, () => []).push(reason);
  }
  return reasons;
}

function ownReason(hub: Hub, row: MessageRow): string {
  const definition = hub.definition.interfaces.get(row.interface);
  if (!definition) return `the interface ${row.interface}, which is no longer declared`;
  const isDue = row.due_at !== null && row.due_at <= Date.now();
  const { waitsFor } = progressOf(row);
  if (!isDue) return waitsFor ?? `its start time, ${toIso(row.due_at ?? row.not_before)}`;
  const { destination } = definition;
  return destination ? `a free slot at ${destination.name} (${destination.concurrency} at once)` : "a free worker";
}
