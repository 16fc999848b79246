import { Ajv, type ErrorObject } from "ajv";
import formats from "ajv-formats";
import type { Json } from "../../base/json.ts";
import { messageOf, Problem } from "../../base/problem.ts";

const MOST_FAULTS = 10;

/** Gives the ways in which a payload misses its schema, each with its place. */
export type SchemaCheck = (payload: Json) => string[];

export function compileSchema(schema: Record<string, unknown>): SchemaCheck {
  const ajv = new Ajv({ allErrors: true, strictTypes: false, strictTuples: false });
  formats.default(ajv);
  try {
    const validate = ajv.compile(schema);
    return (payload) => (validate(payload) ? [] : (validate.errors ?? []).slice(0, MOST_FAULTS).map(describe));
  } catch (error) {
    throw new Problem("invalid_value", `This is not a valid JSON Schema: ${messageOf(error)}.`);
  }
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const place = instancePath
    .split("/")
    .slice(1)
    .map((part) => (/^\d+$/.test(part) ? `[${Number(part) + 1}]` : `.${part}`))
    .join("")
    .replace(/^\./, "");
  const detail: unknown = params.additionalProperty ?? params.allowedValues;
  return `${place || "The payload"} ${message}${detail === undefined ? "" : ` (${String(detail)})`}.`;
}
