import { Problem } from "../base/problem.ts";
import type { Model } from "../model/model.ts";
import type { Transaction } from "../store/session.ts";
import { causeColumns, hubMessage } from "./log.ts";
import type { MessageRow } from "./messages.ts";
import type { Hub } from "./setup.ts";

export const SYNC_OPERATIONS = ["create", "update", "delete", "checkOut", "release"] as const;

export type SyncOperation = (typeof SYNC_OPERATIONS)[number];

/** The hub's way to users' tokens for external systems, which are kept above it and so are passed in. */
export interface UserTokenPort {
  /** The external auth configurations that hold for this operation on an object of this class. */
  namesFor(model: Model, className: string, operation: SyncOperation): string[];
  /** A token that is valid now, or undefined if the user has to connect first. Must run outside any transaction. */
  current(userId: string, name: string): Promise<string | undefined>;
}

/** The user has no token. Their message stops, and goes on when they have connected. */
export class NotConnected extends Error {}

/** Lets new messages use the tokens of the user whose device caused them. */
export async function grantTokens(
  tx: Transaction,
  device: string,
  grants: { message_id: number; name: string }[],
): Promise<void> {
  if (grants.length === 0) return;
  const owner = await tx.db.selectFrom("devices").select("principal_id").where("id", "=", device).executeTakeFirst();
  await tx.insertMany("hub_actors", owner ? grants.map((grant) => ({ ...grant, user_id: owner.principal_id })) : []);
}

export async function tokenFor(hub: Hub, message: MessageRow, name: string): Promise<string> {
  const { id, created_by: user } = message;
  const { db } = hub.database;
  const root = message.trace_id ?? id;
  const actor = await db
    .selectFrom("hub_actors")
    .innerJoin("hub_messages", "id", "message_id")
    .select(["user_id", "created_by"])
    .where("message_id", "=", root)
    .where("name", "=", name)
    .executeTakeFirst();
  if (!actor) {
    const rule = "Only an entry on a device does, for the classes and operations that externalAuth names.";
    throw new Problem("forbidden", `This message has no right to a user's token for "${name}". ${rule}`);
  }
  // Or an operator could have anything posted in the user's name.
  const rewritten = await db
    .selectFrom("hub_messages")
    .select("id")
    .where("trace_id", "=", root)
    .where("original_id", "is not", null)
    .where("created_by", "=", user)
    .where("id", "<=", id)
    .executeTakeFirst();
  if (rewritten || actor.created_by !== user) {
    const advice = "Have them correct the entry on their device.";
    throw new Problem("forbidden", `An edit or a copy of a message cannot act for ${actor.created_by}. ${advice}`);
  }
  const token = await hub.userTokens?.current(actor.user_id, name);
  if (token !== undefined) return token;
  throw new NotConnected(`${user} is not connected to "${name}". The message goes on when they connect in the app.`);
}

/** The messages that stopped because this user was not connected. */
export async function stoppedForToken({ database }: Hub, userId: string, name: string): Promise<number[]> {
  const rows = await database.db
    .selectFrom("hub_messages")
    .innerJoin("hub_actors", (join) => join.on((eb) => eb("message_id", "=", eb.fn.coalesce("trace_id", "id"))))
    .select("id")
    .where("status", "=", "ERROR")
    .where("cause", "=", causeColumns(hubMessage("E", "notConnected", "")).cause)
    .where("user_id", "=", userId)
    .where("name", "=", name)
    .orderBy("id")
    .execute();
  return rows.map(({ id }) => id);
}
