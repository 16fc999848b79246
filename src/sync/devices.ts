import type { DeviceInfo } from "../api/field.ts";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { toIso } from "../base/json.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Database } from "../store/database.ts";
import { type Session, storableText, type Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";

/** Undefined for a new device. A device belongs to its first user. */
export async function ownDevice(
  session: Session,
  principal: Principal,
  id: string,
): Promise<Tables["devices"] | undefined> {
  const device = await session.db.selectFrom("devices").selectAll().where("id", "=", id).executeTakeFirst();
  if (device && device.principal_id !== principal.id) {
    throw new Problem("device_of_another_user", "This device's data belongs to another user. Sign in as that user.");
  }
  if (device?.revoked_at) {
    const phrase =
      "This device is revoked. Unsent work stays on it, and is sent once an administrator allows the device {0} again.";
    throw new Problem("device_revoked", say(phrase, id));
  }
  return device;
}

export async function registerDevice(tx: Transaction, principal: Principal, id: string): Promise<void> {
  const device = {
    id,
    principal_id: principal.id,
    user_name: principal.name,
    last_mutation: 0,
    created_at: Date.now(),
    synced_at: Date.now(),
  };
  await tx.insertMany("devices", [device], "on conflict do nothing");
}

/** Writes at most once a minute for a device, so that a pull stays a read. */
export async function noteSync(database: Database, id: string): Promise<void> {
  const now = Date.now();
  const device = await database.db.selectFrom("devices").select("synced_at").where("id", "=", id).executeTakeFirst();
  if (now - (device?.synced_at ?? 0) < 60_000) return;
  await database.write(({ db }) => db.updateTable("devices").set({ synced_at: now }).where("id", "=", id).execute());
}

export async function listDevices(
  session: Session,
  { user, limit, cursor = "" }: PageRequest & { user?: string | undefined },
): Promise<Page<DeviceInfo>> {
  const rows = await session.db
    .selectFrom("devices")
    .selectAll()
    .where("id", ">", cursor)
    .$if(user !== undefined, (query) => query.where("user_name", "=", storableText(user ?? "")))
    .orderBy("id")
    .limit(limit + 1)
    .execute();
  return toPage(
    rows.map((row) => ({
      id: row.id,
      user: row.user_name,
      since: toIso(row.created_at),
      syncedAt: row.synced_at === null ? null : toIso(row.synced_at),
      revokedAt: row.revoked_at === null ? null : toIso(row.revoked_at),
    })),
    limit,
    ({ id }) => id,
  );
}
