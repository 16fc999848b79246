import { sql } from "kysely";
import type { Session, Transaction } from "../../store/session.ts";
import type { Destination, InterfaceDefinition } from "../definitions.ts";
import { PAYLOAD_COLUMNS, toPayloads } from "../messages.ts";
import type { Hub } from "../setup.ts";
import { TRANSITIONS } from "../status.ts";
import { beginRun, type Run } from "./run.ts";

/** When each interface's next message is due, by one index look-up each, however long its backlog. */
export async function nextDueTimes(session: Session, names: string[]): Promise<{ name: string; due: number }[]> {
  const list =
    session.dialect === "postgres"
      ? sql`unnest(${names}::text[]) as list(value)`
      : sql`json_each(${JSON.stringify(names)}) as list`;
  const { rows } = await sql<{ name: string; due: number | null }>`
    select list.value as name, (
      select due_at from hub_messages where interface = list.value and due_at is not null order by due_at limit 1
    ) as due from ${list}`.execute(session.db);
  return rows.flatMap(({ name, due }) => (due === null ? [] : [{ name, due }]));
}

export interface Room {
  messages: number;
  /** Of payload. The message that crosses this limit is still taken, so that none is too large to start. */
  characters: number;
}

/** Moves as many due messages of an interface as there is room for to PEND, for this worker. */
export function claim(hub: Hub, worker: string, definition: InterfaceDefinition, room: Room): Promise<Run[]> {
  return hub.database.write(async (tx) => {
    const limit = definition.destination
      ? Math.min(room.messages, await freeSlots(hub, tx, definition.destination))
      : room.messages;
    if (limit <= 0) return [];
    // A claim that a power cut undoes is simply made again, and any later commit flushes it first.
    if (tx.dialect === "postgres") await tx.connection.execute("set local synchronous_commit = off");

    const now = Date.now();
    const due = tx.db
      .selectFrom("hub_messages")
      .select(["id", "size"])
      .where("interface", "=", definition.name)
      .where("due_at", "<=", now)
      .orderBy("due_at")
      .orderBy("id")
      .limit(limit);
    const ids: number[] = [];
    let characters = 0;
    for (const { id, size } of await tx.locking(due, "skip").execute()) {
      if (characters < room.characters) ids.push(id);
      characters += size;
    }
    if (ids.length === 0) return [];

    const rows = await tx.db
      .updateTable("hub_messages")
      .set((eb) => ({ status: TRANSITIONS.start.to, due_at: null, worker, started_at: now, runs: eb("runs", "+", 1) }))
      .where(tx.oneOf("id", ids))
      .returningAll()
      .returning(PAYLOAD_COLUMNS)
      .execute();
    return rows.sort((a, b) => a.id - b.id).map((row) => beginRun(row, definition, toPayloads(row)));
  });
}

/** Counted in the database under a lock, so that the limit holds over all servers. */
export async function freeSlots(hub: Hub, tx: Transaction, destination: Destination): Promise<number> {
  if (tx.dialect === "postgres") {
    await tx.connection.execute("select pg_advisory_xact_lock(hashtext($1))", [`destination ${destination.name}`]);
  }
  const names = [...hub.definition.interfaces.values()]
    .filter((each) => each.destination?.name === destination.name)
    .map(({ name }) => name);
  const running = await tx.db.selectFrom("hub_messages").select("interface").where("status", "=", "PEND").execute();
  return destination.concurrency - running.filter((row) => names.includes(row.interface)).length;
}
