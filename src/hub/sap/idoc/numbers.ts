import { createHash } from "node:crypto";

const NUMBER_LENGTH = 16;
const SUFFIX_LENGTH = 6;

/** What we call an IDoc that we have received: its message's id. */
export function receivedNumber(messageId: number): string {
  return String(messageId).padStart(NUMBER_LENGTH, "0");
}

/**
 * The number of an IDoc that we send. It starts with the message's id, which leads SAP's report back to the message,
 * and ends in digits of the step's key: the same on every try, and different for a resend or after a restore.
 */
export function sentNumber(messageId: number, stepKey: string): string {
  const suffix = createHash("sha256").update(stepKey).digest().readUInt32BE() % 10 ** SUFFIX_LENGTH;
  return `${messageId}${String(suffix).padStart(SUFFIX_LENGTH, "0")}`.padStart(NUMBER_LENGTH, "0");
}

/** Undefined for a number that cannot be ours. */
export function readSentNumber(text: string): { number: string; messageId: number } | undefined {
  if (!/^\d{1,16}$/.test(text)) return undefined;
  const number = text.padStart(NUMBER_LENGTH, "0");
  return { number, messageId: Number(number.slice(0, -SUFFIX_LENGTH)) };
}
