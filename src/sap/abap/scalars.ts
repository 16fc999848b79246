import { count, quote } from "../../base/words.ts";
import { isDate, toUtc } from "../../model/calendar.ts";
import { toFlag, tooLong } from "./conversions.ts";
import { type Decimal, formatDecimal, parseDecimal, withoutTrailing } from "./decimal.ts";
import type { ScalarType } from "./types.ts";
import { ValueError } from "./value-error.ts";

export type Scalar = string | number | null | Uint8Array;

const INTEGER_RANGES = { int1: [0, 255], int2: [-32_768, 32_767], int4: [-2_147_483_648, 2_147_483_647] } as const;
const DECFLOAT_LIMITS = {
  decfloat16: { digits: 16, whole: 385, fraction: 398 },
  decfloat34: { digits: 34, whole: 6145, fraction: 6176 },
};
const ZERO: Decimal = { negative: false, whole: "", fraction: "" };

/** Makes the check for one type. It gives the form that `AbapValue` describes, and for nothing the initial value. */
export function scalarNormaliser(type: ScalarType): (value: unknown) => Scalar {
  switch (type.kind) {
    case "char":
      return (value) => toChar(value, type.length);
    case "numc":
      return (value) => toNumc(value, type.length);
    case "string":
      return toText;
    case "packed":
      return (value) => toPacked(value, type.length, type.decimals);
    case "date":
      return toDate;
    case "time":
      return toTime;
    case "utclong":
      return toTimestamp;
    case "bytes":
      return (value) => toFixedBytes(value, type.length);
    case "xstring":
      return toBytes;
    case "int8":
      return toInt8;
    case "float":
      return toFloat;
    case "decfloat16":
    case "decfloat34": {
      const limits = DECFLOAT_LIMITS[type.kind];
      return (value) => toDecfloat(value, limits);
    }
    default: {
      const [least, most] = INTEGER_RANGES[type.kind];
      return (value) => toInteger(value, least, most);
    }
  }
}

function isNothing(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === "string" && value.trim() === "");
}

export function unfit(value: unknown, expected: string): ValueError {
  const shown = typeof value === "bigint" || typeof value === "number" ? String(value) : quote(value);
  return new ValueError(`${shown} is not ${expected}.`);
}

function checkExact(value: unknown): void {
  if (Number.isInteger(value) && !Number.isSafeInteger(value))
    throw new ValueError(`${value} has more digits than a JavaScript number keeps. Give it as text.`);
}

export function toText(value: unknown): string {
  if (typeof value === "string") return value;
  if (value === undefined || value === null) return "";
  if (typeof value === "boolean") return toFlag(value);
  checkExact(value);
  const number = parseDecimal(value);
  if (!number) throw unfit(value, "text");
  return formatDecimal(number);
}

/** SAP counts UTF-16 units, as JavaScript does. */
function toChar(value: unknown, length: number): string {
  const text = withoutTrailing(" ", toText(value));
  if (text.length > length) throw tooLong(text, length);
  return text;
}

function toNumc(value: unknown, length: number): string {
  const text = toText(value).trim();
  if (!/^\d*$/.test(text) || value === false) throw unfit(value, "made of digits");
  if (text.length <= length) return text.padStart(length, "0");
  if (/[^0]/.test(text.slice(0, -length))) throw tooLong(text, length);
  return text.slice(-length);
}

export function toDecimal(value: unknown): Decimal {
  if (isNothing(value)) return ZERO;
  checkExact(value);
  const number = parseDecimal(value);
  if (!number) throw unfit(value, "a number such as 1234.5");
  return number;
}

export function toPacked(value: unknown, length: number, decimals: number): string {
  const number = toDecimal(value);
  if (number.fraction.length > decimals) {
    const given = count(number.fraction.length, "decimal");
    throw new ValueError(`${quote(formatDecimal(number))} has ${given}, and the field holds ${decimals}. Round it.`);
  }
  if (number.whole.length > length - decimals) {
    const room = count(length - decimals, "digit");
    throw new ValueError(`${quote(formatDecimal(number))} is too large. The field holds ${room} before the point.`);
  }
  return formatDecimal(number, decimals);
}

function toDecfloat(value: unknown, limits: (typeof DECFLOAT_LIMITS)["decfloat16"]): string {
  const number = toDecimal(value);
  const { whole, fraction } = number;
  const digits = withoutTrailing("0", (whole + fraction).replace(/^0+/, "")).length;
  if (digits > limits.digits || whole.length > limits.whole || fraction.length > limits.fraction)
    throw unfit(value, `a number that ${limits.digits} digits can hold`);
  return formatDecimal(number);
}

export function toInteger(value: unknown, least: number, most: number): number {
  let number = value;
  if (typeof number !== "number") {
    const decimal = isNothing(value) ? ZERO : parseDecimal(value);
    number = decimal?.fraction === "" ? Number(formatDecimal(decimal)) : undefined;
  }
  if (typeof number === "number" && Number.isInteger(number) && number >= least && number <= most) return number + 0;
  throw unfit(value, `a whole number from ${least} to ${most}`);
}

export function toInt8(value: unknown): string {
  const text = formatDecimal(toDecimal(value));
  if (text.includes(".") || BigInt.asIntN(64, BigInt(text)) !== BigInt(text))
    throw unfit(value, "a whole number that eight bytes can hold");
  return text;
}

export function toFloat(value: unknown): number {
  const number = typeof value === "number" ? value : Number(formatDecimal(toDecimal(value)));
  if (!Number.isFinite(number)) throw unfit(value, "a finite number");
  return number;
}

/** A `Date` is refused: it is an instant, whose day depends on the time zone. */
export function toDate(value: unknown): string | null {
  if (isNothing(value)) return null;
  const date = typeof value === "string" ? value.trim().replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3") : "";
  if (date === "0000-00-00") return null;
  if (!isDate(date)) throw unfit(value, "a date as YYYY-MM-DD");
  return date;
}

/** SAP ends a day at 24:00:00. */
export function toTime(value: unknown): string {
  if (isNothing(value)) return "00:00:00";
  const text = typeof value === "string" ? value.trim() : "";
  const time = text.length === 5 ? `${text}:00` : text.replace(/^(\d\d)(\d\d)(\d\d)$/, "$1:$2:$3");
  if (!/^(([01]\d|2[0-3]):[0-5]\d:[0-5]\d|24:00:00)$/.test(time)) throw unfit(value, "a time as HH:MM:SS");
  return time;
}

/** In UTC with seven decimals, as `2026-03-01T08:30:00.0000000Z`. */
function toTimestamp(value: unknown): string | null {
  if (isNothing(value)) return null;
  const text = value instanceof Date ? value.toJSON() : value;
  const instant = typeof text === "string" ? toUtc(text) : undefined;
  const fraction = withoutTrailing("0", /\.(\d+)/.exec(String(text))?.[1] ?? "");
  if (instant?.length !== 24 || fraction.length > 7)
    throw unfit(value, "a time stamp with its zone, such as 2026-03-01T08:30:00Z");
  return `${instant.slice(0, 19)}.${fraction.padEnd(7, "0")}Z`;
}

/** In JSON and XML, bytes are base64. */
export function toBytes(value: unknown): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (isNothing(value)) return new Uint8Array();
  const text = typeof value === "string" ? value.replace(/\s/g, "") : undefined;
  if (text === undefined || text.length % 4 !== 0 || !/^[A-Za-z\d+/]*={0,2}$/.test(text))
    throw unfit(value, "bytes or base64 text");
  return new Uint8Array(Buffer.from(text, "base64"));
}

function toFixedBytes(value: unknown, length: number): Uint8Array {
  const bytes = toBytes(value);
  if (bytes.length === length) return bytes;
  if (bytes.length > length) throw new ValueError(`These are ${bytes.length} bytes, and the field holds ${length}.`);
  const padded = new Uint8Array(length);
  padded.set(bytes);
  return padded;
}
