import { z } from "zod";
import { SYNC_MODES, TEMPLATE_NAME } from "./customising.ts";
import { label, name, names, scalar } from "./schema-parts.ts";

const fileName = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().regex(TEMPLATE_NAME, "Give a name, without a path.").optional().describe(description);

export const classTemplatesSchema = z
  .strictObject({
    item: fileName("Draws its objects in lists."),
    childArea: fileName("Draws the list of their children."),
    contentArea: fileName("Draws their page."),
  })
  .optional()
  .describe("Names of files in templates/, without the ending.");

const profile = z.strictObject({
  label,
  description: z.string().optional(),
  folder: z.string().optional().describe("The heading that it is listed under."),
  context: z.string().optional().describe("Only the users of this context are offered the profile."),
  mode: z.enum(SYNC_MODES).optional().describe("The sync mode that choosing it sets."),
  templates: fileName("The folder in templates/ that is searched first. Default: the profile's name."),
  default: z.boolean().optional().describe("A device on which nothing was chosen yet takes it."),
  developer: z.boolean().optional().describe("Its users may turn on developer mode, as administrators always may."),
  priorityThreshold: z.int().optional().describe("Properties with a higher `priority` are important. Default: 0."),
  parameters: z.record(z.string(), scalar).optional().describe("The first values of StoredProfileParameters."),
  groups: names.min(1).optional().describe("Only their members are offered the profile."),
});

export const profilesSchema = z
  .record(name, profile)
  .optional()
  .describe("Ways of working that users choose on the device: a context, a sync mode and a template folder.");
