import { z } from "zod";

export const name = z
  .string()
  .regex(/^\p{L}[\p{L}\d_]{0,63}$/u, "A name starts with a letter and has up to 64 letters, digits and underscores.")
  .refine((text) => !(text in Object.prototype), "This name is reserved. Choose another.");

export const label = z.string().optional().describe("What users see. Default: made from the name.");

export const scalar = z.union([z.string(), z.number(), z.boolean()]);

export const names = z.array(z.string());

export const where = z
  .record(z.string(), z.union([scalar.nullable(), z.array(scalar.nullable()).min(1)]))
  .describe("Property on the left; on the right a value or several, null for none, $user or $groups.");

export const selector = z.union([z.string(), z.strictObject({ class: z.string(), where: where.optional() })]);

export type SelectorSource = z.infer<typeof selector>;

export function expression(description: string): z.ZodOptional<z.ZodString> {
  return z.string().optional().describe(description);
}
