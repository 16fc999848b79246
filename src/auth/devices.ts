import { Problem } from "../base/problem.ts";
import type { Database } from "../store/database.ts";
import type { Transaction } from "../store/session.ts";
import { type Actor, audit } from "./audit.ts";
import { endSessions, SEVERAL_DEVICES } from "./sessions.ts";

/** Also ends the user's sessions that are tied to no one device, since it may hold one of those too. */
export function revokeDevice(database: Database, id: string, by: Actor): Promise<void> {
  return database.write(async (tx) => {
    const { principal_id, user_name } = await mark(tx, id, Date.now());
    await endSessions(tx, ({ and, or, eb }) =>
      and([
        eb("user_id", "=", principal_id),
        or([eb("device_id", "in", [id, SEVERAL_DEVICES]), eb("device_id", "is", null)]),
      ]),
    );
    await audit(tx, by, "device.revoke", user_name, id);
  });
}

/** The device's numbering is untouched, so it goes on to send what it has kept. */
export function allowDevice(database: Database, id: string, by: Actor): Promise<void> {
  return database.write(async (tx) => audit(tx, by, "device.allow", (await mark(tx, id, null)).user_name, id));
}

async function mark(
  { db }: Transaction,
  id: string,
  revoked_at: number | null,
): Promise<{ principal_id: string; user_name: string }> {
  const row = await db
    .updateTable("devices")
    .set({ revoked_at })
    .where("id", "=", id)
    .returningAll()
    .executeTakeFirst();
  if (!row) throw new Problem("not_found", `There is no device ${id}.`);
  return row;
}
