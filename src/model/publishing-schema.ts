import { z } from "zod";
import { queriesSchema } from "./finding-schema.ts";
import { RIGHTS } from "./publishing.ts";
import { label, names, selector, where } from "./schema-parts.ts";

const classScope = z.strictObject({
  properties: names.optional().describe("Those that devices get. Default: all."),
  classifications: names
    .optional()
    .describe("Those of your own that devices get, with their properties. Default: all."),
  write: z.union([z.boolean(), names]).optional().describe("The properties that may be edited, or false for none."),
  create: z.boolean().optional().describe("Default: only if `write` restricts nothing."),
  delete: z.boolean().optional().describe("Default: the class's `deletable`."),
  children: names.optional().describe("Instead of the class's own `children`."),
  traits: z.enum(RIGHTS).optional(),
});

export const contextSchema = z
  .strictObject({
    label,
    application: z.string().optional().describe("Groups contexts. Default: the model's name."),
    groups: names.min(1).optional().describe("The members of these groups may work in it."),
    users: names.min(1).optional(),
    views: names.min(1).optional().describe("Devices get only what these reach. Default: all objects."),
    classes: z.record(z.string(), classScope.nullable()).optional().describe("Devices get only these. Default: all."),
    infrastructure: z.array(selector).optional().describe("Helper objects that every device has, in no view."),
    queries: queriesSchema.describe("Lists on the home screen. Devices get their results."),
    branches: z
      .array(selector)
      .optional()
      .describe("Devices hold only these branches and those that their users choose. [] leaves all to the users."),
  })
  .refine(({ groups, users }) => groups ?? users, 'A context needs "groups" or "users".');

export const rightsSchema = z
  .array(
    z.strictObject({
      groups: names.min(1).optional(),
      users: names.min(1).optional(),
      class: z.string().describe('A class, a classification, or "*".'),
      where: where.optional(),
      properties: names.min(1).optional(),
      right: z.enum(RIGHTS),
    }),
  )
  .optional()
  .describe("The last rule that matches decides. Without one, a context's users may write.");
