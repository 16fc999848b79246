import type { DeviceInfo } from "../api/field.ts";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { toIso } from "../base/json.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import type { Session, Transaction } from "../store/session.ts";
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
  return device;
}

export async function registerDevice(tx: Transaction, principal: Principal, id: string): Promise<void> {
  const device = {
    id,
    principal_id: principal.id,
    user_name: principal.name,
    last_mutation: 0,
    created_at: Date.now(),
  };
  await tx.insertMany("devices", [device], "on conflict do nothing");
}

export async function listDevices(session: Session, { limit, cursor = "" }: PageRequest): Promise<Page<DeviceInfo>> {
  const rows = await session.db
    .selectFrom("devices")
    .selectAll()
    .where("id", ">", cursor)
    .orderBy("id")
    .limit(limit + 1)
    .execute();
  return toPage(
    rows.map((row) => ({ id: row.id, user: row.user_name, since: toIso(row.created_at) })),
    limit,
    ({ id }) => id,
  );
}
