import { setImmediate as nextTurn } from "node:timers/promises";
import { dropAbandonedUploads } from "../../repository/files.ts";
import type { Database } from "../../store/database.ts";

const EVERY_MS = 60 * 60_000;
/** The Cockpit's charts reach back 31 days. */
const TRAFFIC_KEPT_MS = 35 * 24 * 60 * 60_000;
const WORKER_KEPT_MS = 60 * 60_000;
const STAMPS_KEPT = 1_000_000;
/** Few enough that other writers hardly wait. */
const STAMPS_PER_TRANSACTION = 10_000;

/** Any number of servers may do this at once. Gives the function that stops it. */
export function startHousekeeping(database: Database, onError: (error: unknown) => void): () => Promise<void> {
  let running: Promise<unknown> | undefined;
  const timer = setInterval(() => {
    running = dropExpiredRows(database).catch(onError);
  }, EVERY_MS).unref();
  return async () => {
    clearInterval(timer);
    await running;
  };
}

/** Removes what no guarantee rests on any more, and counts it. */
export async function dropExpiredRows(database: Database, stampsKept = STAMPS_KEPT): Promise<number> {
  const now = Date.now();
  const expired = await database.write(async (tx) => {
    const deletions = [
      tx.db.deleteFrom("sessions").where("expires_at", "<", now),
      tx.db.deleteFrom("hub_traffic").where("bucket", "<", now - TRAFFIC_KEPT_MS),
      tx.db.deleteFrom("hub_workers").where("alive_until", "<", now - WORKER_KEPT_MS),
    ];
    let rows = await dropAbandonedUploads(tx);
    for (const deletion of deletions) rows += Number((await deletion.executeTakeFirst()).numDeletedRows);
    return rows;
  });
  return expired + (await dropOldStamps(database, stampsKept));
}

/** A device whose cursor names a dropped stamp downloads anew, and keeps its outbox. */
async function dropOldStamps(database: Database, kept: number): Promise<number> {
  const newestFirst = database.db.selectFrom("stamps").select("change").orderBy("change", "desc");
  const last = await newestFirst.limit(1).offset(kept).executeTakeFirst();
  let dropped = 0;
  while (last) {
    const { numDeletedRows } = await database.write(({ db }) => {
      const old = db.selectFrom("stamps").select("change").where("change", "<=", last.change);
      return db.deleteFrom("stamps").where("change", "in", old.limit(STAMPS_PER_TRANSACTION)).executeTakeFirst();
    });
    dropped += Number(numDeletedRows);
    if (numDeletedRows < STAMPS_PER_TRANSACTION) break;
    await nextTurn();
  }
  return dropped;
}
