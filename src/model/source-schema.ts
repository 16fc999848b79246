import { z } from "zod";
import { ICONS, PROPERTY_TYPES } from "./definition.ts";
import { migrationsSchema } from "./migration-schema.ts";

const name = z
  .string()
  .regex(/^\p{L}[\p{L}\d_]{0,63}$/u, "A name starts with a letter and has up to 64 letters, digits and underscores.")
  .refine((text) => !(text in Object.prototype), "This name is reserved. Choose another.");

const label = z.string().optional().describe("What users see. Default: made from the name.");
const listValue = z.union([z.string(), z.number()]);

const list = z
  .union([
    z.array(z.union([listValue, z.strictObject({ value: listValue, label: z.string() })])).min(1),
    z.record(z.string(), z.string()),
  ])
  .describe("The choices: a list of values, or value: label pairs.");

const property = z.strictObject({
  type: z.enum(PROPERTY_TYPES),
  label,
  required: z.boolean().optional().describe("An object cannot be created without it, nor can it be cleared."),
  readOnly: z.boolean().optional().describe("Only imports and hub steps may write it."),
  hidden: z.boolean().optional().describe("Synced, but not shown among the details."),
  multiline: z.boolean().optional().describe("For a string: edit it in a large box."),
  scan: z.boolean().optional().describe("For a string: a scan of its value, or of one of its lines, finds the object."),
  unit: z.string().optional().describe('For a number: "bar", or "{UNIT}" to take it from another property.'),
  target: z.string().optional().describe("For a link: the class it points to."),
  list: z.union([z.string(), list]).optional().describe("A name under `lists`, or the choices themselves."),
});

const properties = z.record(name, property).default({});

const work = z
  .strictObject({
    role: z.enum(["package", "task", "information"]).optional(),
    status: name.optional().describe("For a package: its integer status property. Default: STATUS, added if absent."),
    package: name.optional().describe("For a task: the link to its package. Default: PACKAGE."),
    value: name.optional().describe("For a task: the property that holds the result. Default: VALUE."),
  })
  .describe("Makes the class a work package, a task or an information task.");

const modelClass = z.strictObject({
  extends: z.string().optional().describe("The class whose properties and settings this one inherits."),
  abstract: z.boolean().optional().describe("Only its subclasses have objects."),
  label,
  icon: z.enum(ICONS).optional(),
  title: z.string().optional().describe('A pattern such as "{CODE} {NAME}". Default: the first string property.'),
  subtitle: z.string().optional().describe("A pattern for the second line in lists."),
  sort: z.array(z.string()).optional().describe("Properties that order its objects in lists. Default: the title."),
  work: work.optional(),
  properties,
});

const relation = z.strictObject({ from: z.string(), to: z.string(), label, properties });

const viewItem = z.strictObject({
  link: z.string().optional().describe("Class.PROPERTY: an object hangs under the target of that link."),
  relation: z.string().optional().describe("The relation's `to` objects hang under its `from` objects."),
  reverse: z.boolean().default(false).describe("Swaps parent and child."),
});

const view = z.strictObject({
  label,
  roots: z.array(z.string()).min(1).describe("Classes whose objects stand at the top, unless they have a parent."),
  children: z.array(viewItem).default([]),
});

const context = z.strictObject({
  groups: z.array(z.string()).min(1).describe("Members of these groups get the plant on their devices."),
});

export const modelSchema = z
  .strictObject({
    name: z.string().default("Plant").describe("The plant's name, shown in the app."),
    lists: z.record(name, list).default({}).describe("Pick lists that several properties share."),
    classes: z.record(name, modelClass),
    relations: z.record(name, relation).default({}).describe("Many-to-many connections between objects."),
    views: z.record(name, view).default({}).describe("The hierarchies that the app shows."),
    contexts: z.record(name, context).default({}).describe("Who gets the plant, besides administrators."),
    migrations: migrationsSchema,
  })
  .meta({ title: "Walkdown model" });

export type ModelSource = z.infer<typeof modelSchema>;
export type ClassSource = z.infer<typeof modelClass>;
export type PropertySource = z.infer<typeof property>;
export type WorkSource = z.infer<typeof work>;
export type ListSource = z.infer<typeof list>;
export type ViewItemSource = z.infer<typeof viewItem>;
