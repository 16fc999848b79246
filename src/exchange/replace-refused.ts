import { progressOf } from "../hub/engine/progress.ts";
import { Intervention } from "../hub/intervention.ts";
import type { MessageRow } from "../hub/messages.ts";
import { leaveQueues, WORK_SIGNAL } from "../hub/queues.ts";
import type { Hub } from "../hub/setup.ts";
import { transition } from "../hub/status.ts";
import type { ContentWriter } from "../repository/writer.ts";
import { failureOf } from "./deliveries.ts";

/** Lets a correction take the place of a message that its receiver has refused, and which would hold it up. */
export async function replaceRefused(hub: Hub, { tx, objects }: ContentWriter, rows: MessageRow[]): Promise<void> {
  for (const { id, subject, interface: name, created_by: user } of rows) {
    if (!subject || !hub.definition.interfaces.get(name)?.trigger?.replacesRefused) continue;
    const earlier = objects.get(subject)?.object.deliveries?.[name];
    if (earlier?.failure !== "refused") continue;
    // A message is locked before content, so waiting could deadlock. One that is busy is being restarted or closed.
    const query = tx.db.selectFrom("hub_messages").selectAll().where("id", "=", earlier.message);
    const refused = await tx.locking(query, "skip").executeTakeFirst();
    if (refused?.status !== "ERROR" || failureOf(refused.cause) !== "refused" || progressOf(refused).unanswered)
      continue;

    const closing = new Intervention(hub, tx, refused, user);
    await closing.log(refused.id, `Closed, since ${user} has corrected it. Message ${id} takes its place.`);
    await leaveQueues(tx, [refused.id]);
    await closing.update({ status: transition(refused, "acknowledge"), due_at: null });
    tx.signal(WORK_SIGNAL);
  }
}
