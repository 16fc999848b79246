import { Problem } from "../base/problem.ts";
import { suggest } from "../base/suggest.ts";
import { quote } from "../base/words.ts";
import { isDate, toUtc } from "./calendar.ts";
import type { PropertyDefinition, PropertyType, Value } from "./definition.ts";

export const MAX_TEXT_LENGTH = 100_000;

interface TypeRule {
  expected: string;
  accept(input: unknown): Value | undefined;
}

const acceptText: TypeRule["accept"] = (input) => (typeof input === "string" ? input : undefined);

// Adding 0 turns -0 into 0, which is all that JSON can carry.
const RULES: Record<PropertyType, TypeRule> = {
  string: { expected: "text", accept: acceptText },
  link: { expected: "an object's id", accept: acceptText },
  boolean: { expected: "true or false", accept: (input) => (typeof input === "boolean" ? input : undefined) },
  integer: {
    expected: "a whole number",
    accept: (input) => (typeof input === "number" && Number.isSafeInteger(input) ? input + 0 : undefined),
  },
  double: {
    expected: "a number",
    accept: (input) => (typeof input === "number" && Number.isFinite(input) ? input + 0 : undefined),
  },
  date: {
    expected: "a date as YYYY-MM-DD",
    accept: (input) => (typeof input === "string" && isDate(input) ? input : undefined),
  },
  datetime: {
    expected: "a date and time with its zone, as 2026-03-31T14:30:00Z",
    accept: (input) => (typeof input === "string" ? toUtc(input) : undefined),
  },
};

/** The stored form of `input` for this property, or null when it is empty. `false` and 0 are values. */
export function toValue(property: PropertyDefinition, input: unknown): Value | null {
  if (input === null || input === undefined || input === "") return null;
  const rule = RULES[property.type];
  const value = rule.accept(input instanceof Date && property.type === "datetime" ? input.toJSON() : input);
  if (value === undefined) {
    throw new Problem("invalid_value", `${property.name} must be ${rule.expected}, not ${quote(input)}.`);
  }
  if (typeof value === "string" && value.length > MAX_TEXT_LENGTH) {
    throw new Problem("invalid_value", `${property.name} has ${value.length} characters; ${MAX_TEXT_LENGTH} fit.`);
  }
  if (property.list && !property.list.some((item) => item.value === value)) {
    const choices = property.list.map((item) => String(item.value));
    throw new Problem(
      "invalid_value",
      `${quote(value)} is not in the pick list of ${property.name}. ${suggest(String(value), choices)}`,
    );
  }
  return value;
}
