import { isRecord } from "../../base/collections.ts";
import { fold, foldedWords } from "../../base/fold.ts";
import { Problem } from "../../base/problem.ts";
import { isDate } from "../../model/calendar.ts";
import { COMPARABLE_TYPES, type PropertyDefinition, RANGE_TYPES, type Value } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { isCompanion } from "../../model/parts.ts";
import { toValue } from "../../model/values.ts";
import { type ContentObject, mayRead } from "../objects.ts";
import { isSame } from "../selectors.ts";

export const BOUNDS = ["gt", "gte", "lt", "lte"] as const;
type Range = Partial<Record<(typeof BOUNDS)[number], Value>>;

/** One value, a range, or a collection in which null stands for no value. */
export type Criterion = Value | Range | (Value | null)[];

/** By property. One that is null or empty is not checked. */
export type Criteria = Record<string, Criterion | null | undefined>;

type ValueTest = (value: Value | undefined) => boolean;

/** The criterion with its values in their stored form, or undefined if it asks nothing. */
export function toCriterion({ name, type, label }: PropertyDefinition, input: unknown): Criterion | undefined {
  if (!COMPARABLE_TYPES.includes(type))
    throw new Problem("invalid_value", `${name} is a ${type}, which cannot be compared.`);
  // A date-time may be given as its day, and a whole number be bounded by any number.
  const typed = (given: unknown): Value | null =>
    type === "datetime" && typeof given === "string" && isDate(given)
      ? given
      : toValue({ name, label, type: type === "integer" ? "double" : type }, given);
  if (Array.isArray(input)) return input.length > 0 ? input.map(typed) : undefined;
  if (!isRecord(input) || input instanceof Date) {
    const value = typed(input);
    return value === null || String(value).trim() === "" ? undefined : value;
  }
  if (!RANGE_TYPES.includes(type))
    throw new Problem("invalid_value", `${name} is a ${type}. Only numbers and dates have ranges.`);
  const bounds = Object.entries(input).flatMap(([bound, given]) => {
    if (!BOUNDS.some((each) => each === bound))
      throw new Problem("invalid_value", `The range of ${name} has "${bound}". Choose from: ${BOUNDS.join(", ")}.`);
    const value = typed(given);
    return value === null ? [] : [[bound, value]];
  });
  return bounds.length > 0 ? Object.fromEntries(bounds) : undefined;
}

/** Tests objects of one class. A property with several values matches if one of them does. */
export function criterionTest(
  model: Model,
  className: string,
  property: PropertyDefinition,
  criterion: Criterion,
): (object: ContentObject) => boolean {
  const { name, default: fallback } = property;
  const test = valueTest(property, criterion);
  const parts = model.partsOf(className, name).filter((part) => !isCompanion(part));
  if (parts.length === 0 && fallback === undefined) return ({ values }) => test(values[name]);
  return (object) => {
    const values = [property, ...parts].flatMap((each) => object.values[each.name] ?? []);
    return values.length > 0 ? values.some(test) : test(mayRead(object, name) ? fallback : undefined);
  };
}

function valueTest({ type, list }: PropertyDefinition, criterion: Criterion): ValueTest {
  if (Array.isArray(criterion)) {
    const key = (value: Value | null): Value | null =>
      type === "string" && value !== null ? fold(String(value)).trim() : value;
    const wanted = new Set(criterion.map(key));
    return (value) => wanted.has(key(value ?? null)) || (type === "datetime" && wanted.has(String(value).slice(0, 10)));
  }
  if (typeof criterion === "object") return rangeTest(criterion);
  if (type === "datetime") return rangeTest({ gte: criterion, lte: criterion });
  // A pick list's values are codes, of which one may be part of another.
  if (type !== "string" || list) return (value) => isSame(value ?? null, criterion);
  const words = foldedWords(String(criterion));
  return (value) => {
    if (value === undefined) return false;
    const text = fold(String(value));
    return words.every((word) => text.includes(word));
  };
}

/** Stored dates sort as text. A day that bounds a date-time stands for all of its instants. */
function rangeTest({ gt, gte, lt, lte }: Range): ValueTest {
  const endOf = (bound: Value | undefined): Value | undefined => (typeof bound === "string" ? `${bound}~` : bound);
  const [above, upTo] = [endOf(gt), endOf(lte)];
  return (value) =>
    value !== undefined &&
    (above === undefined || value > above) &&
    (gte === undefined || value >= gte) &&
    (lt === undefined || value < lt) &&
    (upTo === undefined || value <= upTo);
}
