import { own } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { quote } from "../../base/words.ts";
import { isTimeZone, toUtc, wallClock } from "../../model/calendar.ts";
import { addLeadingZeros, removeLeadingZeros, toFlag } from "../../sap/abap/conversions.ts";
import { formatDecimal, roundDecimal } from "../../sap/abap/decimal.ts";
import { toDate, toDecimal, toFloat, toText, toTime } from "../../sap/abap/scalars.ts";
import { ValueError } from "../../sap/abap/value-error.ts";

/** Undefined leaves the field out. */
export type Filter = (value: Json | undefined) => Json | undefined;

type Maker = (settings: string[], timeZone: string) => Filter;

const WORD = /(?:'(?:[^']|'')*'|[^\s'])+/g;

function isEmpty(value: Json | undefined): boolean {
  return value === undefined || value === null || value === "";
}

export function isSet(value: Json | undefined): boolean {
  return !isEmpty(value) && value !== false && !(Array.isArray(value) && value.length === 0);
}

/** Most filters let an empty value pass, for a later `default` or `optional` to decide on. */
function ofValue(change: (value: Json) => Json): Filter {
  return (value) => (value === undefined || isEmpty(value) ? value : change(value));
}

function ofText(change: (text: string) => Json): Filter {
  return ofValue((value) => change(toText(value)));
}

function plain(filter: Filter): Maker {
  return (settings) => (settings.length === 0 ? filter : refuse("takes nothing after it"));
}

function sized(make: (size: number) => Filter): Maker {
  return (settings) => (/^\d{1,4}$/.test(settings.join(" ")) ? make(Number(settings[0])) : refuse("needs one number"));
}

/** An instant is read on a clock in the zone. A date or a time that has no zone stays as it is. */
function clock(part: (wall: string) => string, zoneless: (text: string) => Json): Maker {
  return ([given, ...rest], usual) => {
    const timeZone = given ?? usual;
    if (rest.length > 0 || !isTimeZone(timeZone)) refuse("takes a time zone such as Europe/Oslo, or nothing");
    return ofText((text) => {
      const instant = toUtc(text);
      if (instant) return part(wallClock(Date.parse(instant), timeZone));
      return zoneless(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/.test(text) ? part(text) : text);
    });
  };
}

const translate: Maker = (settings) => {
  const pairs = settings.map((pair) => /^(.*?)=(.*)$/s.exec(pair) ?? refuse("takes pairs such as high=1"));
  const table = Object.fromEntries(pairs.map(([, from, to]) => [from, to]));
  return ofValue((value) => {
    const found: string | undefined = own(table, String(value)) ?? own(table, "*");
    if (found !== undefined) return found;
    throw new ValueError(`${quote(value)} is none of: ${Object.keys(table).join(", ")}.`);
  });
};

const FILTERS: Record<string, Maker> = {
  alpha: sized((length) => ofText((text) => addLeadingZeros(text, length))),
  noZeros: plain(ofText(removeLeadingZeros)),
  date: clock((wall) => wall.slice(0, 10), toDate),
  time: clock((wall) => wall.slice(11), toTime),
  digits: plain(ofText((text) => text.replace(/[-:]/g, ""))),
  flag: plain((value) => toFlag(isSet(value))),
  round: sized((decimals) => ofValue((value) => formatDecimal(roundDecimal(toDecimal(value), decimals), decimals))),
  number: plain(ofValue(toFloat)),
  text: plain(ofText((text) => text)),
  comma: plain(ofValue((value) => formatDecimal(toDecimal(value)).replace(".", ","))),
  upper: plain(ofText((text) => text.toUpperCase())),
  cut: sized((length) => ofText((text) => text.slice(0, length).replace(/[\ud800-\udbff]$/, ""))),
  map: translate,
  default: (settings) => (value) => (isEmpty(value) ? settings.join(" ") : value),
  optional: plain((value) => (isEmpty(value) ? undefined : value)),
};

/** Reads one filter, such as `alpha 18` or `default 'not known'`. */
export function compileFilter(text: string, timeZone: string): Filter {
  const unquote = (word: string): string =>
    word.replace(/'((?:[^']|'')*)'/g, (_, inner: string) => inner.replaceAll("''", "'"));
  const [name = "", ...settings] = (text.match(WORD) ?? []).map(unquote);
  const make = own(FILTERS, name);
  if (!make) throw new Problem("invalid_value", unknownName("filter", name, Object.keys(FILTERS)));
  try {
    return make(settings, timeZone);
  } catch (error) {
    throw error instanceof Problem ? new Problem("invalid_value", `The filter "${name}" ${error.message}.`) : error;
  }
}

function refuse(reason: string): never {
  throw new Problem("invalid_value", reason);
}
