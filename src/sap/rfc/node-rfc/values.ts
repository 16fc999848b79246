import { isRecord } from "../../../base/collections.ts";
import type { AbapRecord, AbapType, AbapValue, Field, FunctionDescription } from "../../abap/types.ts";
import { ValueError } from "../../abap/value-error.ts";
import { initialValue, normaliseParameters, normaliser, parametersOf } from "../../abap/values.ts";

const INITIAL_TIMESTAMP = "0000-00-00T00:00:00.0000000";

/** Checks the input, and gives it as node-rfc takes it: dates and times as digits, and bytes in a Buffer. */
export function toClient(description: FunctionDescription, input: AbapRecord): Record<string, unknown> {
  return recordToClient(description.parameters, normaliseParameters(description, "request", input));
}

/** node-rfc also gives the import parameters back, which are left out here. */
export function fromClient(description: FunctionDescription, output: unknown): AbapRecord {
  return recordFromClient(parametersOf(description, "reply"), output);
}

function recordToClient(fields: Field[], record: AbapRecord): Record<string, unknown> {
  const given = fields.filter(({ name }) => record[name] !== undefined);
  return Object.fromEntries(given.map(({ name, type }) => [name, valueToClient(type, record[name] ?? null)]));
}

function valueToClient(type: AbapType, value: AbapValue): unknown {
  switch (type.kind) {
    case "structure":
      return recordToClient(type.fields, value as AbapRecord);
    case "table":
      return (value as AbapValue[]).map((row) => valueToClient(type.row, row));
    case "date":
    case "time":
      return String(value ?? "00000000").replace(/[-:]/g, "");
    case "utclong":
      return String(value ?? INITIAL_TIMESTAMP).replace("Z", "");
    case "bytes":
    case "xstring":
      return Buffer.from(value as Uint8Array);
    case "int8":
      if (Number.isSafeInteger(Number(value))) return Number(value);
      throw new ValueError(`${value} has more digits than this client can send.`);
    default:
      return value;
  }
}

function recordFromClient(fields: Field[], record: unknown): AbapRecord {
  const given = isRecord(record) ? record : {};
  return Object.fromEntries(fields.map(({ name, type }) => [name, valueFromClient(type, given[name])]));
}

function valueFromClient(type: AbapType, value: unknown): AbapValue {
  if (value === undefined || value === null) return initialValue(type);
  if (type.kind === "structure") return recordFromClient(type.fields, value);
  if (type.kind === "table") return [value].flat().map((row) => valueFromClient(type.row, row));
  if (type.kind === "utclong" && String(value).startsWith("0000")) return null;
  try {
    return normaliser(type)(type.kind === "utclong" ? `${value}Z`.replace(",", ".") : value);
  } catch (error) {
    // ABAP lets a date or a NUMC field hold anything, and the call has had its effect by now.
    if (error instanceof ValueError) return String(value);
    throw error;
  }
}
