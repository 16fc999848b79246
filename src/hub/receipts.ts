import type { Receipt } from "../api/hub.ts";
import { storableText, type Transaction } from "../store/session.ts";

/**
 * Runs `store` only for the first use of a sender's key; later uses get that first message. A second transaction with
 * the same key waits at the insert until the first has ended.
 */
export async function onlyOnce<Stored extends Receipt>(
  tx: Transaction,
  scope: string,
  senderKey: string | undefined,
  store: () => Promise<Stored>,
): Promise<{ stored: Stored } | { repeated: Receipt }> {
  if (senderKey === undefined) return { stored: await store() };
  const key = storableText(senderKey);
  if (!(await isFirstUse(tx, scope, key))) return { repeated: await firstReceipt(tx, scope, key) };

  const stored = await store();
  await tx.db
    .updateTable("hub_receipts")
    .set({ message_id: stored.id })
    .where("interface", "=", scope)
    .where("key", "=", key)
    .execute();
  return { stored };
}

export async function isFirstUse(tx: Transaction, scope: string, key: string): Promise<boolean> {
  const rows = [{ interface: scope, key: storableText(key) }];
  return (await tx.insertMany("hub_receipts", rows, "on conflict do nothing returning key")).length > 0;
}

async function firstReceipt(tx: Transaction, scope: string, key: string): Promise<Receipt> {
  const { message_id, status, archived_status } = await tx.db
    .selectFrom("hub_receipts")
    .leftJoin("hub_messages", "hub_messages.id", "hub_receipts.message_id")
    .select(["message_id", "status", "archived_status"])
    .where("hub_receipts.interface", "=", scope)
    .where("hub_receipts.key", "=", key)
    .executeTakeFirstOrThrow();
  const known = status ?? archived_status;
  if (message_id === null || known === null) throw new Error(`The receipt for ${key} has no message.`);
  return { id: message_id, status: known };
}
