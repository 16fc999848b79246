import { isRecord } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { isDate, toUtc } from "../calendar.ts";

export interface Axis {
  label?: string;
  min?: number;
  max?: number;
  /** The distance between marks. */
  interval?: number;
  decimals?: number;
}

/** An x is a number, or else a date or date-time. */
export interface Chart {
  title?: string;
  x?: Axis;
  y?: Axis;
  series: { name?: string; points: [x: number | string, y: number][] }[];
  thresholds?: { label?: string; value: number }[];
}

type Check = (value: unknown, place: string) => void;

const is =
  (expected: string, fits: (value: unknown) => boolean): Check =>
  (value, place) => {
    if (!fits(value)) throw new Problem("invalid_value", `${place} must be ${expected}.`);
  };
const optional =
  (check: Check): Check =>
  (value, place) =>
    value === undefined || check(value, place);
const listOf =
  (check: Check): Check =>
  (value, place) => {
    is("a list", Array.isArray)(value, place);
    for (const [index, item] of (value as unknown[]).entries()) check(item, `${place}[${index}]`);
  };
const recordOf =
  (fields: Record<string, Check>): Check =>
  (value, place) => {
    const names = Object.keys(fields);
    const hasOnlyKnown = (each: unknown): boolean =>
      isRecord(each) && Object.keys(each).every((key) => names.includes(key));
    is(`an object with no fields but ${names.join(", ")}`, hasOnlyKnown)(value, place);
    for (const [name, check] of Object.entries(fields)) check(Reflect.get(value as object, name), `${place}.${name}`);
  };

const isX = (x: unknown): boolean => (typeof x === "string" ? isDate(x) || toUtc(x) !== undefined : Number.isFinite(x));
const text = optional(is("text", (value) => typeof value === "string"));
const number = is("a number", Number.isFinite);
const point = is(
  "[x, y]",
  (value) => Array.isArray(value) && value.length === 2 && isX(value[0]) && Number.isFinite(value[1]),
);
const axis = optional(
  recordOf({
    label: text,
    min: optional(number),
    max: optional(number),
    interval: optional(is("above 0", (value) => typeof value === "number" && value > 0)),
    decimals: optional(is("0 to 10", (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 10)),
  }),
);
const chart = recordOf({
  title: text,
  x: axis,
  y: axis,
  series: listOf(recordOf({ name: text, points: listOf(point) })),
  thresholds: optional(listOf(recordOf({ label: text, value: number }))),
});

/** Reads a chart's JSON, or throws with the place inside `name` that is wrong. */
export function parseChart(name: string, json: string): Chart {
  let content: unknown;
  try {
    content = JSON.parse(json);
  } catch (cause) {
    throw new Problem("invalid_value", `${name} must be a chart in JSON.`, { cause });
  }
  chart(content, name);
  return content as Chart;
}
