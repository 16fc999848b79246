import type { Selectable } from "kysely";
import { groupBy } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import type { Database } from "../../store/database.ts";
import type { Session, Transaction } from "../../store/session.ts";
import type { Tables } from "../../store/tables.ts";

// Writers add events without a position, and so without waiting for each other. Positions are given afterwards, under a
// lock and only to what has committed, so a reader cannot pass an event that commits late.

/** How long events are kept, and how long the hub goes on recording them after its last subscriber has left. */
const KEPT_MS = 24 * 60 * 60_000;
const BATCH = 5000;

/** The log holds the events after `floor`, up to `head`, without a gap. */
export type LogState = Selectable<Tables["channel_logs"]>;

export interface LoggedEvent {
  position: number;
  at: number;
  data: string;
}

export async function appendEvent(database: Database, channel: string, data: Json): Promise<void> {
  await database.write((tx) =>
    tx.insertMany("channel_events", [{ channel, position: null, at: Date.now(), data: JSON.stringify(data) }]),
  );
}

/** Keeps the channel recording, and gives its state with all that has happened so far behind the head. */
export async function follow(database: Database, channel: string): Promise<LogState> {
  await numberEvents(database);
  return database.write(async (tx) => {
    const log = await lockLog(tx, channel);
    const now = Date.now();
    // Nothing was recorded since the lapse, so no earlier cursor can be honoured.
    const hasLapsed = log.followed_until !== null && log.followed_until < now;
    const next = {
      ...log,
      followed_until: now + KEPT_MS,
      ...(hasLapsed && { head: log.head + 1, floor: log.head + 1 }),
    };
    await tx.updateMany("channel_logs", "channel", [next]);
    return next;
  });
}

export async function numberEvents(database: Database): Promise<void> {
  const unnumbered = ({ db }: Session) => db.selectFrom("channel_events").where("position", "is", null);
  for (const { channel } of await unnumbered(database).select("channel").distinct().execute()) {
    for (let count = BATCH; count === BATCH; ) {
      count = await database.write(async (tx) => {
        const { head } = await lockLog(tx, channel);
        const rows = await unnumbered(tx)
          .select("id")
          .where("channel", "=", channel)
          .orderBy("id")
          .limit(BATCH)
          .execute();
        const numbered = rows.map(({ id }, index) => ({ id, position: head + index + 1 }));
        await tx.updateMany("channel_events", "id", numbered);
        await tx.updateMany("channel_logs", "channel", [{ channel, head: head + rows.length }]);
        return rows.length;
      });
    }
  }
}

export async function dropOldEvents(database: Database): Promise<void> {
  await numberEvents(database);
  const oldest = database.db
    .selectFrom("channel_events")
    .select(["channel", "position"])
    .where("at", "<", Date.now() - KEPT_MS)
    .where("position", "is not", null)
    .orderBy("at")
    .limit(BATCH);
  for (let rows = await oldest.execute(); rows.length > 0; rows = await oldest.execute()) {
    for (const [channel, old] of groupBy(rows, (row) => row.channel)) {
      await database.write(async (tx) => {
        const floor = Math.max((await lockLog(tx, channel)).floor, ...old.map(({ position }) => position ?? 0));
        await tx.db
          .deleteFrom("channel_events")
          .where("channel", "=", channel)
          .where("position", "<=", floor)
          .execute();
        await tx.updateMany("channel_logs", "channel", [{ channel, floor }]);
      });
    }
  }
}

export function readLogs({ db }: Session): Promise<LogState[]> {
  return db.selectFrom("channel_logs").selectAll().orderBy("channel").execute();
}

export function readEvents({ db }: Session, channel: string, after: number, limit: number): Promise<LoggedEvent[]> {
  return db
    .selectFrom("channel_events")
    .select(["position", "at", "data"])
    .where("channel", "=", channel)
    .where("position", ">", after)
    .orderBy("position")
    .limit(limit)
    .$narrowType<{ position: number }>()
    .execute();
}

async function lockLog(tx: Transaction, channel: string): Promise<LogState> {
  await tx.insertMany("channel_logs", [{ channel, head: 0, floor: 0, followed_until: null }], "on conflict do nothing");
  return tx
    .locking(tx.db.selectFrom("channel_logs").selectAll().where("channel", "=", channel))
    .executeTakeFirstOrThrow();
}
