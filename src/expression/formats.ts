import { Misuse } from "./fault.ts";

const MOST_DIGITS = 15;

/** The .NET formats F2, N0, D4 and P1, and patterns such as 0.00, 000 and #,##0.#. Always with a decimal point. */
export function formatNumber(number: number, format: string): string {
  const [, letter, precision] = /^([DFNP])(\d{0,2})$/i.exec(format) ?? [];
  if (letter) {
    const kind = letter.toUpperCase();
    const digits = Number(precision || (kind === "D" ? 1 : 2));
    if (kind === "D") return write(number, digits, 0, 0, false);
    return kind === "P"
      ? `${write(number * 100, 1, digits, digits, true)} %`
      : write(number, 1, digits, digits, kind === "N");
  }
  const [, whole, fixed = "", optional = ""] = /^([#,0]+)(?:\.(0*)(#*))?$/.exec(format) ?? [];
  if (!whole) throw new Misuse(`"${format}" is no number format. Try "0.00", "F2", "N0" or "D4".`);
  const zeros = whole.replace(/[#,]/g, "").length;
  return write(number, zeros, fixed.length, fixed.length + optional.length, whole.includes(","));
}

function write(number: number, whole: number, least: number, most: number, useGrouping: boolean): string {
  if (Math.max(whole, most) > MOST_DIGITS) throw new Misuse(`A format has ${MOST_DIGITS} digits at most.`);
  const text = number.toLocaleString("en-US", {
    minimumIntegerDigits: Math.max(whole, 1),
    minimumFractionDigits: least,
    maximumFractionDigits: most,
    useGrouping,
  });
  return text.replace(/^-(?=[0.,]+$)/, "");
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const STANDARD_FORMATS = new Map([
  ["d", "MM/dd/yyyy"],
  ["t", "HH:mm"],
  ["T", "HH:mm:ss"],
  ["s", "yyyy-MM-dd'T'HH:mm:ss"],
  ["u", "yyyy-MM-dd HH:mm:ss'Z'"],
  ["o", "yyyy-MM-dd'T'HH:mm:ss.fff'Z'"],
]);

export function weekdayOf(date: Date): string {
  return DAYS[date.getUTCDay()] ?? "";
}

/** .NET's date patterns in the invariant culture, in UTC. */
export function formatDate(date: Date, format: string): string {
  const pattern = STANDARD_FORMATS.get(format) ?? format;
  return pattern.replace(/'([^']*)'|\\(.)|([yMdHhmsft])\3*/g, (run, quoted?: string, escaped?: string) => {
    return quoted ?? escaped ?? dateField(date, run.charAt(0), run.length);
  });
}

function dateField(date: Date, letter: string, width: number): string {
  const padded = (number: number): string => String(number).padStart(Math.min(width, 2), "0");
  const named = (name = ""): string => (width === 3 ? name.slice(0, 3) : name);
  switch (letter) {
    case "y":
      return width <= 2 ? padded(date.getUTCFullYear() % 100) : date.toISOString().slice(0, 4);
    case "M":
      return width <= 2 ? padded(date.getUTCMonth() + 1) : named(MONTHS[date.getUTCMonth()]);
    case "d":
      return width <= 2 ? padded(date.getUTCDate()) : named(weekdayOf(date));
    case "H":
      return padded(date.getUTCHours());
    case "h":
      return padded(date.getUTCHours() % 12 || 12);
    case "m":
      return padded(date.getUTCMinutes());
    case "s":
      return padded(date.getUTCSeconds());
    case "f":
      return date.toISOString().slice(20, 23).padEnd(width, "0").slice(0, width);
    default:
      return (date.getUTCHours() < 12 ? "AM" : "PM").slice(0, width);
  }
}
