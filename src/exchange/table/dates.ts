import { quote } from "../../base/words.ts";
import { isDate, offsetAt } from "../../model/calendar.ts";
import type { Cell } from "./numbers.ts";
import { LineProblem } from "./table.ts";

export const DATE_ORDERS = ["day-first", "month-first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** A date as written, with its time of day and zone if it has them. */
export interface WallTime {
  date: string;
  time: string;
  zone: string | undefined;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const DAY_MS = 86_400_000;

const TIME = /(?:T|,?\s+)(\d{1,2}):(\d{2})(?::(\d{2})([.,]\d+)?)?\s*([ap]m)?\s*(Z|UTC|[+-]\d{2}(?::?\d{2})?)?$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.](\d{1,2})[-/.](\d{1,2})|(\d{2})(\d{2}))$/;
const STARTS_WITH_DAY_OR_MONTH = /^\d{1,2}[-/.]/;
const YEAR_LAST = /^(\d{1,2})([-/.])\s?(\d{1,2})\2\s?(\d{4}|\d{2})$/;
const DAY_THEN_NAME = /^(?<day>\d{1,2})\.?[ -](?<month>[a-z]{3,})\.?,?[ -](?<year>\d{4}|\d{2})$/i;
const NAME_THEN_DAY = /^(?<month>[a-z]{3,})\.? (?<day>\d{1,2}),? (?<year>\d{4})$/i;

/** Undefined when the text is no date, or the day does not exist. */
export function parseWallTime(text: string, order: DateOrder): WallTime | undefined {
  if (isDate(text)) return { date: text, time: "00:00:00", zone: undefined };
  const clock = TIME.exec(text);
  const date = parseDay(text.slice(0, clock?.index), order);
  if (date === undefined) return undefined;
  const [, hours = "0", minutes = "00", seconds = "00", fraction = "", half, zone] = clock ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  // SAP's end of the day.
  if (`${hours}:${minutes}:${seconds}` === "24:00:00" && !half) return { date, time: "24:00:00", zone };
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  return { date, time: `${pad(hour)}:${minutes}:${seconds}${fraction.replace(",", ".")}`, zone };
}

/** Decides from all cells of a column whether 03/04 is in March or April. */
export class DateSurvey {
  readonly #proof: Partial<Record<DateOrder, Cell>> = {};
  #open: Cell | undefined;
  #shortYear: Cell | undefined;

  add(line: number, text: string): void {
    if (!STARTS_WITH_DAY_OR_MONTH.test(text)) return;
    const [, first, mark, second, year] = YEAR_LAST.exec(text.replace(TIME, "")) ?? [];
    if (mark === "-" && year?.length === 2) this.#shortYear ??= { line, text };
    if (first === undefined || Number(first) === Number(second)) return;
    const fitting = DATE_ORDERS.filter((order) => parseWallTime(text, order));
    // Nobody writes the month first with dots.
    const [only] =
      mark === "." ? fitting.filter((order) => order === "day-first") : fitting.length === 1 ? fitting : [];
    if (only) this.#proof[only] ??= { line, text };
    else if (fitting.length === 2) this.#open ??= { line, text };
  }

  /** Throws where the order matters and stays open. */
  decide(column: string): DateOrder {
    const unclear = ({ line, text }: Cell, ways: string, fix: string): LineProblem =>
      new LineProblem(line, `In the column "${column}", ${quote(text)} could have ${ways}. ${fix}`);
    if (this.#shortYear) {
      const fix = "Write the year in full. If it comes last, set dateOrder in the mapping.";
      throw unclear(this.#shortYear, "the year first or last", fix);
    }
    const { "day-first": dayFirst, "month-first": monthFirst } = this.#proof;
    const fix = "Set dateOrder: day-first or dateOrder: month-first in the mapping.";
    if (dayFirst && monthFirst) {
      const mixed = `${quote(dayFirst.text)} in line ${dayFirst.line} has the day first, ${quote(monthFirst.text)} the month`;
      throw new LineProblem(monthFirst.line, `The column "${column}" mixes orders: ${mixed}. Correct one, or: ${fix}`);
    }
    if (this.#open && !dayFirst && !monthFirst) throw unclear(this.#open, "the day or the month first", fix);
    return monthFirst ? "month-first" : "day-first";
  }
}

/** The instant in UTC. A time without a zone is read in `timeZone`; of an hour that occurs twice, the first counts. */
export function toInstant({ date, time, zone }: WallTime, timeZone: string): string | undefined {
  if (zone) {
    const [, hours, minutes = "00"] = /^([+-]\d{2}):?(\d{2})?$/.exec(zone) ?? [];
    const instant = new Date(`${date}T${time}${hours ? `${hours}:${minutes}` : "Z"}`);
    return Number.isNaN(instant.getTime()) ? undefined : instant.toISOString();
  }
  const wall = Date.parse(`${date}T${time}Z`);
  if (timeZone === "UTC") return new Date(wall).toISOString();
  const [before, after] = [offsetAt(wall - DAY_MS, timeZone), offsetAt(wall + DAY_MS, timeZone)];
  const offset = [before, after].find((each) => offsetAt(wall - each, timeZone) === each) ?? before;
  return new Date(wall - offset).toISOString();
}

function parseDay(text: string, order: DateOrder): string | undefined {
  const leading = YEAR_FIRST.exec(text);
  if (leading) return toDay(leading[1], leading[2] ?? leading[4], leading[3] ?? leading[5]);
  const [, first, , second, year] = YEAR_LAST.exec(text) ?? [];
  if (year) return order === "day-first" ? toDay(year, second, first) : toDay(year, first, second);
  const named = (DAY_THEN_NAME.exec(text) ?? NAME_THEN_DAY.exec(text))?.groups;
  const month = MONTHS.findIndex((name) => name.startsWith(named?.month?.toLowerCase() ?? "?")) + 1;
  return toDay(named?.year, String(month), named?.day);
}

/** Two-digit years run from 1970 to 2069. */
function toDay(year = "", month = "", day = ""): string | undefined {
  const century = year.length === 2 ? (Number(year) < 70 ? "20" : "19") : "";
  const date = `${century}${year}-${pad(month)}-${pad(day)}`;
  return isDate(date) ? date : undefined;
}

function pad(part: string | number): string {
  return String(part).padStart(2, "0");
}
