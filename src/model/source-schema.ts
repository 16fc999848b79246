import { z } from "zod";
import { BUILT_IN } from "./classifications.ts";
import { classTemplatesSchema, profilesSchema } from "./customising-schema.ts";
import { ICONS, TASK_KINDS } from "./definition.ts";
import { filtersSchema, queriesSchema } from "./finding-schema.ts";
import { migrationsSchema } from "./migration-schema.ts";
import { listSchema, propertiesSchema as properties } from "./property-schema.ts";
import { contextSchema, rightsSchema } from "./publishing-schema.ts";
import { label, name, names, scalar, selector } from "./schema-parts.ts";

const naming = (description: string): z.ZodOptional<typeof name> => name.optional().describe(description);

const work = z
  .strictObject({
    role: z.enum(["package", "task", "information"]).optional(),
    weight: naming("The number that weighs it in the progress. Without one it weighs 1."),
    status: naming("For a package: its integer status property. Default: STATUS, added if absent."),
    confirm: z.boolean().optional().describe("For a package: it can be confirmed, which locks all of it."),
    parent: naming("For a package: the link to the package that it is part of."),
    assignee: naming('For a package: the user or group in whose "My work" it stands.'),
    due: naming('For a package: the date that orders "My work".'),
    package: naming("For a task: the link to its package. Default: PACKAGE."),
    value: naming("For a task: the property that holds the result. Default: VALUE."),
    kind: z.enum(TASK_KINDS).optional().describe("For a task. Its result is then validated."),
    problem: z
      .array(scalar)
      .optional()
      .describe("For a task: the results that mean a problem. Default: no to a check."),
    step: naming("For a task: its key within the package. Default: the first of `sort`."),
    after: naming("For a task: the text that lists the steps to finish first."),
    group: naming("For a task: the name of its group."),
    groupLimit: naming("For a task: how many of its group are enough. Default: one."),
    point: naming("For a measurement: what it shares with earlier readings of the same point."),
  })
  .describe("Makes the class a work package, a task or an information task.");

const modelClass = z.strictObject({
  extends: z.string().optional().describe("The class whose properties and settings this one inherits."),
  uid: z.guid().optional().describe('What an XML mapping may call it by, as MetaClass="UID:…".'),
  abstract: z.boolean().optional().describe("Only its subclasses have objects."),
  label,
  icon: z.enum(ICONS).optional(),
  title: z.string().optional().describe('A pattern such as "{CODE} {NAME}". Default: the first string property.'),
  subtitle: z.string().optional().describe("A pattern for the second line in lists."),
  sort: names.optional().describe("Properties that order its objects in lists. Default: the title."),
  work: work.optional(),
  classifications: names.optional().describe(`Your own, or ${Object.keys(BUILT_IN).join(", ")}.`),
  children: names.optional().describe("The classes that the field may add under its objects."),
  deletable: z.boolean().optional().describe("The field may delete its objects. Default: only documents."),
  copy: z.boolean().optional().describe("False keeps its objects out of the copies of branches above them."),
  filters: filtersSchema,
  templates: classTemplatesSchema,
  properties,
});

const relation = z.strictObject({
  from: z.string(),
  to: z.string(),
  uid: z.guid().optional(),
  label,
  deletable: z.boolean().optional(),
  properties,
});

const viewItem = z.strictObject({
  link: z.string().optional().describe("Class.PROPERTY: an object hangs under the target of that link."),
  relation: z.string().optional().describe("The relation's `to` objects hang under its `from` objects."),
  reverse: z.boolean().default(false).describe("Swaps parent and child."),
});

const view = z.strictObject({
  label,
  roots: z
    .array(selector)
    .min(1)
    .describe(
      "A class's objects stand at the top unless they have a parent; those that {class, where} selects always.",
    ),
  children: z.array(viewItem).default([]),
});

export const modelSchema = z
  .strictObject({
    name: z.string().default("Plant").describe("The plant's name, shown in the app."),
    lists: z.record(name, listSchema).default({}).describe("Pick lists that several properties share."),
    classifications: z
      .record(name, z.strictObject({ properties }))
      .default({})
      .describe("Sets of properties that unrelated classes share, and by which they can be selected."),
    classes: z.record(name, modelClass),
    relations: z.record(name, relation).default({}).describe("Many-to-many connections between objects."),
    views: z.record(name, view).default({}).describe("The hierarchies that the app shows."),
    contexts: z.record(name, contextSchema).default({}).describe("Who gets what of the plant, besides administrators."),
    queries: queriesSchema.describe("Searches by property for everyone, and those that find data templates."),
    rights: rightsSchema,
    profiles: profilesSchema,
    strictTemplates: z
      .boolean()
      .optional()
      .describe("A faulty template stops a release, and a missing one shows as an error instead of the default."),
    translations: z
      .record(z.string(), z.record(z.string(), z.string()))
      .optional()
      .describe("By language: labels and patterns on the left, their translations on the right."),
    maxFileSize: z.number().positive().max(500).optional().describe("In megabytes. Default: 50."),
    migrations: migrationsSchema,
  })
  .meta({ title: "Walkdown model" });

export type ModelSource = z.infer<typeof modelSchema>;
export type ClassSource = z.infer<typeof modelClass>;
export type WorkSource = z.infer<typeof work>;
export type ViewItemSource = z.infer<typeof viewItem>;
