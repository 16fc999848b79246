import { ValueError } from "../../abap/value-error.ts";
import { Damaged } from "./damage.ts";

// A time stamp is 1 plus the tenths of microseconds since the year 1, by the Julian calendar until October 1582.
const TICKS_A_SECOND = 10_000_000n;
const SECONDS_A_DAY = 86_400;
const DAY_OF_1970 = 719_164;
const FIRST_GREGORIAN = { date: "1582-10-15", day: 577_737 };
const LAST_JULIAN = "1582-10-04";
const LAST_TICK = 3_155_380_704_000_000_000n;

const daysSince1970 = (date: string): number => Date.parse(date) / 1000 / SECONDS_A_DAY;
const textAt = (seconds: number): string => new Date(seconds * 1000).toISOString();
const julianNewYear = (year: number): number => Math.floor(((year - 1) * 1461) / 4);
/** A year that `Date` knows, with the months of this Julian one. */
const yearLike = (year: number): string => (year % 4 === 0 ? "2000" : "2001");

function dayOf(date: string): number {
  if (date >= FIRST_GREGORIAN.date) return daysSince1970(date) + DAY_OF_1970;
  const year = Number(date.slice(0, 4));
  if (date > LAST_JULIAN || year === 0) throw new ValueError(`SAP's calendar has no ${date}.`);
  return julianNewYear(year) + daysSince1970(yearLike(year) + date.slice(4)) - daysSince1970(yearLike(year));
}

function dateOf(day: number): string {
  if (day >= FIRST_GREGORIAN.day) return textAt((day - DAY_OF_1970) * SECONDS_A_DAY).slice(0, 10);
  const year = Math.floor((4 * day + 3) / 1461) + 1;
  const like = textAt((daysSince1970(yearLike(year)) + day - julianNewYear(year)) * SECONDS_A_DAY);
  return String(year).padStart(4, "0") + like.slice(4, 10);
}

/** `stamp` has passed the type's normaliser. */
export function ticksOf(stamp: string | null): bigint {
  if (stamp === null) return 0n;
  const seconds = dayOf(stamp.slice(0, 10)) * SECONDS_A_DAY + Date.parse(`1970-01-01${stamp.slice(10, 19)}Z`) / 1000;
  return BigInt(seconds) * TICKS_A_SECOND + BigInt(stamp.slice(20, 27)) + 1n;
}

export function stampOf(ticks: bigint): string | null {
  if (ticks === 0n) return null;
  if (ticks < 0n || ticks > LAST_TICK) throw new Damaged(`${ticks} is not a time stamp.`);
  const seconds = Number((ticks - 1n) / TICKS_A_SECOND);
  const fraction = String((ticks - 1n) % TICKS_A_SECOND).padStart(7, "0");
  return `${dateOf(Math.floor(seconds / SECONDS_A_DAY))}${textAt(seconds % SECONDS_A_DAY).slice(10, 20)}${fraction}Z`;
}
