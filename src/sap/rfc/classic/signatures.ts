import type { AbapType, FunctionDescription, Parameter, ScalarType, StructureType } from "../../abap/types.ts";
import type { PlacedField } from "./layout.ts";

// Shorthand for the interfaces of SAP's system functions, which have to be known before anything can be looked up.

export const INT4: ScalarType = { kind: "int4" };
export const char = (length: number): ScalarType => ({ kind: "char", length });
export const numc = (length: number): ScalarType => ({ kind: "numc", length });
export const raw = (length: number): ScalarType => ({ kind: "bytes", length });

/** A field with an offset lets the ones before it that do not matter here be left out. */
export function structure(name: string, given: Record<string, AbapType | [AbapType, number]>): StructureType {
  const fields = Object.entries(given).map(
    ([name, type]): PlacedField => (Array.isArray(type) ? { name, type: type[0], offset: type[1] } : { name, type }),
  );
  return { kind: "structure", name, fields };
}

/** Under `tables` stand the rows' types. */
export function signature(
  name: string,
  given: Partial<Record<Parameter["direction"], Record<string, AbapType>>> = {},
): FunctionDescription {
  const parameters = (["changing", "export", "import", "tables"] as const).flatMap((direction) =>
    Object.entries(given[direction] ?? {}).map(([name, row]): Parameter => {
      const type: AbapType = direction === "tables" ? { kind: "table", name: "", row } : row;
      return { name, type, direction, optional: true };
    }),
  );
  return { name, parameters, exceptions: [] };
}

export const PING = signature("RFC_PING");
export const RESET = signature("SYSTEM_RESET_RFC_SERVER");
