import type { AbapType, Field, FunctionDescription } from "../../abap/types.ts";

const DIRECTIONS = ["import", "export", "changing", "tables"];

export interface OutlineRow {
  /** Only a parameter has one, and not the fields below it. */
  direction: string;
  depth: number;
  name: string;
  type: string;
  description: string;
}

/** A type as ABAP's dictionary writes it, such as CHAR 18 or DEC 13,3. */
export function abapTypeText(type: AbapType): string {
  if (type.kind === "table") return `TABLE OF ${abapTypeText(type.row)}`;
  if (type.kind === "structure") return type.name || "STRUCTURE";
  if (type.kind === "packed") return `DEC ${type.length},${type.decimals}`;
  return `${type.kind.toUpperCase()}${"length" in type ? ` ${type.length}` : ""}`;
}

/** A function's parameters, each followed by its fields. */
export function outline({ parameters }: FunctionDescription): OutlineRow[] {
  return parameters
    .toSorted((a, b) => DIRECTIONS.indexOf(a.direction) - DIRECTIONS.indexOf(b.direction))
    .flatMap((each) => rowsOf(each, 0, `${each.direction}${each.optional ? ", optional" : ""}`));
}

function rowsOf({ name, type, description = "" }: Field, depth: number, direction = ""): OutlineRow[] {
  let inner = type;
  while (inner.kind === "table") inner = inner.row;
  const below = inner.kind === "structure" ? inner.fields.flatMap((field) => rowsOf(field, depth + 1)) : [];
  return [{ direction, depth, name, type: abapTypeText(type), description }, ...below];
}
