import type { Transaction } from "../../store/session.ts";
import { afterFinalFailure } from "../alerts.ts";
import { causeColumns, hubMessage, logRow } from "../log.ts";
import { type MessageRow, tellContent } from "../messages.ts";
import { WORK_SIGNAL } from "../queues.ts";
import type { Hub } from "../setup.ts";
import { transition } from "../status.ts";
import type { Lease } from "./lease.ts";
import { progressOf } from "./progress.ts";
import { runRow } from "./record.ts";

/** A message that takes the server down with it must not do so for ever. */
const MOST_INTERRUPTIONS = 10;

/** Puts messages back in the queue that are in PEND for a dead worker, or for this one although it is not on them. */
export async function recover(hub: Hub, lease: Lease, isRunning: (id: number) => boolean): Promise<void> {
  // Before the reading, which may take long enough for any lease that it shows to run out.
  const deadBefore = lease.isSteady ? Date.now() : 0;
  const pending = await hub.database.db
    .selectFrom("hub_messages")
    .leftJoin("hub_workers", "hub_workers.id", "hub_messages.worker")
    .select(["hub_messages.id", "worker", "runs", "alive_until"])
    .where("status", "=", "PEND")
    .execute();
  const orphans = pending.filter((row) =>
    row.worker === lease.worker ? !isRunning(row.id) : (row.alive_until ?? 0) < deadBefore,
  );
  if (orphans.length === 0) return;

  const runsById = new Map(orphans.map(({ id, runs }) => [id, runs]));
  await hub.database.write(async (tx) => {
    const query = tx.db
      .selectFrom("hub_messages")
      .selectAll()
      .where(tx.oneOf("id", [...runsById.keys()]))
      .where("status", "=", "PEND");
    for (const message of await tx.locking(query, "skip").execute()) {
      if (message.runs === runsById.get(message.id)) await interrupt(hub, tx, message);
    }
    await tx.db.deleteFrom("hub_workers").where("alive_until", "<", deadBefore).execute();
    tx.signal(WORK_SIGNAL);
  });
}

async function interrupt(hub: Hub, tx: Transaction, message: MessageRow): Promise<void> {
  const now = Date.now();
  const progress = progressOf(message);
  const interruptions = (progress.interruptions ?? 0) + 1;
  const givesUp = interruptions >= MOST_INTERRUPTIONS;
  const note = givesUp
    ? hubMessage(
        "E",
        "interrupted",
        `The server stopped during ${interruptions} runs of this message, which may be the cause.`,
      )
    : hubMessage("W", "interrupted", "The run was cut off before it could store its result. It is taken up again.");

  const isLocal = hub.definition.interfaces.get(message.interface)?.isLocal;
  const mayHaveCalled = isLocal ? {} : { unanswered: true, sentAt: progress.sentAt ?? message.started_at };
  const columns = {
    status: transition(message, givesUp ? "fail" : "pause"),
    due_at: givesUp ? null : now,
    worker: null,
    progress: JSON.stringify({ ...progress, ...mayHaveCalled, interruptions: givesUp ? 0 : interruptions }),
    ...causeColumns(givesUp ? note : undefined),
    started_by: "recovery",
    changed_at: now,
  };
  await tx.db.updateTable("hub_messages").set(columns).where("id", "=", message.id).execute();
  await tx.insertMany("hub_runs", [runRow(message, columns.status, now)]);
  await tx.insertMany("hub_log", [logRow(message.id, note, { run: message.runs })]);
  if (!givesUp) return;
  await tellContent(hub, tx, [{ ...message, ...columns }]);
  await afterFinalFailure(hub, tx, message, [note]);
}
