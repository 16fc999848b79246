import type { Insertable } from "kysely";
import type { LogMessage } from "../../api/hub.ts";
import { groupBy } from "../../base/collections.ts";
import type { Transaction } from "../../store/session.ts";
import type { Tables } from "../../store/tables.ts";
import { afterFinalFailure } from "../alerts.ts";
import { formatDuration } from "../config/duration.ts";
import { causeColumns, hubMessage, logRow } from "../log.ts";
import { type MessageRow, tellContent } from "../messages.ts";
import { leaveQueues, WORK_SIGNAL } from "../queues.ts";
import type { Hub } from "../setup.ts";
import { FINAL_STATUSES, transition } from "../status.ts";
import { type Run, withLog } from "./run.ts";

export const TRAFFIC_BUCKET_MS = 5 * 60_000;
const AUTO_RESTART = "auto-restart";

/** Stores where a batch of runs stands, in a fixed number of statements, and returns the claimed ones, now stored. */
export async function record(
  hub: Hub,
  tx: Transaction,
  claimed: readonly Run[],
  followers: readonly Run[],
): Promise<Run[]> {
  const batch = [...claimed, ...followers];
  const now = Date.now();
  const items = batch.map((given) => {
    const restart = planAutoRestart(given);
    const run = restart ? withLog(given, [restart.note]) : given;
    return { run, columns: columnsOf(run, restart && now + restart.wait, now) };
  });
  const ended = items.filter(({ run }) => run.ending);

  await tx.updateMany(
    "hub_messages",
    "id",
    items.map(({ columns }) => columns),
  );
  await tx.updateMany(
    "hub_payloads",
    "message_id",
    batch
      .filter(({ mappedIsNew }) => mappedIsNew)
      .map(({ message, mapped }) => ({ message_id: message.id, mapped: mapped?.text })),
  );
  await tx.insertMany(
    "hub_log",
    items.flatMap(({ run }) =>
      run.log.map(({ message, step, at }) => logRow(run.message.id, message, { run: run.message.runs, step, at })),
    ),
  );
  await tx.insertMany(
    "hub_runs",
    // A run that succeeds is the last, and the message's own row describes it.
    ended
      .filter(({ columns }) => columns.status !== "SUCC")
      .map(({ run, columns }) => runRow(run.message, columns.status, now)),
  );

  // The content's lock comes before the queues', as it does when a device's push enqueues a message.
  await tellContent(
    hub,
    tx,
    ended.filter(({ run }) => run.message.delivery).map(({ run, columns }) => ({ ...run.message, ...columns })),
  );

  for (const { run, columns } of ended) {
    if (columns.due_at !== null) tx.signal(WORK_SIGNAL);
    else if (run.ending?.event === "fail")
      await afterFinalFailure(hub, tx, { ...run.message, ...columns }, run.ending.failures);
    else if (run.definition.onClose && FINAL_STATUSES.includes(columns.status))
      await run.definition.onClose(hub, tx, { ...run.message, ...columns });
  }
  const complete = ended
    .filter(({ columns }) => FINAL_STATUSES.includes(columns.status))
    .map(({ columns }) => columns.id);
  await leaveQueues(tx, complete);
  await countTraffic(tx, batch, now);
  tx.afterCommit.push(() => {
    for (const { run, columns } of ended) hub.onRunEnded?.({ ...run.message, ...columns });
  });

  // The fence knows a run by the progress that it last stored.
  return claimed.map((run, index) => ({
    ...run,
    message: { ...run.message, progress: items[index]?.columns.progress ?? null },
    log: [],
    mappedIsNew: false,
  }));
}

export function runRow(message: MessageRow, status: MessageRow["status"], now: number): Insertable<Tables["hub_runs"]> {
  const { id, runs, started_at, started_by } = message;
  return { message_id: id, number: runs, status, started_at: started_at ?? now, ended_at: now, started_by };
}

type RecordedColumns = Pick<
  MessageRow,
  | "id"
  | "status"
  | "due_at"
  | "worker"
  | "progress"
  | "cause"
  | "error"
  | "reference"
  | "started_by"
  | "changed_at"
  | "runs"
  | "started_at"
  | "blockers"
>;

function columnsOf(
  { message, ending, progress, reference }: Run,
  restartAt: number | undefined,
  now: number,
): RecordedColumns {
  return {
    id: message.id,
    status: ending ? transition(message, ending.event) : message.status,
    due_at: (ending?.event === "pause" ? ending.until : restartAt) ?? null,
    worker: ending ? null : message.worker,
    // Nothing follows success, and the log tells what happened.
    progress: ending?.event === "succeed" ? null : JSON.stringify(progress),
    ...causeColumns(ending?.event === "fail" ? ending.failures[0] : undefined),
    reference,
    started_by: restartAt === undefined ? message.started_by : AUTO_RESTART,
    changed_at: now,
    // A follower was never claimed, so its start is stored here too.
    runs: message.runs,
    started_at: message.started_at,
    blockers: 0,
  };
}

/** Only a person may repeat a call whose outcome is unknown, and a synchronous caller already has the answer. */
function planAutoRestart({
  message,
  definition,
  ending,
  progress,
}: Run): { wait: number; note: LogMessage } | undefined {
  if (ending?.event !== "fail" || message.synchronous || progress.inDoubt) return undefined;
  const group = [definition.restartGroup, ending.restarts].find((each) => each && ending.failures.some(each.matches));
  const { failures = 0 } = progress;
  if (!group || failures >= group.maxRuns) return undefined;
  const text = `Restarts by itself in ${formatDuration(group.wait)}: run ${failures + 1} of ${group.maxRuns} (${group.name}).`;
  return { wait: group.wait, note: hubMessage("I", "autoRestart", text) };
}

async function countTraffic(tx: Transaction, batch: readonly Run[], now: number): Promise<void> {
  const counted = batch.filter(({ ending }) => ending?.event === "succeed" || ending?.event === "fail");
  const rows = [...groupBy(counted, ({ message }) => message.interface)].map(([name, runs]) => {
    const succeeded = runs.filter(({ ending }) => ending?.event === "succeed").length;
    return { bucket: now - (now % TRAFFIC_BUCKET_MS), interface: name, succeeded, failed: runs.length - succeeded };
  });
  await tx.insertMany(
    "hub_traffic",
    rows.sort((a, b) => (a.interface < b.interface ? -1 : 1)),
    "on conflict (bucket, interface) do update set succeeded = hub_traffic.succeeded + excluded.succeeded, " +
      "failed = hub_traffic.failed + excluded.failed",
  );
}
