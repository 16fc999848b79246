import type { Transaction } from "../store/session.ts";
import { afterFinalFailure } from "./alerts.ts";
import { enqueue, enqueueOne, type NewMessage, type StoredMessage } from "./enqueue.ts";
import type { Hub } from "./setup.ts";

/** Enqueues a sender's messages. One that is stored in ERROR at once raises its alerts like any failure. */
export async function submit(hub: Hub, tx: Transaction, messages: readonly NewMessage[]): Promise<StoredMessage[]> {
  const stored = await enqueue(tx, messages);
  for (const message of stored) await alertIfFailed(hub, tx, message);
  return stored;
}

export async function submitOne(hub: Hub, tx: Transaction, message: NewMessage): Promise<StoredMessage> {
  return alertIfFailed(hub, tx, await enqueueOne(tx, message));
}

async function alertIfFailed(hub: Hub, tx: Transaction, message: StoredMessage): Promise<StoredMessage> {
  if (message.status === "ERROR") await afterFinalFailure(hub, tx, message, message.faults);
  return message;
}
