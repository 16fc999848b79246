import type { Json } from "../../base/json.ts";
import { toUtc } from "../../model/calendar.ts";
import { tooLong } from "../abap/conversions.ts";
import { formatDecimal, withoutTrailing } from "../abap/decimal.ts";
import {
  toBytes,
  toDate,
  toDecimal,
  toFloat,
  toInt8,
  toInteger,
  toPacked,
  toText,
  toTime,
  unfit,
} from "../abap/scalars.ts";
import { ValueError } from "../abap/value-error.ts";
import type { EdmProperty, ODataVersion } from "./metadata.ts";

type Plain = string | number | boolean | null;

/** How values of one type are checked and spelled. What is left out is the same as the checked value. */
interface EdmScalar {
  /** Gives the form that is the same for both versions. */
  check(value: unknown, property: EdmProperty): Plain;
  /** Turns what a service sends into something that `check` takes. */
  read?(text: string): string;
  v2Json?(text: string): string;
  v2Literal?(text: string): string;
  v4Literal?(text: string): string;
}

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
const prefixed = (prefix: string) => (text: string) => `${prefix}${quoted(text)}`;
const suffixed = (suffix: string) => (text: string) => `${text}${suffix}`;
const integer = (least: number, most: number): EdmScalar => ({ check: (value) => toInteger(value, least, most) });
const float = (suffix: string): EdmScalar => ({ check: toFloat, v2Json: String, v2Literal: suffixed(suffix) });

/** v2 sends `/Date(milliseconds)/`. With an offset in minutes after them, they count that zone's clock. */
function fromTicks(text: string): string {
  const [, ticks, offset = 0] = /^\/Date\((-?\d{1,15})([+-]\d{1,4})?\)\/$/.exec(text) ?? [];
  return ticks === undefined ? text : new Date(Number(ticks) - Number(offset) * 60_000).toISOString();
}

/** With at least milliseconds, and with every further decimal, which an ETag or a watermark may depend on. */
function toInstant(value: unknown): string {
  const text = value instanceof Date ? value.toJSON() : value;
  const instant = typeof text === "string" ? toUtc(text) : undefined;
  if (!instant) throw unfit(value, "a date and time with its zone, such as 2026-03-01T08:30:00Z");
  return instant.replace("Z", `${withoutTrailing("0", /\.\d{3}(\d+)/.exec(String(text))?.[1] ?? "")}Z`);
}

/** A clock's reading has no zone. One that is given with a zone is taken in UTC. */
function toClock(value: unknown): string {
  const text = typeof value === "string" ? value.replace(/^[\d-]{10}$/, "$&T00:00:00") : value;
  return brief(toInstant(typeof text === "string" && toUtc(`${text}Z`) ? `${text}Z` : text)).replace("Z", "");
}

/** SAP refuses more decimals than a property's precision, even if they are zeros. */
function brief(instant: string): string {
  return instant.replace(".000Z", "Z");
}

function toDuration(time: string): string {
  return time.replace(/^(\d\d):(\d\d):(\d\d)$/, "PT$1H$2M$3S");
}

function fromDuration(text: string): string {
  const parts = /^P(?:0+D)?T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.0*)?S)?$/.exec(text);
  return parts ? [1, 2, 3].map((place) => (parts[place] ?? "").padStart(2, "0")).join(":") : text;
}

function toBoolean(value: unknown): boolean {
  if (value === true || value === "true" || value === "X") return true;
  if (value === false || value === "false" || value === "") return false;
  throw unfit(value, "true or false");
}

function toGuid(value: unknown): string {
  const parts = /^(\w{8})-?(\w{4})-?(\w{4})-?(\w{4})-?(\w{12})$/.exec(String(value))?.slice(1);
  if (!parts || /[^\da-f]/i.test(parts.join(""))) throw unfit(value, "a GUID");
  return parts.join("-").toLowerCase();
}

function toExact(value: unknown, { precision, scale }: EdmProperty): string {
  return precision === undefined || scale === undefined
    ? formatDecimal(toDecimal(value))
    : toPacked(value, precision, scale);
}

function toLimitedText(value: unknown, { maxLength = Number.POSITIVE_INFINITY, members }: EdmProperty): string {
  const text = toText(value);
  if (text.length > maxLength) throw tooLong(text, maxLength);
  if (/\p{Surrogate}/u.test(text)) throw new ValueError("It holds half of a character.");
  if (members && !text.split(",").every((each) => members.includes(each)))
    throw unfit(value, `one of: ${members.join(", ")}`);
  return text;
}

const TEXT: EdmScalar = { check: toLimitedText, v2Literal: quoted, v4Literal: quoted };
const base64Url = (text: string): string => Buffer.from(text, "base64").toString("base64url");

const SCALARS = new Map<string, EdmScalar>(
  Object.entries({
    String: TEXT,
    Boolean: { check: toBoolean },
    Byte: integer(0, 255),
    SByte: integer(-128, 127),
    Int16: integer(-32_768, 32_767),
    Int32: integer(-2_147_483_648, 2_147_483_647),
    Int64: { check: toInt8, v2Literal: suffixed("L") },
    Decimal: { check: toExact, v2Literal: suffixed("M") },
    Double: float("d"),
    Single: float("f"),
    Float: float("f"),
    Guid: { check: toGuid, v2Literal: prefixed("guid") },
    Date: {
      check: toDate,
      read: (text) => fromTicks(text).slice(0, 10),
      v2Json: (date) => `/Date(${Date.parse(date)})/`,
      v2Literal: (date) => `datetime'${date}T00:00:00'`,
    },
    DateTime: {
      check: toClock,
      read: fromTicks,
      v2Json: (clock) => `/Date(${Date.parse(`${clock}Z`)})/`,
      v2Literal: prefixed("datetime"),
    },
    DateTimeOffset: {
      check: toInstant,
      read: fromTicks,
      v2Json: (instant) => `/Date(${Date.parse(instant)}+0000)/`,
      v2Literal: (instant) => `datetimeoffset'${brief(instant)}'`,
      v4Literal: brief,
    },
    Time: { check: toTime, read: fromDuration, v2Json: toDuration, v2Literal: (time) => `time'${toDuration(time)}'` },
    TimeOfDay: { check: (value) => (/^\d\d:\d\d:\d\d\.\d+$/.test(String(value)) ? String(value) : toTime(value)) },
    Duration: { ...TEXT, v4Literal: prefixed("duration") },
    Binary: {
      check: (value) => Buffer.from(toBytes(value)).toString("base64"),
      read: (text) => Buffer.from(text, "base64").toString("base64"),
      v2Literal: (text) => `binary'${Buffer.from(text, "base64").toString("hex")}'`,
      v4Literal: (text) => `binary'${base64Url(text)}'`,
    },
  } satisfies Record<string, EdmScalar>).map(([name, scalar]) => [`Edm.${name}`, scalar]),
);

function scalarOf({ type, members }: EdmProperty): EdmScalar | undefined {
  return members ? { ...TEXT, v4Literal: prefixed(type) } : SCALARS.get(type);
}

/** An empty text is no value, except to a text or a flag. It must not become a reading of zero. */
function checked(scalar: EdmScalar, property: EdmProperty, value: unknown): Plain {
  const isBlank = typeof value === "string" && value.trim() === "" && !/^Edm\.(String|Boolean)$/.test(property.type);
  return value === null || isBlank ? null : scalar.check(value, property);
}

/** A type that is not known here, such as a geographic one, passes as it is. */
export function writeScalar(property: EdmProperty, value: unknown, version: ODataVersion): Json {
  const scalar = scalarOf(property);
  if (!scalar) return value as Json;
  // SAP's texts cannot be null in v4, and an empty one is what clears them.
  const plain =
    checked(scalar, property, value) ?? (property.type === "Edm.String" && !property.isNullable ? "" : null);
  if (plain === null) return null;
  if (version === 2) return scalar.v2Json?.(String(plain)) ?? plain;
  if (property.type === "Edm.Binary") return base64Url(String(plain));
  return property.type === "Edm.DateTimeOffset" ? brief(String(plain)) : plain;
}

/** What a service has stored is never refused: a value that does not fit its type stays as it came. */
export function readScalar(property: EdmProperty, value: Json): Json {
  const scalar = scalarOf(property);
  if (!scalar || (scalar === TEXT && typeof value === "string")) return value;
  try {
    return checked(scalar, property, typeof value === "string" ? (scalar.read?.(value) ?? value) : value);
  } catch {
    return value;
  }
}

/** A value as it stands in a key or a filter, not yet encoded for an address. Whatever it holds, it stays one value. */
export function literal(property: EdmProperty, value: unknown, version: ODataVersion): string {
  const scalar = scalarOf(property);
  if (value === null) return "null";
  if (!scalar || property.isList) throw new ValueError(`A value of this kind cannot stand in an address.`);
  const plain = checked(scalar, property, value);
  if (plain === null) return "null";
  return (version === 2 ? scalar.v2Literal : scalar.v4Literal)?.(String(plain)) ?? String(plain);
}
