import { z } from "zod";
import { COLLECTIONS, INPUT_KINDS } from "./finding.ts";
import { expression, label, name, names, where } from "./schema-parts.ts";

const query = z.strictObject({
  label,
  uid: z.string().optional().describe("What a template may call it by, besides its name."),
  class: z.string().describe("A class or a classification."),
  where: where.optional(),
  when: expression("A condition that each result meets."),
  search: names.default([]).describe("The properties that a user may narrow it by."),
  templates: z.boolean().optional().describe("It finds data templates, and fills its criteria from the place."),
});

export const queriesSchema = z.record(name, query).optional();

export const dependencySchema = z.strictObject({
  property: name.describe("The property whose value decides: the nearest one on or above the object."),
  of: z.string().optional().describe("Only objects of this class count."),
  matches: name.optional().describe("The choices' property that must equal it. Default: the same name."),
  split: z.boolean().optional().describe("The value holds several, with semicolons between."),
  ignoreNull: z.boolean().optional().describe("An empty value narrows nothing."),
});

const input = z.strictObject({
  label,
  properties: names.optional().describe("Any of them may match. Default: the input's name. [] is the title."),
  as: z.enum(INPUT_KINDS).optional().describe("Default: by the property's type."),
  compare: expression("Your own comparison. INPUT is what was entered; {0} is the property's name and {1} the input."),
});

const filter = z.strictObject({
  label,
  of: z.enum(COLLECTIONS).default("children"),
  when: expression("A condition that each row meets, whatever is entered."),
  any: z.boolean().optional().describe("One input that matches is enough."),
  inputs: z
    .union([z.array(name), z.record(name, input.nullable())])
    .optional()
    .describe("Property names, or inputs by name. Default: one for the title."),
});

export const filtersSchema = z
  .record(name, filter)
  .optional()
  .describe("Filtered lists of its objects' children, properties or documents.");

export type QueriesSource = z.infer<typeof queriesSchema>;
export type FilterSource = z.infer<typeof filter>;
export type InputSource = z.infer<typeof input>;
