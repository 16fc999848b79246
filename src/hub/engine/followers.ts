import { sql } from "kysely";
import type { Transaction } from "../../store/session.ts";
import { PAYLOAD_COLUMNS, type RowWithPayloads, toPayloads } from "../messages.ts";
import type { Hub } from "../setup.ts";
import { transition } from "../status.ts";
import { runLocalSteps } from "./execute.ts";
import { beginRun, type Run } from "./run.ts";

/** A larger payload waits for its own claim, which bounds the memory that one transaction needs. */
const LARGEST_PAYLOAD = 16_384;

/**
 * Runs the messages that stand behind those just completed, in the same transaction, as long as they have only local
 * steps. A backlog then costs one write per message instead of three: release, claim and result.
 *
 * No lock is needed: until this commits, everyone else sees the heads in PEND, and so leaves their queues alone. If
 * the process dies, the heads are marked as interrupted and take no followers next time, so a message that is itself
 * the cause does get claimed, and counted.
 */
export async function runFollowers(
  hub: Hub,
  tx: Transaction,
  runs: readonly Run[],
  most: number,
  deadline: number,
): Promise<Run[]> {
  const heads = runs.filter(
    ({ ending, definition, progress }) =>
      ending?.event === "succeed" && definition.isLocal && definition.queues.length > 0 && !progress.interruptions,
  );
  const depth = Math.floor(most / heads.length);
  if (heads.length === 0 || depth < 1) return [];

  const lines = await readLines(tx, heads, depth);
  const rows = await readFree(tx, lines.flat());
  const ran: Run[] = [];
  for (const line of lines) {
    for (const id of line) {
      const row = rows.get(id);
      let run = row && performance.now() < deadline ? begin(hub, row) : undefined;
      if (!run) break;
      while (!run.ending) run = await runLocalSteps(hub, tx, run);
      ran.push(run);
      if (run.ending.event !== "succeed") break;
    }
  }
  return ran;
}

/**
 * For each queue of the heads, the ids behind the head, up to the first missing index. A subquery, because a join is
 * planned from statistics, and those are at their worst just after a burst has filled the queues.
 */
async function readLines(tx: Transaction, heads: readonly Run[], depth: number): Promise<number[][]> {
  const behind = sql<string | null>`(
    select string_agg((entry.position - head.position) || ':' || entry.message_id, ',') from hub_queue_entries entry
    where entry.queue_key = head.queue_key and entry.position > head.position and entry.position <= head.position + ${sql.lit(depth)}
  )`;
  const ids = heads.map(({ message }) => message.id);
  const rows = await tx.db
    .selectFrom("hub_queue_entries as head")
    .select(behind.as("behind"))
    .where(tx.oneOf("message_id", ids))
    .execute();
  return rows.map((row) => {
    const byDistance = new Map(row.behind?.split(",").map((pair) => pair.split(":").map(Number) as [number, number]));
    const line: number[] = [];
    for (let id = byDistance.get(1); id !== undefined; id = byDistance.get(line.length + 1)) line.push(id);
    return line;
  });
}

/** Those of the messages that wait in no other queue, and are small. */
async function readFree(tx: Transaction, ids: number[]): Promise<Map<number, RowWithPayloads>> {
  if (ids.length === 0) return new Map();
  const rows = await tx.db
    .selectFrom("hub_messages")
    .selectAll()
    // None of them has run yet, so none has been mapped.
    .select([PAYLOAD_COLUMNS[0], sql<null>`null`.as("mapped")])
    .where(tx.oneOf("id", ids))
    .where("blockers", "=", 1)
    .where("size", "<=", LARGEST_PAYLOAD)
    .execute();
  return new Map(rows.map((row) => [row.id, row]));
}

function begin(hub: Hub, row: RowWithPayloads): Run | undefined {
  const definition = hub.definition.interfaces.get(row.interface);
  const now = Date.now();
  if (!definition?.isLocal || definition.destination || row.not_before > now) return undefined;
  // Changed in place: copying thirty columns for each message shows in the profile.
  Object.assign(row, { status: transition(row, "start"), runs: row.runs + 1, started_at: now });
  return beginRun(row, definition, toPayloads(row));
}
