import { z } from "zod";
import { PROPERTY_TYPES } from "./definition.ts";
import { dependencySchema } from "./finding-schema.ts";
import { expression, label, name, scalar } from "./schema-parts.ts";

const listValue = z.union([z.string(), z.number()]);

export const listSchema = z
  .union([
    z.array(z.union([listValue, z.strictObject({ value: listValue, label: z.string() })])).min(1),
    z.record(z.string(), z.string()),
  ])
  .describe("The choices: a list of values, or value: label pairs.");

const bound = z.union([z.number(), z.string()]).optional().describe('A number, or "{PROPERTY}".');
const bounds = z.strictObject({ min: bound, max: bound }).optional();

const property = z.strictObject({
  type: z.enum(PROPERTY_TYPES),
  label,
  required: z.boolean().optional().describe("An object cannot be created without it, nor can it be cleared."),
  readOnly: z.boolean().optional().describe("Only imports and hub steps may write it."),
  owner: z
    .enum(["field", "source"])
    .optional()
    .describe("field: no import replaces an entry. source: the field cannot enter it."),
  hidden: z.boolean().optional().describe("Synced, but not shown among the details."),
  priority: z
    .int()
    .optional()
    .describe("Above the profile's `priorityThreshold` it is among a template's ImportantItems."),
  multiline: z.boolean().optional().describe("For a string: edit it in a large box."),
  scan: z.boolean().optional().describe("For a string: a scan of its value, or of one of its lines, finds the object."),
  unit: z.string().optional().describe('For a number: "bar", or "{UNIT}" to take it from another property.'),
  target: z.string().optional().describe('For a link: the class or classification it points to, or "*".'),
  list: z.union([z.string(), listSchema]).optional().describe("A name under `lists`, or the choices themselves."),
  options: name
    .optional()
    .describe("For a string: the property that holds each object's own choices, split at | or by line."),
  limits: bounds.describe("A number outside these is refused."),
  warn: bounds.describe("A number outside these is taken, and flagged."),
  length: bounds.describe("For a string: its least and most characters."),
  default: scalar.optional().describe("Shown and read while nothing is set."),
  initial: scalar.optional().describe("Written once, when an object is created."),
  multilingual: z
    .array(z.string().regex(/^[a-z]{2}$/, 'Use two small letters, such as "de".'))
    .min(1)
    .optional()
    .describe("For a string: the languages that it has a translation in."),
  range: z
    .enum(["minMax", "minNormMax"])
    .optional()
    .describe("It holds two or three entered values. They limit nothing."),
  indexed: z
    .union([z.int().min(1).max(100), z.array(listValue).min(1).max(100)])
    .optional()
    .describe("It holds several values: their number, or their names."),
  validated: z.boolean().optional().describe("Stores who confirmed the value, and when."),
  reauthenticate: z.boolean().optional().describe("The app asks for the user's password before each edit."),
  visibleIf: expression("It shows among the details only while this holds."),
  editableIf: expression("The field can change it only while this holds."),
  validIf: expression("The field can enter only values with which this holds."),
  message: z.string().optional().describe("What the user reads when `validIf` does not hold."),
  choiceIf: expression("For a link: a condition that its target must meet."),
  dependsOn: z.array(dependencySchema).min(1).optional().describe("For a link: what narrows its choices."),
  copy: z
    .boolean()
    .optional()
    .describe("A copy takes its value. Default: yes, but for results, signatures and scan codes."),
  source: z.string().optional().describe("For a live value: its server's name under `liveSources`."),
});

export const propertiesSchema = z.record(name, property).default({});

export type PropertySource = z.infer<typeof property>;
export type ListSource = z.infer<typeof listSchema>;
