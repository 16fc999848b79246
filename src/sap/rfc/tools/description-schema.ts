import { z } from "zod";
import type { AbapType, FunctionDescription } from "../../abap/types.ts";

const length = z.int().min(0).max(524_287);
const PLAIN_KINDS = ["date", "time", "utclong", "string", "xstring"] as const;
const NUMBER_KINDS = ["int1", "int2", "int4", "int8", "float", "decfloat16", "decfloat34"] as const;

const type: z.ZodType<AbapType> = z.lazy(() =>
  z.discriminatedUnion("kind", [
    z.object({ kind: z.enum(["char", "numc", "bytes"]), length }),
    z.object({ kind: z.literal("packed"), length, decimals: length }),
    z.object({ kind: z.enum([...PLAIN_KINDS, ...NUMBER_KINDS]) }),
    z.object({ kind: z.literal("structure"), name: z.string(), fields: z.array(field) }),
    z.object({ kind: z.literal("table"), name: z.string(), row: type }),
  ]),
);

const field = z.object({ name: z.string(), type, offset: length.optional() });

/** What `walkdown rfc describe --json` prints. */
export const functionDescription: z.ZodType<FunctionDescription> = z.object({
  name: z.string(),
  parameters: z.array(
    field.extend({ direction: z.enum(["import", "export", "changing", "tables"]), optional: z.boolean() }),
  ),
  exceptions: z.array(z.string()),
});
