import { checkLength, compare, isEqual, MAX_TEXT, toCount, toNumber, toPlain, toText } from "./conversions.ts";
import { type Datum, type Host, host, isHost, type Method, Moment, namesOf, type Plain, type Shape } from "./datum.ts";
import { Misuse } from "./fault.ts";
import { formatDate, formatNumber, weekdayOf } from "./formats.ts";

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

const COMMON: Record<string, Method<Plain>> = {
  ToString: [0, 1, (self) => toText(self)],
  Equals: [1, 1, isEqual],
  CompareTo: [1, 1, compare],
};

/** A method that looks for one text in another, and may be told to ignore case. */
function finding(find: (self: string, part: string) => Datum): Method<string> {
  return [
    1,
    2,
    (self, part, comparison) =>
      toText(comparison).endsWith("IgnoreCase")
        ? find(self.toLowerCase(), toText(part).toLowerCase())
        : find(self, toText(part)),
  ];
}

function padding(side: "padStart" | "padEnd"): Method<string> {
  return [1, 2, (self, width, filler = " ") => self[side](toCount(width, MAX_TEXT), toText(filler))];
}

function replace(self: string, old: string, fresh: string): string {
  if (old === "") throw new Misuse("Replace needs something to look for.");
  const parts = self.split(old);
  checkLength(self.length + (parts.length - 1) * (fresh.length - old.length));
  return parts.join(fresh);
}

const TEXT: Shape<string> = {
  kind: "a text",
  members: { Length: (self) => self.length },
  methods: {
    ...COMMON,
    Equals: [
      1,
      2,
      (self, other, how) =>
        toText(how).endsWith("IgnoreCase") ? self.toLowerCase() === toText(other).toLowerCase() : isEqual(self, other),
    ],
    Contains: finding((self, part) => self.includes(part)),
    StartsWith: finding((self, part) => self.startsWith(part)),
    EndsWith: finding((self, part) => self.endsWith(part)),
    IndexOf: finding((self, part) => self.indexOf(part)),
    LastIndexOf: finding((self, part) => self.lastIndexOf(part)),
    ToLower: [0, 0, (self) => self.toLowerCase()],
    ToUpper: [0, 0, (self) => self.toUpperCase()],
    ToLowerInvariant: [0, 0, (self) => self.toLowerCase()],
    ToUpperInvariant: [0, 0, (self) => self.toUpperCase()],
    Trim: [0, 0, (self) => self.trim()],
    TrimStart: [0, 0, (self) => self.trimStart()],
    TrimEnd: [0, 0, (self) => self.trimEnd()],
    PadLeft: padding("padStart"),
    PadRight: padding("padEnd"),
    Substring: [
      1,
      2,
      (self, start, length = MAX_TEXT) => self.slice(toCount(start, MAX_TEXT)).slice(0, toCount(length, MAX_TEXT)),
    ],
    Replace: [2, 2, (self, old, fresh) => replace(self, toText(old), toText(fresh))],
    Split: [1, 1, (self, separator) => list(self.split(toText(separator)))],
  },
  index: (self, key) => self[toCount(key, MAX_TEXT)] ?? null,
};

const NUMBER: Shape<number> = {
  kind: "a number",
  methods: {
    ...COMMON,
    ToString: [0, 1, (self, format) => (toText(format) ? formatNumber(self, toText(format)) : String(self))],
  },
};

const TRUTH: Shape<boolean> = { kind: "true or false", methods: COMMON };

export function dayOf({ date }: Moment): Moment {
  return new Moment(new Date(Math.floor(date.getTime() / DAY) * DAY), true);
}

function adding(unit: number): Method<Moment> {
  return [
    1,
    1,
    ({ date, isDay }, amount) => {
      const shift = toNumber(amount) * unit;
      return new Moment(new Date(date.getTime() + shift), isDay && shift % DAY === 0);
    },
  ];
}

/** 31 January and a month is the last of February. */
function addMonths({ date, isDay }: Moment, months: number): Moment {
  const shifted = new Date(date);
  shifted.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  shifted.setUTCDate(Math.min(date.getUTCDate(), shifted.getUTCDate()));
  return new Moment(shifted, isDay);
}

const MOMENT: Shape<Moment> = {
  kind: "a date",
  members: {
    Year: ({ date }) => date.getUTCFullYear(),
    Month: ({ date }) => date.getUTCMonth() + 1,
    Day: ({ date }) => date.getUTCDate(),
    Hour: ({ date }) => date.getUTCHours(),
    Minute: ({ date }) => date.getUTCMinutes(),
    Second: ({ date }) => date.getUTCSeconds(),
    DayOfWeek: ({ date }) => weekdayOf(date),
    Date: dayOf,
  },
  methods: {
    ...COMMON,
    ToString: [0, 1, (self, format) => (toText(format) ? formatDate(self.date, toText(format)) : String(self))],
    AddSeconds: adding(SECOND),
    AddMinutes: adding(MINUTE),
    AddHours: adding(HOUR),
    AddDays: adding(DAY),
    AddMonths: [1, 1, (self, months) => addMonths(self, toNumber(months))],
    AddYears: [1, 1, (self, years) => addMonths(self, 12 * toNumber(years))],
  },
};

const SPAN: Shape<number> = {
  kind: "a time span",
  members: {
    Days: (self) => Math.trunc(self / DAY) + 0,
    TotalDays: (self) => self / DAY,
    TotalHours: (self) => self / HOUR,
    TotalMinutes: (self) => self / MINUTE,
    TotalSeconds: (self) => self / SECOND,
  },
};

const LIST: Shape<readonly Datum[]> = {
  kind: "a list",
  members: { Count: (self) => self.length, Length: (self) => self.length },
  methods: { Contains: [1, 1, (self, wanted) => self.some((each) => isEqual(each, wanted))] },
  index: (self, key) => self[toCount(key, Number.MAX_SAFE_INTEGER)] ?? null,
};

function list(items: readonly Datum[]): Host {
  return host(LIST, items);
}

export function spanBetween(later: Moment, earlier: Moment): Host {
  return host(SPAN, later.date.getTime() - earlier.date.getTime());
}

export const VALUE_MEMBERS = [TEXT, NUMBER, MOMENT, SPAN, LIST].flatMap(namesOf);

function hostOf(datum: NonNullable<Datum>): Host {
  if (typeof datum === "string") return host(TEXT, datum);
  if (typeof datum === "number") return host(NUMBER, datum);
  if (typeof datum === "boolean") return host(TRUTH, datum);
  return datum instanceof Moment ? host(MOMENT, datum) : datum;
}

/** A member, or with `given` a method's result. Every member of null is null. */
export function reach(datum: Datum, name: string, given?: Datum[]): Datum {
  if (datum === null) return null;
  const target = hostOf(datum);
  const result = given ? target.call(name, given) : target.member(name);
  if (typeof result === "string") checkLength(result.length);
  if (result !== undefined) return result;
  const standsForValue = isHost(datum) && VALUE_MEMBERS.includes(name) && datum.plain() !== undefined;
  if (standsForValue) return reach(toPlain(datum), name, given);
  throw target.missing(name);
}

export function index(datum: Datum, key: Datum): Datum {
  if (datum === null) return null;
  const target = hostOf(datum);
  const result = target.index(toPlain(key));
  if (result === undefined) throw new Misuse(`There is no […] on ${target.kind}.`);
  return result;
}
