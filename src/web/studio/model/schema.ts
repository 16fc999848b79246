import { isRecord } from "../../../base/collections.ts";
import type { Path } from "./yaml-text.ts";

/** As much of JSON Schema as the model's uses. */
export interface Schema {
  type?: string | string[];
  description?: string;
  enum?: string[];
  const?: unknown;
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | false;
  propertyNames?: { pattern?: string };
}

export type Shape = "Yes or no" | "One value" | "List" | "Settings" | "By name";

export function shapeOf({ type, properties }: Schema): Shape {
  if (type === "object") return properties ? "Settings" : "By name";
  return type === "array" ? "List" : type === "boolean" ? "Yes or no" : "One value";
}

/** The forms that a setting can take, one for each shape. */
export function variantsOf(schema: Schema): Schema[] {
  const flat = (each: Schema): Schema[] => each.anyOf?.flatMap(flat) ?? [each];
  const all = flat(schema).filter(({ type }) => type !== "null");
  const [single, ...others] = all.filter((each) => shapeOf(each) === "One value");
  const merged = others.length > 0 && { type: [single, ...others].flatMap((each) => each?.type ?? []) };
  return all.filter((each) => !others.includes(each)).map((each) => (each === single && merged) || each);
}

export function variantFor(variants: Schema[], value: unknown): Schema | undefined {
  if (value === undefined || value === null) return undefined;
  const shapes: Shape[] = Array.isArray(value)
    ? ["List"]
    : isRecord(value)
      ? ["Settings", "By name"]
      : [...(typeof value === "boolean" ? (["Yes or no"] as const) : []), "One value"];
  return shapes.map((shape) => variants.find((each) => shapeOf(each) === shape)).find(Boolean);
}

/** What a new entry starts as. */
export function blankOf(schema: Schema): unknown {
  const [first = {}] = variantsOf(schema);
  const shape = shapeOf(first);
  if (shape === "One value") return first.enum?.[0] ?? "";
  if (shape === "Yes or no") return true;
  if (shape === "List") return [];
  const chosen = (first.required ?? []).flatMap((key) => {
    const choice = first.properties?.[key]?.enum?.[0];
    return choice ? [[key, choice]] : [];
  });
  return Object.fromEntries(chosen);
}

/** A value in another of its forms, with as much of it as fits. */
export function reshaped(value: unknown, schema: Schema): unknown {
  const shape = shapeOf(schema);
  const isSingle = typeof value === "string" || typeof value === "number";
  if (shape === "List" && isSingle) return [value];
  if (shape === "List" && isRecord(value))
    return Object.entries(value).map(([key, label]) => (typeof label === "string" ? { value: key, label } : key));
  if (shape === "By name" && Array.isArray(value)) {
    const isLabelled = schema.additionalProperties && schema.additionalProperties.type === "string";
    const pair = (each: unknown): unknown[] =>
      isRecord(each) ? [each.value, each.label] : [each, isLabelled ? String(each) : {}];
    return Object.fromEntries(value.map(pair));
  }
  if (shape === "Settings" && isSingle) return { [schema.required?.[0] ?? ""]: value };
  const [first] = shape === "One value" && typeof value === "object" ? Object.values(value ?? {}) : [];
  return first === undefined || isRecord(first) ? blankOf(schema) : first;
}

/** Typed text as a number, a flag or null, where the setting takes one. A code such as 0010 stays text. */
export function fromText(schema: Schema, text: string): unknown {
  const types = [schema.type ?? []].flat();
  const number = Number(text);
  const isNumber = Number.isFinite(number) && (String(number) === text || !types.includes("string"));
  if (isNumber && (types.includes("number") || types.includes("integer"))) return number;
  if (types.includes("boolean") && (text === "true" || text === "false")) return text === "true";
  return types.includes("null") && text === "null" ? null : text;
}

export function valueAt(content: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (value, key) =>
      typeof value === "object" && value && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
    content,
  );
}

export function entriesAt(content: unknown, ...path: Path): [string, unknown][] {
  const value = valueAt(content, path);
  return isRecord(value) ? Object.entries(value) : [];
}

export function startsWith(path: Path, start: Path): boolean {
  return start.every((key, index) => String(path[index]) === String(key));
}
