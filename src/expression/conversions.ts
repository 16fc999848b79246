import { quote } from "../base/words.ts";
import { type Datum, isHost, Moment, type Plain } from "./datum.ts";
import { Misuse } from "./fault.ts";

export const MAX_TEXT = 100_000;

const WRITTEN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const collator = new Intl.Collator("en");

export function toPlain(datum: Datum | undefined = null): Plain {
  if (!isHost(datum)) return datum;
  const plain = datum.plain();
  if (plain === undefined) throw new Misuse(`Expected a value, but this is ${datum.kind}.`);
  return plain;
}

/** Null is empty. */
export function toText(datum: Datum | undefined): string {
  const plain = toPlain(datum);
  if (typeof plain === "boolean") return plain ? "True" : "False";
  return plain === null ? "" : String(plain);
}

/** Null counts as false. */
export function toTruth(datum: Datum | undefined): boolean {
  const plain = toPlain(datum);
  return plain !== null && (asTruth(plain) ?? refuse("true or false", plain));
}

export function toNumber(datum: Datum | undefined): number {
  const plain = toPlain(datum);
  return asNumber(plain) ?? refuse("a number", plain);
}

export function toCount(datum: Datum | undefined, most: number): number {
  const number = toNumber(datum);
  return Number.isInteger(number) && number >= 0 && number <= most
    ? number
    : refuse(`a whole number from 0 to ${most}`, number);
}

export function toMoment(datum: Datum | undefined): Moment {
  const plain = toPlain(datum);
  return asMoment(plain) ?? refuse("a date", plain);
}

/** Adding 0 turns -0 into 0. */
export function finite(number: number): number {
  if (Number.isFinite(number)) return number + 0;
  throw new Misuse("The result is no number, or too large.");
}

/** Asked before a text is built, so that no expression can fill the memory. */
export function checkLength(length: number): void {
  if (length > MAX_TEXT) throw new Misuse(`A text has ${MAX_TEXT} characters at most.`);
}

/** Text takes the type of what it is compared with: "-1" equals -1, "True" true. An empty text is no value. */
export function isEqual(left: Datum | undefined, right: Datum | undefined): boolean {
  if (left === null && right !== undefined && isHost(right)) return right.plain() === null;
  if (right === null && left !== undefined && isHost(left)) return left.plain() === null;
  const [a, b] = [toPlain(left), toPlain(right)];
  if (a === null || b === null) return (a ?? "") === (b ?? "");
  return typeof a === typeof b && typeof a !== "object" ? a === b : orderOf(a, b) === 0;
}

/** -1, 0 or 1. Null where either is null. */
export function compare(left: Datum | undefined, right: Datum | undefined): number | null {
  const [a, b] = [toPlain(left), toPlain(right)];
  if (a === null || b === null) return null;
  const order = orderOf(a, b);
  if (order === undefined) throw new Misuse(`${show(a)} cannot be compared with ${show(b)}.`);
  return order;
}

function orderOf(a: Plain, b: Plain): number | undefined {
  if (typeof a === "string" && typeof b === "string") return Math.sign(collator.compare(a, b));
  const typed = typeof a === "string" ? b : a;
  const measure = (plain: Plain): number | boolean | undefined => {
    if (typed instanceof Moment) return asMoment(plain)?.date.getTime();
    return typeof typed === "number" ? asNumber(plain) : asTruth(plain);
  };
  const [first, second] = [measure(a), measure(b)];
  return first === undefined || second === undefined ? undefined : Math.sign(Number(first) - Number(second));
}

function asTruth(plain: Plain): boolean | undefined {
  if (typeof plain === "string" && /^(true|false)$/i.test(plain.trim())) return /t/i.test(plain);
  return typeof plain === "boolean" ? plain : undefined;
}

function asNumber(plain: Plain): number | undefined {
  if (typeof plain === "string" && WRITTEN_NUMBER.test(plain.trim())) return finite(Number(plain));
  return typeof plain === "number" ? plain : undefined;
}

function asMoment(plain: Plain): Moment | undefined {
  if (typeof plain === "string") return Moment.read(plain);
  return plain instanceof Moment ? plain : undefined;
}

function show(plain: Plain): string {
  return plain instanceof Moment ? String(plain) : quote(plain);
}

function refuse(wanted: string, plain: Plain): never {
  throw new Misuse(`Expected ${wanted}, not ${show(plain)}.`);
}
