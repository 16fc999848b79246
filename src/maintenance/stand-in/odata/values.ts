import type { Json } from "../../../base/json.ts";
import { quote } from "../../../base/words.ts";

export type Version = 2 | 4;

/** A number is a text of that length at most. */
export type PropertyType = number | "text" | "boolean" | "double" | "decimal" | "date" | "time" | "instant";

/** Days, times and instants are held as ISO text, which sorts. */
export type Scalar = string | number | boolean | null;
export type Row = Record<string, Scalar>;

export class ODataFault extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function edmType(type: PropertyType, version: Version): string {
  const names = {
    text: "String",
    boolean: "Boolean",
    double: "Double",
    decimal: "Decimal",
    date: version === 2 ? "DateTime" : "Date",
    time: version === 2 ? "Time" : "TimeOfDay",
    instant: "DateTimeOffset",
  };
  return `Edm.${typeof type === "number" ? "String" : names[type]}`;
}

export function toWire(value: Scalar, type: PropertyType, version: Version): Json {
  if (value === null || version === 4) return value;
  if (type === "date") return `/Date(${Date.parse(String(value))})/`;
  if (type === "instant") return `/Date(${Date.parse(String(value))}+0000)/`;
  if (type === "time") return String(value).replace(/(\d\d):(\d\d):(\d\d)/, "PT$1H$2M$3S");
  return type === "decimal" || type === "double" ? String(value) : value;
}

/** As strict as a real service: a value in the other version's form, or one that is too long, is refused. */
export function fromWire(name: string, value: unknown, type: PropertyType, version: Version): Scalar {
  const read = value === null ? null : readValue(value, type, version);
  if (read !== undefined) return read;
  const wanted = typeof type === "number" ? `a text of up to ${type} characters` : `an ${edmType(type, version)}`;
  throw new ODataFault(400, `${name} must be ${wanted}, and is ${quote(value)}.`);
}

function readValue(value: unknown, type: PropertyType, version: Version): Scalar | undefined {
  if (type === "boolean") return typeof value === "boolean" ? value : undefined;
  if (typeof value === "number") return type === "double" || (type === "decimal" && version === 4) ? value : undefined;
  if (typeof value !== "string") return undefined;
  if (type === "text") return value;
  if (typeof type === "number") return value.length <= type ? value : undefined;
  if (type === "decimal" || type === "double")
    return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(value) ? Number(value) : undefined;
  if (type === "time") {
    const parts = (version === 2 ? /^PT(\d\d?)H(\d\d?)M(\d\d?)S$/ : /^(\d\d):(\d\d):(\d\d)$/).exec(value);
    return parts
      ?.slice(1)
      .map((part) => part.padStart(2, "0"))
      .join(":");
  }
  const ticks = version === 2 ? /^\/Date\((-?\d+)([+-]\d{4})?\)\/$/.exec(value)?.[1] : undefined;
  const moment = ticks === undefined ? (version === 4 ? Date.parse(value) : Number.NaN) : Number(ticks);
  return fromMoment(moment, type);
}

export function fromMoment(milliseconds: number, type: "date" | "instant"): string | undefined {
  const moment = new Date(milliseconds);
  return Number.isNaN(moment.getTime()) ? undefined : moment.toISOString().slice(0, type === "date" ? 10 : undefined);
}
