import { type Json, parseExactJson } from "../../base/json.ts";
import { messageOf, Problem } from "../../base/problem.ts";

export const MAX_PAYLOAD_BYTES = 5 * 1024 * 1024;
const MAX_DEPTH = 64;

/** The text is what gets stored and sent on, so a number too long for JavaScript keeps its digits. */
export interface Payload {
  value: Json;
  text: string;
}

export function parsePayload(text: string): Payload {
  const bytes = Buffer.byteLength(text);
  if (bytes > MAX_PAYLOAD_BYTES) {
    throw new Problem("too_large", `The payload has ${bytes} bytes. The limit is ${MAX_PAYLOAD_BYTES}.`);
  }
  let value: Json;
  try {
    value = JSON.parse(text) as Json;
  } catch (error) {
    throw new Problem("invalid_request", `The payload is not valid JSON: ${messageOf(error)}.`);
  }
  if (isDeeperThan(value, MAX_DEPTH)) {
    throw new Problem("invalid_payload", `The payload nests deeper than the limit of ${MAX_DEPTH} levels.`);
  }
  return { value, text };
}

/** A payload from code: whatever JSON keeps of it, so the public fields of a class instance too. */
export function toPayload(value: unknown): Payload {
  const text = JSON.stringify(value ?? null);
  return { value: JSON.parse(text) as Json, text };
}

/** The payload with each number that has too many digits for JavaScript as text, for use in keys and addresses. */
export function exactValue(payload: Payload): Json {
  return /\d{16}/.test(payload.text) ? parseExactJson(payload.text) : payload.value;
}

function isDeeperThan(value: Json, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1));
}
