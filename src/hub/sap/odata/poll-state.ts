import type { PollHealth } from "../../../api/hub.ts";
import { toIso } from "../../../base/json.ts";
import type { SapTables } from "../../../store/sap-tables.ts";
import type { Session, Transaction } from "../../../store/session.ts";
import type { Hub } from "../../setup.ts";

/** Renewed with each page. A server that is silent for this long counts as dead. */
const LEASE_MS = 180_000;
const RETRY_MS = 60_000;

export type PollState = SapTables["sap_polls"];

export function readPollState({ db }: Session, name: string): Promise<PollState | undefined> {
  return db.selectFrom("sap_polls").selectAll().where("interface", "=", name).executeTakeFirst();
}

export async function pollHealth(session: Session, name: string): Promise<PollHealth> {
  const { succeeded_at: succeededAt, failures = 0, error = null } = (await readPollState(session, name)) ?? {};
  return { succeededAt: succeededAt ? toIso(succeededAt) : null, failures, error };
}

export function isDue(state: PollState, query: string, every: number): boolean {
  const pause = state.failures > 0 ? Math.min(every, RETRY_MS) : every;
  return state.leased_until <= Date.now() && (state.query !== query || state.tried_at + pause <= Date.now());
}

/** Makes a poll due, and ends one that is under way. With `all`, every entity becomes a message again. */
export async function askForPoll({ database }: Hub, name: string, all: boolean): Promise<void> {
  await database.write(async ({ db }) => {
    await db
      .updateTable("sap_polls")
      .set((column) => ({
        turn: column("turn", "+", 1),
        leased_until: 0,
        tried_at: 0,
        ...(all && { watermark: "{}" }),
      }))
      .where("interface", "=", name)
      .execute();
    if (all) await db.deleteFrom("sap_polled").where("interface", "=", name).execute();
  });
}

/** A later poll has begun. What this one has read may be older than what that one has stored. */
export class OutOfTurn extends Error {}

/** One server's right to store what it has polled. */
export class Turn {
  private constructor(
    private readonly hub: Hub,
    readonly state: PollState,
  ) {}

  /** A watermark that was made for another query is dropped. */
  static async take(
    hub: Hub,
    name: string,
    query: string,
    due: (state: PollState) => boolean,
  ): Promise<Turn | undefined> {
    const first = {
      interface: name,
      query,
      watermark: "{}",
      turn: 0,
      leased_until: 0,
      tried_at: 0,
      succeeded_at: null,
      failures: 0,
      error: null,
    };
    const before = (await readPollState(hub.database, name)) ?? first;
    if (!due(before)) return undefined;
    const watermark = before.query === query ? before.watermark : "{}";
    const state = { ...before, query, watermark, turn: before.turn + 1, leased_until: Date.now() + LEASE_MS };
    return hub.database.write(async (tx) => {
      await tx.insertMany("sap_polls", [first], "on conflict (interface) do nothing");
      return (await update(tx, before, state)) ? new Turn(hub, state) : undefined;
    });
  }

  write<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.hub.database.write(async (tx) => {
      if (!(await update(tx, this.state, { leased_until: Date.now() + LEASE_MS }))) throw new OutOfTurn();
      return work(tx);
    });
  }

  /** The count goes up once more, so that a server which has read the state before cannot take its turn from that. */
  async end(changes: Partial<PollState>, also?: (tx: Transaction) => Promise<void>): Promise<void> {
    const ended = { turn: this.state.turn + 1, leased_until: 0, tried_at: Date.now(), ...changes };
    await this.hub.database.write(async (tx) => {
      if (await update(tx, this.state, ended)) await also?.(tx);
    });
  }
}

async function update(
  { db }: Transaction,
  { interface: name, turn }: PollState,
  changes: Partial<PollState>,
): Promise<boolean> {
  const row = db.updateTable("sap_polls").where("interface", "=", name).where("turn", "=", turn);
  return (await row.set(changes).returning("turn").execute()).length > 0;
}
