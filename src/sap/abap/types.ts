/** A field's type, as ABAP's dictionary gives it. `length` counts characters, bytes or, for packed numbers, digits. */
export type ScalarType =
  | { kind: "char" | "numc" | "bytes"; length: number }
  | { kind: "packed"; length: number; decimals: number }
  | { kind: "date" | "time" | "utclong" | "string" | "xstring" }
  | { kind: "int1" | "int2" | "int4" | "int8" | "float" | "decfloat16" | "decfloat34" };

export interface StructureType {
  kind: "structure";
  name: string;
  fields: Field[];
}

export interface TableType {
  kind: "table";
  name: string;
  row: AbapType;
}

export type AbapType = ScalarType | StructureType | TableType;

export interface Field {
  name: string;
  type: AbapType;
  description?: string | undefined;
}

/** Directions are those of the function: a caller sends what it imports. */
export interface Parameter extends Field {
  direction: "import" | "export" | "changing" | "tables";
  optional: boolean;
}

export interface FunctionDescription {
  name: string;
  parameters: Parameter[];
  exceptions: string[];
}

/**
 * The same on every route. Text comes without its trailing blanks, NUMC with its zeros, a date as YYYY-MM-DD or null
 * when it is initial, and a time as HH:MM:SS. Packed, decimal floating and 8-byte numbers are text, which is exact.
 */
export type AbapValue = string | number | boolean | null | Uint8Array | AbapValue[] | AbapRecord;

export interface AbapRecord {
  [name: string]: AbapValue | undefined;
}
