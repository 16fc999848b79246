import type { PropertyDefinition, Value } from "../../../model/definition.ts";
import { DECIMAL_MARK, toLocalInput } from "../../ui/format.ts";
import { readTypedNumber } from "./typed-number.ts";

type Typed = Pick<PropertyDefinition, "type" | "list">;

/** A value as the text of its input. */
export function toTyped({ type, list }: Typed, value: Value | undefined): string {
  if (value === undefined) return "";
  if (type === "datetime") return toLocalInput(String(value));
  return typeof value === "number" && !list ? String(value).replace(".", DECIMAL_MARK) : String(value);
}

/** The way back. An untouched input keeps its value, since it may show less of it, as a time without its seconds. */
export function readTyped(property: Typed, text: string, before: Value | undefined): Value | null {
  const { type, list } = property;
  if (text === toTyped(property, before)) return before ?? null;
  if (text.trim() === "") return null;
  if (type === "integer" || type === "double") return list ? Number(text) : readTypedNumber(text, DECIMAL_MARK);
  if (type === "boolean") return text === "true";
  return type === "datetime" ? new Date(text).toISOString() : text.trim();
}
