import { sql } from "kysely";
import type { Status } from "../../api/hub.ts";
import type { Session } from "../../store/session.ts";
import { OPEN_STATUSES } from "../status.ts";

/** The open messages of one interface in one status. */
export interface Backlog {
  interface: string;
  status: Status;
  count: number;
  /** For how long a worker could have taken the longest-waiting one. */
  overdueMs: number;
  /** The age of the oldest that stands behind another, or behind a gap, in a queue. */
  blockedMs: number;
}

/** Its cost does not grow with the history. A synchronous failure is left out, as its caller has it. */
export async function readBacklog({ db }: Session): Promise<Backlog[]> {
  const rows = await db
    .selectFrom("hub_messages")
    .select(({ fn }) => [
      "interface",
      "status",
      fn.countAll<number>().as("count"),
      fn.min<number | null>("due_at").as("due"),
      sql<number | null>`min(case when blockers > 0 then created_at end)`.as("blocked"),
    ])
    .where("status", "in", OPEN_STATUSES)
    .where(({ or, eb }) => or([eb("synchronous", "=", 0), eb("status", "!=", "ERROR")]))
    .groupBy(["interface", "status"])
    .orderBy("interface")
    .execute();
  const since = (time: number | null): number => (time === null ? 0 : Math.max(0, Date.now() - time));
  return rows.map(({ due, blocked, ...row }) => ({ ...row, overdueMs: since(due), blockedMs: since(blocked) }));
}

/** Each running server has one. */
export async function countWorkers({ db }: Session): Promise<number> {
  return (await db.selectFrom("hub_workers").select("id").where("alive_until", ">", Date.now()).execute()).length;
}
