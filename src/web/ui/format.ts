import type { Format } from "../../content/display.ts";
import type { Authorship } from "../../content/history.ts";

const numbers = new Intl.NumberFormat(undefined, { maximumFractionDigits: 20, useGrouping: "min2" });
// A date is not an instant: read and written in UTC, it is the same day in every zone.
const days = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });
const minutes = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const seconds = new Intl.DateTimeFormat(undefined, { dateStyle: "short", timeStyle: "medium" });
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });

export const DECIMAL_MARK = numbers.format(0.5).includes(",") ? "," : ".";

export function formatMoment(moment: string | number): string {
  return minutes.format(new Date(moment));
}

/** To the second, and without the date when it is today's. */
export function formatTimestamp(moment: string): string {
  const date = new Date(moment);
  return (date.toDateString() === new Date().toDateString() ? clock : seconds).format(date);
}

export function formatCount(amount: number): string {
  return amount.toLocaleString();
}

/** Dates and numbers as this user writes them. Whole numbers without a unit are often years or codes, so stay plain. */
export const formatValue: Format = ({ type, unit }, value) => {
  if (type === "date") return days.format(new Date(`${value}T00:00:00Z`));
  if (type === "datetime") return formatMoment(String(value));
  return typeof value === "number" && (type === "double" || unit) ? numbers.format(value) : String(value);
};

/** An instant as a `datetime-local` input takes it. */
export function toLocalInput(moment: string | Date): string {
  const date = new Date(moment);
  if (Number.isNaN(date.getTime())) return "";
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function describeAuthor({ user, source, sourceName, enteredAt }: Authorship): string {
  const place = {
    device: "in the field",
    import: `from ${sourceName}`,
    hub: `by the interface ${sourceName}`,
    release: `by model release ${sourceName}`,
  }[source];
  return `${formatMoment(enteredAt)} · ${user}, ${place}`;
}
