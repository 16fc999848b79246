import { attempt, Problem } from "../../base/problem.ts";
import { toText } from "../../expression/conversions.ts";
import { type Datum, isHost, Moment, type Plain } from "../../expression/datum.ts";
import { formatDate, formatNumber } from "../../expression/formats.ts";
import { fillExpression } from "../../expression/tokens.ts";

const PLACE = /\{\{|\}\}|\{(\d)(?::([^{}]*))?\}/g;
const LONE_PLACE = /^\{0(:[^{}]*)?\}$/;

/** Null for a thing that stands for no value. */
export function plainOf(datum: Datum | undefined = null): Plain {
  return isHost(datum) ? (datum.plain() ?? null) : datum;
}

export function textOf(datum: Datum | undefined): string {
  return toText(plainOf(datum));
}

export function truthOf(datum: Datum | undefined): boolean {
  const plain = isHost(datum ?? null) ? (plainOf(datum) ?? false) : datum;
  return typeof plain === "string" ? !/^(false|collapsed|hidden|0|)$/i.test(plain.trim()) : !!plain;
}

export function numberOf(datum: Datum | undefined): number | undefined {
  const text = textOf(datum).trim();
  return text !== "" && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** The same moment with the fields of this device's clock, which is what a format for people must show. */
export function onLocalClock({ date, isDay }: Moment): Date {
  return isDay ? date : new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
}

function formatted(datum: Datum | undefined, pattern: string | undefined): string {
  const plain = plainOf(datum);
  if (pattern && plain instanceof Moment) return formatDate(onLocalClock(plain), pattern);
  return pattern && typeof plain === "number" ? formatNumber(plain, pattern) : toText(plain);
}

/** .NET's composite format: `{0}`, `{0:F1}`, `{0:yyyy/MM/dd}`. */
export function asText(format: string, values: Datum[], protect = (text: string): string => text): string {
  return format.replace(PLACE, (found, index?: string, pattern?: string) =>
    index === undefined ? found.charAt(0) : protect(formatted(values[Number(index)], pattern)),
  );
}

/** The same for a result that will be run as an expression. Whatever the values hold, they stay text in it. */
export function asCode(format: string, values: Datum[]): string {
  const [first] = values.map(plainOf);
  // An input that is only written out, to be compared or put into another format.
  if (LONE_PLACE.test(format) && (typeof first !== "string" || first === "")) return asText(format, values);
  const places: string[] = [];
  const numbered = format.replace(PLACE, (found, index?: string, pattern?: string) =>
    index === undefined ? found.charAt(0) : `{${places.push(formatted(values[Number(index)], pattern)) - 1}}`,
  );
  const code = attempt(() => fillExpression(numbered, places));
  if (!(code instanceof Problem) && places.length <= 10) return code;
  // A piece of an expression, with a quote that another piece closes. Escapes mean something only inside a text.
  return asText(format, values, (text) =>
    text.replace(/[\s\S]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`),
  );
}
