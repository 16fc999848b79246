import { sql } from "kysely";
import type { Session } from "./session.ts";

/** By how many milliseconds this machine's clock is at least ahead of PostgreSQL's. A slow answer adds nothing. */
export async function readClockOffset({ db }: Session): Promise<number> {
  const before = Date.now();
  const { rows } = await sql<{ now: number }>`
    select (extract(epoch from clock_timestamp()) * 1000)::bigint as now`.execute(db);
  const [after, theirs] = [Date.now(), rows[0]?.now ?? before];
  return theirs < before ? before - theirs : Math.min(0, after - theirs);
}
