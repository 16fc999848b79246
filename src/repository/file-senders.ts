import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Session, Transaction } from "../store/session.ts";

const DAY_MS = 24 * 60 * 60_000;
/** Even an empty file costs rows. */
const LEAST_CHARGED_BYTES = 4000;

export interface Sender {
  id: string;
  /** What they may begin to upload within a day. */
  megabytes: number;
  /** They read every object, so they may be told that a file is here already. */
  seesEverything: boolean;
}

/** Charges the whole file when its upload begins, so that one which has begun can always be finished. */
export async function chargeUpload(tx: Transaction, sender: Sender, hash: string, size: number): Promise<void> {
  const now = Date.now();
  const row = { hash, sender_id: sender.id, size: Math.max(size, LEAST_CHARGED_BYTES), begun_at: now, is_sent: 0 };
  if ((await tx.insertMany("file_senders", [row], "on conflict do nothing returning hash")).length === 0) return;
  if (!Number.isFinite(sender.megabytes)) return;
  const { used } = await tx.db
    .selectFrom("file_senders")
    .select(({ fn }) => fn.sum("size").as("used"))
    .where("sender_id", "=", sender.id)
    .where("begun_at", ">", now - DAY_MS)
    .executeTakeFirstOrThrow();
  if (Number(used) > sender.megabytes * 1e6)
    throw new Problem(
      "too_large",
      say("You may upload {0} MB a day. The file waits until there is room.", sender.megabytes),
    );
}

/** The sender has shown that they have the content, which frees it on every object that waited for them. */
export async function noteSent({ db }: Transaction, sender: string, hash: string): Promise<void> {
  await db
    .updateTable("file_senders")
    .set({ is_sent: 1 })
    .where("hash", "=", hash)
    .where("sender_id", "=", sender)
    .execute();
  const waiting = db
    .selectFrom("file_claims")
    .select("object_id")
    .where("hash", "=", hash)
    .where("sender_id", "=", sender);
  await db.deleteFrom("file_claims").where("hash", "=", hash).where("object_id", "in", waiting).execute();
}

export async function hasSent({ db }: Session, sender: string, hash: string): Promise<boolean> {
  const rows = db.selectFrom("file_senders").select("hash").where("hash", "=", hash).where("sender_id", "=", sender);
  return (await rows.where("is_sent", "=", 1).executeTakeFirst()) !== undefined;
}

/** Who owes this file, to one object or to any. */
export async function claimantsOf({ db }: Session, hash: string, object?: string): Promise<string[]> {
  const claims = db.selectFrom("file_claims").select("sender_id").where("hash", "=", hash);
  return (await (object === undefined ? claims : claims.where("object_id", "=", object)).execute()).map(
    (row) => row.sender_id,
  );
}

export async function setClaims({ db }: Session, object_id: string, hash: string, senders: string[]): Promise<void> {
  await db.deleteFrom("file_claims").where("hash", "=", hash).where("object_id", "=", object_id).execute();
  if (senders.length === 0) return;
  await db
    .insertInto("file_claims")
    .values(senders.map((sender_id) => ({ hash, object_id, sender_id })))
    .execute();
}
