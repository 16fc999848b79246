import { createHash, randomBytes } from "node:crypto";
import { Problem } from "../../base/problem.ts";
import { quote } from "../../base/words.ts";
import type { UnitIdentity } from "./driver.ts";

type Protocol = UnitIdentity["protocol"];

const DIGITS = { trfc: 24, bgrfc: 32 };

/** A new TID, or a new bgRFC unit id. The same `key` always gives the same one, so storing the key stores the id. */
export function createUnitId(protocol: Protocol, key?: string): string {
  const bytes = key === undefined ? randomBytes(16) : createHash("sha256").update(key).digest();
  return bytes.toString("hex").slice(0, DIGITS[protocol]).toUpperCase();
}

export function checkUnitId(protocol: Protocol, id: string): string {
  if (id.length === DIGITS[protocol] && /^[\dA-F]+$/i.test(id)) return id.toUpperCase();
  const what = protocol === "trfc" ? "A TID" : "A bgRFC unit's id";
  throw new Problem("invalid_value", `${what} has ${DIGITS[protocol]} hexadecimal digits, unlike ${quote(id)}.`);
}
