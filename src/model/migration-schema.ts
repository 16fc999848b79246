import { z } from "zod";
import type { MigrationStep } from "./definition.ts";

/** The model's reader leaves 0.10 as text, in case it is a code. */
const factor = z.union([
  z.number(),
  z
    .string()
    .regex(/^[+-]?\d*\.?\d+(e[+-]?\d+)?$/i, "This must be a number.")
    .transform(Number),
]);

const step = z
  .strictObject({
    class: z.string().describe("The class whose objects it changes, with its subclasses."),
    moveTo: z.string().optional().describe("The class that this one's own objects become."),
    property: z.string().optional(),
    renameTo: z.string().optional(),
    values: z
      .record(z.string(), z.union([z.string(), z.number(), z.boolean()]).nullable())
      .optional()
      .describe("Old value on the left, new on the right. Null clears it; others stay."),
    multiply: factor.optional(),
    add: factor.optional().describe("After multiplying."),
    keep: z.literal(true).optional().describe("The values mean the same under the new type or unit."),
    toTrait: z.string().optional().describe("The name of the trait that takes the value."),
    drop: z.literal(true).optional().describe("The values then remain in the history only."),
  })
  .superRefine((source, context) => {
    const message = faultOf(source);
    if (message) context.addIssue({ code: "custom", message });
  });

function faultOf({ class: _, moveTo, property, ...actions }: MigrationStep): string | undefined {
  const count = Object.keys(actions).length;
  if (moveTo !== undefined)
    return property === undefined && count === 0 ? undefined : '"moveTo" needs a step of its own.';
  if (property === undefined || count === 0) return 'A step needs "moveTo", or "property" and what to do with it.';
  if ((actions.drop || actions.toTrait !== undefined) && count > 1)
    return '"drop" and "toTrait" need a step of their own.';
  const isScaled = actions.multiply !== undefined || actions.add !== undefined;
  if (isScaled && (actions.renameTo ?? property) === property) {
    return 'Converted numbers need a new name, or their history would show in the wrong unit. Add "renameTo".';
  }
  const { values = {} } = actions;
  const isReused = Object.entries(values).some(
    ([old, value]) => String(value) !== old && Object.hasOwn(values, String(value)),
  );
  if (isReused && (actions.renameTo ?? property) === property) {
    return 'Values that change places need a new name, or their history would be misread. Add "renameTo".';
  }
  return undefined;
}

export const migrationsSchema = z
  .record(z.string(), z.array(step).min(1))
  .default({})
  .describe("Steps that carry stored values over, by a name of your choice. Each name runs once.");
