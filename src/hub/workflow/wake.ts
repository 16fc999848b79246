import type { Transaction } from "../../store/session.ts";
import { WORK_SIGNAL } from "../queues.ts";

/** Lets a paused message run its waiting step again. One that is running now will find the news by itself. */
export async function wake(tx: Transaction, id: number, user: string): Promise<void> {
  const now = Date.now();
  await tx.db
    .updateTable("hub_messages")
    .set({ due_at: now, started_by: user, changed_at: now, changed_by: user })
    .where("id", "=", id)
    .where("status", "=", "QUEUE")
    .where("blockers", "=", 0)
    .execute();
  tx.signal(WORK_SIGNAL);
}
