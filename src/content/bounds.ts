import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Bounds, PropertyDefinition, Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { notAChoice } from "../model/values.ts";
import type { ContentObject } from "./objects.ts";

export interface Span {
  min: number | undefined;
  max: number | undefined;
}

/** The bounds with this object's own numbers filled in. One that the object lacks does not bind. */
export function spanOf(object: ContentObject, bounds: Bounds = {}): Span {
  const resolve = (bound: Bounds["min"]): number | undefined => {
    const value = typeof bound === "string" ? object.values[bound.slice(1, -1)] : bound;
    return typeof value === "number" ? value : undefined;
  };
  return { min: resolve(bounds.min), max: resolve(bounds.max) };
}

function sideOf({ min, max }: Span, value: unknown): "low" | "high" | undefined {
  if (typeof value !== "number") return undefined;
  if (min !== undefined && value < min) return "low";
  return max !== undefined && value > max ? "high" : undefined;
}

/** The side on which a value leaves its warning range, if it does. */
export function warningOf(
  object: ContentObject,
  property: PropertyDefinition,
  value = object.values[property.name],
): "low" | "high" | undefined {
  return property.warn && sideOf(spanOf(object, property.warn), value);
}

export function optionsOf(object: ContentObject, { options = "" }: PropertyDefinition): string[] {
  const lines = String(object.values[options] ?? "").split(/[|\n]/);
  return [...new Set(lines.map((line) => line.trim()).filter(Boolean))];
}

/** Why this object cannot take a value that fits the property's type. */
export function breachOf(object: ContentObject, property: PropertyDefinition, value: Value): Problem | undefined {
  const { name, limits, length, options } = property;
  const refusal = (message: string): Problem => new Problem("invalid_value", message);
  if (limits) {
    const span = spanOf(object, limits);
    const side = sideOf(span, value);
    if (side === "low") return refusal(say("{0} must be at least {1}, not {2}.", name, span.min, value));
    if (side === "high") return refusal(say("{0} must be at most {1}, not {2}.", name, span.max, value));
  }
  if (length) {
    const [span, characters] = [spanOf(object, length), [...String(value)].length];
    const side = sideOf(span, characters);
    if (side === "low") return refusal(say("{0} has {1} characters, and needs {2}.", name, characters, span.min));
    if (side === "high") return refusal(say("{0} has {1} characters; {2} fit.", name, characters, span.max));
  }
  const choices = options ? optionsOf(object, property) : undefined;
  return choices && !choices.includes(String(value)) ? notAChoice(name, value, choices) : undefined;
}

/** A range's values from min to max, each undefined where it is not set. */
export function rangeOf(
  model: Model,
  object: ContentObject,
  { name, range }: PropertyDefinition,
): (Value | undefined)[] {
  const end = (kind: "min" | "max"): Value | undefined =>
    object.values[model.findPart(object.class, name, kind)?.name ?? ""];
  return range === "minNormMax" ? [end("min"), object.values[name], end("max")] : [end("min"), end("max")];
}

/** Such a range is highlighted, and saved all the same. Text has no order. */
export function isOutOfOrder(values: readonly (Value | null | undefined)[]): boolean {
  const numbers = values.filter((value) => typeof value === "number");
  return numbers.some((value, index) => value < (numbers[index - 1] ?? value));
}
