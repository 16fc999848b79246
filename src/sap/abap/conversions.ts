import { quote } from "../../base/words.ts";
import { ValueError } from "./value-error.ts";

const DIGITS = /^\d+$/;

/** SAP's ALPHA conversion on the way in: a key of digits gets its leading zeros, and any other stays as it is. */
export function addLeadingZeros(key: string, length: number): string {
  const text = key.trim();
  const padded = DIGITS.test(text) ? removeLeadingZeros(text).padStart(length, "0") : text;
  if (padded.length > length) throw tooLong(text, length);
  return padded;
}

/** The ALPHA conversion on the way out. */
export function removeLeadingZeros(key: string): string {
  const text = key.trim();
  return DIGITS.test(text) ? text.replace(/^0+(?=\d)/, "") : text;
}

export function toFlag(isSet: boolean): "X" | "" {
  return isSet ? "X" : "";
}

/** Some of SAP's flags have "-" for false. */
export function fromFlag(flag: unknown): boolean {
  if (typeof flag === "boolean") return flag;
  const text = String(flag ?? "").trim();
  if (/^[x-]?$/i.test(text)) return /x/i.test(text);
  throw new ValueError(`${quote(flag)} is no flag. A flag is "X" or empty.`);
}

export function tooLong(text: string, length: number): ValueError {
  return new ValueError(`${quote(text)} has ${text.length} characters, and the field holds ${length}.`);
}
