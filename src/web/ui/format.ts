import type { Voice } from "../../content/display.ts";
import type { Authorship } from "../../content/history.ts";
import { parsePosition } from "../../model/formats/geo.ts";
import { LANGUAGE, LOCALE, t } from "./language.ts";

const numbers = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 20, useGrouping: "min2" });
const rounded = new Intl.NumberFormat(LOCALE, { maximumSignificantDigits: 6, useGrouping: "min2" });
const percent = new Intl.NumberFormat(LOCALE, { style: "percent" });
const degrees = new Intl.NumberFormat(LOCALE, { minimumFractionDigits: 5, maximumFractionDigits: 5 });
// A date is not an instant: read and written in UTC, it is the same day in every zone.
const days = new Intl.DateTimeFormat(LOCALE, { dateStyle: "medium", timeZone: "UTC" });
const minutes = new Intl.DateTimeFormat(LOCALE, { dateStyle: "medium", timeStyle: "short" });
const seconds = new Intl.DateTimeFormat(LOCALE, { dateStyle: "short", timeStyle: "medium" });
const clock = new Intl.DateTimeFormat(LOCALE, { timeStyle: "medium" });
const ages = new Intl.RelativeTimeFormat(LANGUAGE);

export const DECIMAL_MARK = numbers.format(0.5).includes(",") ? "," : ".";

export function formatDay(day: string): string {
  return days.format(new Date(`${day}T00:00:00Z`));
}

export function formatMoment(moment: string | number): string {
  return minutes.format(new Date(moment));
}

/** To the second, and without the date when it is today's. */
export function formatTimestamp(moment: string): string {
  const date = new Date(moment);
  return (date.toDateString() === new Date().toDateString() ? clock : seconds).format(date);
}

export function formatAge(milliseconds: number): string {
  const units = [
    ["day", 86_400_000],
    ["hour", 3_600_000],
    ["minute", 60_000],
  ] as const;
  const [unit, length] = units.find(([, each]) => milliseconds >= each) ?? (["second", 1000] as const);
  return ages.format(-Math.floor(Math.max(milliseconds, 0) / length), unit);
}

export function formatCount(amount: number): string {
  return amount.toLocaleString(LOCALE);
}

/** For a number that was computed or sensed, whose last digits mean nothing. */
export function formatRounded(amount: number): string {
  return rounded.format(amount);
}

/** Rounded down, so that 100% means all of it. */
export function formatShare(share: number): string {
  return percent.format(Math.floor(share * 100 + 1e-9) / 100);
}

export function formatSize(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1000)} kB` : `${numbers.format(Math.round(bytes / 1e5) / 10)} MB`;
}

function formatPosition(text: string): string {
  const position = parsePosition(text);
  if (!position) return text;
  const { latitude, longitude, altitude } = position;
  const place = `${degrees.format(Math.abs(latitude))}° ${latitude < 0 ? "S" : "N"} ${degrees.format(Math.abs(longitude))}° ${longitude < 0 ? "W" : t("E")}`;
  return altitude === undefined ? place : `${place} · ${numbers.format(altitude)} m`;
}

/** Values as this user writes them. Whole numbers without a unit are often years or codes, so stay plain. */
export const VOICE: Voice = {
  language: LANGUAGE,
  word: t,
  format({ type, unit }, value) {
    if (type === "date") return formatDay(String(value));
    if (type === "datetime") return formatMoment(String(value));
    if (type === "geo") return formatPosition(String(value));
    return typeof value === "number" && (type === "double" || unit) ? numbers.format(value) : String(value);
  },
};

/** An instant as a `datetime-local` input takes it. */
export function toLocalInput(moment: string | Date): string {
  const date = new Date(moment);
  if (Number.isNaN(date.getTime())) return "";
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** The day on this device's calendar, as YYYY-MM-DD. */
export function today(): string {
  return toLocalInput(new Date()).slice(0, 10);
}

export function describeAuthor({ user, source, sourceName, enteredAt }: Authorship): string {
  const place = {
    device: t("in the field"),
    import: t("from {0}", sourceName),
    hub: t("by the interface {0}", sourceName),
    release: t("by model release {0}", sourceName),
    hook: t("by a hook"),
    calculation: t("by a calculation"),
    api: t("on the server"),
  }[source];
  return `${formatMoment(enteredAt)} · ${user}, ${place}`;
}
