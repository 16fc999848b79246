import type { Receipt } from "../api/hub.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import type { Transaction } from "../store/session.ts";
import type { InterfaceDefinition } from "./definitions.ts";
import { progressForEdit, progressOf } from "./engine/progress.ts";
import { enqueueOne, indexFor, traceOf } from "./enqueue.ts";
import { intervene } from "./intervention.ts";
import { hubMessage } from "./log.ts";
import { type MessageRow, readMessage } from "./messages.ts";
import type { Placement } from "./payload/indexing.ts";
import type { Payload } from "./payload/parse.ts";
import { advanceQueues, SeatPlan } from "./queues.ts";
import { requireRightOn } from "./rights.ts";
import { type Hub, interfaceNamed } from "./setup.ts";
import { transition } from "./status.ts";

const MAY_POST_TWICE = "A call of the original got no answer and may have arrived. This message has a new key.";

/** Replaces a message by one with another payload, which does not repeat the effects that the original has had. */
export function edit(hub: Hub, principal: Principal, id: number, payload: Payload): Promise<Receipt> {
  return intervene(hub, principal, "edit", id, async (intervention) => {
    const { tx, message, user } = intervention;
    const { definition, placements } = requireFit(hub, message, payload);
    const { subject, subject_change, delivery, is_copy, reference } = message;
    const progress = progressOf(message);
    const made = await enqueueOne(tx, {
      definition,
      payload,
      user,
      placements: await settlePlaces(tx, id, placements),
      columns: {
        subject,
        subject_change,
        delivery,
        is_copy,
        reference,
        ...traceOf(message),
        original_id: id,
        progress: JSON.stringify(progressForEdit(progress)),
      },
    });
    if (made.error) throw new Problem("invalid_payload", made.error);
    await tx.db.updateTable("hub_queue_entries").set({ message_id: made.id }).where("message_id", "=", id).execute();

    await intervention.update({ status: transition(message, "edit"), due_at: null, replaced_by: made.id });
    await intervention.log(id, `Edited by ${user}. Message ${made.id} replaces it.`);
    const warnings = progress.unanswered ? [hubMessage("W", "action", MAY_POST_TWICE)] : [];
    await intervention.log(made.id, `Edited by ${user} from message ${id}.`, warnings);
    return made;
  });
}

/** Throws what `edit` would for this payload's schema, index and keys. */
export async function checkEdit(hub: Hub, principal: Principal, id: number, payload: Payload): Promise<void> {
  const message = await readMessage(hub.database, id);
  requireRightOn(hub, principal, "edit", message);
  requireFit(hub, message, payload);
}

function requireFit(
  hub: Hub,
  message: MessageRow,
  payload: Payload,
): { definition: InterfaceDefinition; placements: Placement[] } {
  const definition = interfaceNamed(hub, message.interface);
  const { faults, placements } = indexFor(definition, payload, message.is_copy === 1);
  if (faults.length > 0) throw new Problem("invalid_payload", faults.map(({ text }) => text).join(" "));
  return { definition, placements };
}

/**
 * Gives up those of the original's places, all at the head, that the edit no longer asks for, and returns the places
 * that it still needs. A sequenced queue goes on waiting for the index that was given up: the right one is yet to come.
 */
async function settlePlaces(tx: Transaction, id: number, wanted: Placement[]): Promise<Placement[]> {
  const held = await tx.db
    .selectFrom("hub_queue_entries")
    .innerJoin("hub_queues", "key", "queue_key")
    .select(["key", "position", "sequenced"])
    .where("message_id", "=", id)
    .execute();
  const kept = held.filter((seat) =>
    wanted.some(({ key, sequence = seat.position }) => key === seat.key && sequence === seat.position),
  );
  const needed = wanted.filter(({ key }) => !kept.some((seat) => seat.key === key));
  if (kept.length > 0) await refuseDeadlock(tx, needed);

  const dropped = held.filter((seat) => !kept.includes(seat));
  const keys = dropped.map(({ key }) => key);
  await tx.db.deleteFrom("hub_queue_entries").where("message_id", "=", id).where(tx.oneOf("queue_key", keys)).execute();
  await advanceQueues(tx, new Map(dropped.filter(({ sequenced }) => !sequenced).map(({ key }) => [key, 1])));
  return needed;
}

/** First in one queue and last in another, it could wait for a message that waits for it. */
async function refuseDeadlock(tx: Transaction, needed: Placement[]): Promise<void> {
  const keys = needed.map(({ key }) => key);
  await SeatPlan.open(tx, needed);
  const tangled = await tx.db
    .selectFrom("hub_queue_entries as ahead")
    .innerJoin("hub_queue_entries as other", (join) =>
      join.onRef("other.message_id", "=", "ahead.message_id").onRef("other.queue_key", "!=", "ahead.queue_key"),
    )
    .innerJoin("hub_messages", "id", "ahead.message_id")
    .select("ahead.queue_key")
    .where(tx.oneOf("ahead.queue_key", keys))
    .where("blockers", ">", 0)
    .limit(1)
    .executeTakeFirst();
  if (tangled) {
    const advice = "Acknowledge this message and send the corrected one anew.";
    throw new Problem(
      "wrong_status",
      `The edit would join ${tangled.queue_key} behind a message that may wait for it. ${advice}`,
    );
  }
}
