import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { unknownName } from "../../base/suggest.ts";
import { scalarNormaliser, unfit } from "./scalars.ts";
import type { AbapRecord, AbapType, AbapValue, Field, FunctionDescription, Parameter } from "./types.ts";
import { ValueError, within } from "./value-error.ts";

export type Normaliser<Result = AbapValue> = (value: unknown) => Result;

/** A request holds what a function imports, and a reply what it exports. Both hold its tables and what it changes. */
export type Side = "request" | "reply";

const normalisers = new WeakMap<AbapType, Normaliser>();

/**
 * Checks values of a type and brings them into the form of `AbapValue`, or throws a ValueError. Nothing is cut or
 * rounded. A structure takes its fields' names in any case, and keeps only the fields that were given.
 */
export function normaliser(type: AbapType): Normaliser {
  let normalise = normalisers.get(type);
  if (!normalise) {
    if (type.kind === "structure") normalise = recordNormaliser(type.fields, "field");
    else normalise = type.kind === "table" ? tableNormaliser(type.row) : scalarNormaliser(type);
    normalisers.set(type, normalise);
  }
  return normalise;
}

export function parametersOf({ parameters }: FunctionDescription, side: Side): Parameter[] {
  return parameters.filter(({ direction }) => direction !== (side === "request" ? "export" : "import"));
}

/** A parameter that is left out stays out, so that the function's own default holds. */
export function normaliseParameters(description: FunctionDescription, side: Side, values: unknown): AbapRecord {
  const what = `${side === "request" ? "input" : "output"} of ${description.name} named`;
  return recordNormaliser(parametersOf(description, side), what)(values);
}

export function initialValue(type: AbapType): AbapValue {
  return withInitialValues(type, undefined);
}

/** A normalised value with every field that it left out. */
export function withInitialValues(type: AbapType, value: AbapValue | undefined): AbapValue {
  if (type.kind === "table") return Array.isArray(value) ? value.map((row) => withInitialValues(type.row, row)) : [];
  if (type.kind !== "structure") return value ?? normaliser(type)(undefined);
  const given = (value ?? {}) as AbapRecord;
  return Object.fromEntries(type.fields.map((field) => [field.name, withInitialValues(field.type, given[field.name])]));
}

/** Bytes become base64, which a normaliser reads back. */
export function abapToJson(value: AbapValue | undefined): Json {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return value.map(abapToJson);
  if (typeof value !== "object" || value === null) return value ?? null;
  const given = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return Object.fromEntries(given.map(([name, inner]) => [name, abapToJson(inner)]));
}

function recordNormaliser(fields: Field[], what: string): Normaliser<AbapRecord> {
  const byName = new Map<string, { name: string; normalise: Normaliser }>();
  for (const { name, type } of fields) {
    const field = { name, normalise: normaliser(type) };
    byName.set(name.toUpperCase(), field).set(name, field);
  }
  return (value) => {
    const record: AbapRecord = {};
    if (value === undefined || value === null) return record;
    if (!isRecord(value) || value instanceof Uint8Array || value instanceof Date) throw unfit(value, "a structure");
    for (const key of Object.keys(value)) {
      if (value[key] === undefined) continue;
      const field = byName.get(key) ?? byName.get(key.toUpperCase());
      if (!field) throw new ValueError(unknownName(what, key, new Set(fields.map(({ name }) => name))));
      if (Object.hasOwn(record, field.name)) throw new ValueError("It is given twice, in two cases.", field.name);
      try {
        record[field.name] = field.normalise(value[key]);
      } catch (error) {
        throw within(field.name, error);
      }
    }
    return record;
  };
}

function tableNormaliser(row: AbapType): Normaliser {
  const normalise = normaliser(row);
  return (value) => {
    if (value === undefined || value === null) return [];
    if (!Array.isArray(value)) throw unfit(value, "a list of rows");
    return Array.from(value, (each, index) => {
      try {
        return normalise(each);
      } catch (error) {
        throw within(index, error);
      }
    });
  };
}
