import type { Selectable } from "kysely";
import type { LogMessage } from "../api/hub.ts";
import { groupBy } from "../base/collections.ts";
import type { Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { hubMessage } from "./log.ts";
import type { Placement } from "./payload/indexing.ts";

/** Raised whenever a message may have become due. */
export const WORK_SIGNAL = "hub";

type Queue = Selectable<Tables["hub_queues"]>;

export interface Seat {
  key: string;
  position: number;
  isHead: boolean;
}

/**
 * Hands out places in queues. A queue's row stays locked until the commit, so the order of places is the order of
 * commits, and messages that share several queues stand in the same order in all of them.
 */
export class SeatPlan {
  private constructor(
    private readonly tx: Transaction,
    private readonly queues: Map<string, Queue>,
    /** "position key" of the sequenced places that are asked for and already held. */
    private readonly taken: Set<string>,
  ) {}

  static async open(tx: Transaction, placements: readonly Placement[]): Promise<SeatPlan> {
    const byKey = groupBy(placements, ({ key }) => key);
    const fresh = [...byKey.keys()].sort().map((key) => {
      const sequenced = byKey.get(key)?.[0]?.sequence === undefined ? 0 : 1;
      return { key, sequenced, head: 1, tail: 0 };
    });
    // The idle update takes the lock on a queue that exists, and returns it.
    const tail = "on conflict (key) do update set tail = hub_queues.tail returning *";
    const queues = await tx.insertMany<"hub_queues", Queue>("hub_queues", fresh, tail);

    const indexes = placements.flatMap(({ sequence }) => sequence ?? []);
    const held =
      indexes.length === 0
        ? []
        : await tx.db
            .selectFrom("hub_queue_entries")
            .select(["queue_key", "position"])
            .where(tx.oneOf("queue_key", [...byKey.keys()]))
            .where(tx.oneOf("position", [...new Set(indexes)]))
            .execute();
    return new SeatPlan(
      tx,
      new Map(queues.map((queue) => [queue.key, queue])),
      new Set(held.map(({ queue_key, position }) => `${position} ${queue_key}`)),
    );
  }

  /** One message's places: all of them, or none and the reason. */
  take(placements: readonly Placement[]): Seat[] | LogMessage {
    for (const placement of placements) {
      const obstacle = this.#obstacleTo(placement);
      if (obstacle) return hubMessage("E", "sequence", obstacle);
    }
    return placements.map(({ key, sequence }) => {
      const queue = this.#queue(key);
      const position = sequence ?? queue.tail + 1;
      queue.tail = Math.max(queue.tail, position);
      this.taken.add(`${position} ${key}`);
      return { key, position, isHead: position === queue.head };
    });
  }

  async save(seated: readonly { id: number; seats: readonly Seat[] }[]): Promise<void> {
    const tails = [...this.queues.values()].map(({ key, tail }) => ({ key, tail }));
    await this.tx.updateMany("hub_queues", "key", tails);
    await this.tx.insertMany(
      "hub_queue_entries",
      seated.flatMap(({ id, seats }) =>
        seats.map(({ key, position }) => ({ queue_key: key, position, message_id: id })),
      ),
    );
  }

  #obstacleTo({ key, sequence }: Placement): string | undefined {
    const queue = this.#queue(key);
    if (Boolean(queue.sequenced) !== (sequence !== undefined)) {
      const [its, wanted] = queue.sequenced ? ["the sender's index", "arrival"] : ["arrival", "the sender's index"];
      return `The queue ${key} is ordered by ${its}, but this interface orders by ${wanted}. Give it another key.`;
    }
    if (sequence === undefined) return undefined;
    if (sequence < queue.head) return `The queue ${key} is already past index ${sequence}. This may be a duplicate.`;
    if (this.taken.has(`${sequence} ${key}`)) return `Another message holds index ${sequence} of the queue ${key}.`;
    return undefined;
  }

  #queue(key: string): Queue {
    const queue = this.queues.get(key);
    if (!queue) throw new Error(`The queue ${key} was not opened.`);
    return queue;
  }
}

/** Takes messages that are at the head of their queues out of them, and lets their successors start. */
export async function leaveQueues(tx: Transaction, messageIds: readonly number[]): Promise<void> {
  if (messageIds.length === 0) return;
  const left = await tx.db
    .deleteFrom("hub_queue_entries")
    .where(tx.oneOf("message_id", messageIds))
    .returning("queue_key")
    .execute();
  const steps = [...groupBy(left, ({ queue_key }) => queue_key)].map(
    ([key, entries]) => [key, entries.length] as const,
  );
  await advanceQueues(tx, new Map(steps));
}

/** Moves each queue's head on by its number of steps. */
export async function advanceQueues(tx: Transaction, steps: ReadonlyMap<string, number>): Promise<void> {
  const keys = [...steps.keys()];
  if (keys.length === 0) return;
  // Locked in the same order everywhere, so that two transactions do not wait for each other.
  const queues = await tx
    .locking(tx.db.selectFrom("hub_queues").select(["key", "head"]).where(tx.oneOf("key", keys)).orderBy("key"))
    .execute();
  await tx.updateMany(
    "hub_queues",
    "key",
    queues.map(({ key, head }) => ({ key, head: head + (steps.get(key) ?? 0) })),
  );

  // A statement of its own, to see an entry that was committed while this transaction waited for the lock.
  const heads = await tx.db
    .selectFrom("hub_queues")
    .select((eb) =>
      eb
        .selectFrom("hub_queue_entries")
        .select("message_id")
        .whereRef("queue_key", "=", "hub_queues.key")
        .whereRef("position", "=", "hub_queues.head")
        .as("id"),
    )
    .where(tx.oneOf("key", keys))
    .execute();

  // A counter, because two transactions that each free one of a message's queues cannot see each other's work.
  const freed = groupBy(
    heads.flatMap(({ id }) => id ?? []),
    (id) => id,
  );
  for (const [times, messages] of groupBy(freed, ([, each]) => each.length)) {
    const ids = messages.map(([id]) => id);
    await tx.db
      .updateTable("hub_messages")
      .set((eb) => ({
        blockers: eb("blockers", "-", times),
        due_at: eb.case().when("blockers", "=", times).then(eb.ref("not_before")).end(),
      }))
      .where(tx.oneOf("id", ids))
      // A follower that failed is at the head already.
      .where("blockers", ">", 0)
      .execute();
    tx.signal(WORK_SIGNAL);
  }
}
