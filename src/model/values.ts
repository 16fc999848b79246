import { SaxesParser } from "saxes";
import { messageOf, Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { suggest } from "../base/suggest.ts";
import { quote } from "../base/words.ts";
import { isDate, toUtc } from "./calendar.ts";
import type { PropertyDefinition, PropertyType, Value } from "./definition.ts";
import { parseChart } from "./formats/chart.ts";
import { parseFile } from "./formats/file.ts";
import { parsePosition, writePosition } from "./formats/geo.ts";
import { isInk } from "./formats/ink.ts";
import { holdsValue } from "./parts.ts";

export const MAX_TEXT_LENGTH = 100_000;

interface TypeRule {
  expected: string;
  accept(input: unknown, name: string): Value | undefined;
}

function textRule(
  expected: string,
  accept: (text: string, name: string) => string | false | undefined = String,
): TypeRule {
  return { expected, accept: (input, name) => (typeof input === "string" && accept(input, name)) || undefined };
}

const INK = textRule("path data such as M10 20L30 40", (text) => isInk(text) && text);

// Adding 0 turns -0 into 0, which is all that JSON can carry.
const RULES: Record<PropertyType, TypeRule> = {
  string: textRule("text"),
  link: textRule("an object's id"),
  boolean: { expected: "true or false", accept: (input) => (typeof input === "boolean" ? input : undefined) },
  integer: {
    expected: say("a whole number"),
    accept: (input) => (typeof input === "number" && Number.isSafeInteger(input) ? input + 0 : undefined),
  },
  double: {
    expected: say("a number"),
    accept: (input) => (typeof input === "number" && Number.isFinite(input) ? input + 0 : undefined),
  },
  date: textRule("a date as YYYY-MM-DD", (text) => isDate(text) && text),
  datetime: textRule("a date and time with its zone, as 2026-03-31T14:30:00Z", toUtc),
  geo: textRule(say("a latitude and a longitude, as 48.2082,16.3738"), (text) => {
    const position = parsePosition(text);
    return position && writePosition(position);
  }),
  signature: INK,
  drawing: INK,
  file: textRule("a stored file, as HASH/name", (text) => parseFile(text) && text),
  chart: textRule("a chart in JSON", (text, name) => JSON.stringify(parseChart(name, text))),
  xml: textRule("XML", wellFormed),
  bytes: textRule("bytes in Base64", (text) => text.length % 4 === 0 && /^[A-Za-z\d+/]+={0,2}$/.test(text) && text),
  live: textRule("a node id such as ns=2;s=Pressure", (text) => /^(ns=\d{1,5};)?(i=\d+|[sgb]=.+)$/.test(text) && text),
};

/** The stored form of `input` for this property, or null when it is empty. `false` and 0 are values. */
export function toValue(property: PropertyDefinition, input: unknown): Value | null {
  if (input === null || input === undefined || input === "") return null;
  const { name, type, list } = property;
  if (!holdsValue(property)) {
    const parts = property.range ? `${name}_MIN and ${name}_MAX` : `${name}_0, ${name}_1 and so on`;
    throw new Problem("invalid_value", `${name} keeps its values in ${parts}. Write those.`);
  }
  const rule = RULES[type];
  const value = rule.accept(input instanceof Date && type === "datetime" ? input.toJSON() : input, name);
  if (value === undefined) {
    throw new Problem("invalid_value", say("{0} must be {1}, not {2}.", name, rule.expected, quote(input)));
  }
  if (typeof value === "string" && value.length > MAX_TEXT_LENGTH) {
    throw new Problem("invalid_value", say("{0} has {1} characters; {2} fit.", name, value.length, MAX_TEXT_LENGTH));
  }
  if (list && !list.some((item) => item.value === value)) {
    throw notAChoice(
      name,
      value,
      list.map((item) => String(item.value)),
    );
  }
  return value;
}

export function notAChoice(name: string, value: Value, choices: string[]): Problem {
  const fix = suggest(String(value), choices);
  return new Problem("invalid_value", say("{0} is not in the pick list of {1}. {2}", quote(value), name, fix));
}

function wellFormed(text: string, name: string): string {
  try {
    new SaxesParser().write(text).close();
    return text;
  } catch (cause) {
    throw new Problem("invalid_value", say("{0} is not well-formed XML: {1}", name, messageOf(cause)), { cause });
  }
}
