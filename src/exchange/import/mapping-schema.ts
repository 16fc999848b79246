import { z } from "zod";
import { TRAIT_TYPES } from "../../content/traits.ts";
import { isTimeZone } from "../../model/calendar.ts";
import { scalar } from "../../model/schema-parts.ts";
import { isEncoding } from "../encoding.ts";
import { DATE_ORDERS } from "../table/dates.ts";

export const encodingName = z.string().refine(isEncoding, 'Use a name such as "utf-8" or "windows-1250".');
/** A header such as 2026 is a number to YAML. */
const column = z.union([z.string(), z.number()]).transform(String);
const translations = z
  .record(z.string(), scalar.nullable())
  .describe('Cell text on the left, value on the right. "*" stands for any other text.');

const spelling = {
  dateOrder: z.enum(DATE_ORDERS).optional().describe("Default: decided from the whole column."),
  decimal: z.enum([".", ","]).optional().describe("Default: decided from the whole column."),
  timeZone: z
    .string()
    .refine(isTimeZone, 'Use a name such as "Europe/Oslo" or "UTC".')
    .optional()
    .describe("For times that name no zone. Default: UTC."),
};

const fieldSettings = z.strictObject({
  column: column.optional(),
  value: scalar.optional().describe("The same value for every row, instead of a column."),
  values: translations.optional(),
  empty: z.array(column).optional().describe('Cell texts that stand for no value, such as "-" or "n/a".'),
  onlyNew: z.boolean().optional().describe("Written when the object is created, and left alone afterwards."),
  ...spelling,
});

const field = z.union([column, fieldSettings]);

const trait = z.union([
  column,
  fieldSettings.extend({ type: z.enum(TRAIT_TYPES).optional().describe("Default: string.") }),
]);

export interface ReferenceSource {
  class?: string | undefined;
  key: KeySource;
}

export type KeySource = Record<string, string | ReferenceSource>;

const reference: z.ZodType<ReferenceSource> = z.strictObject({
  class: z.string().optional().describe("Default: the link's target."),
  get key() {
    return key;
  },
});

const key: z.ZodType<KeySource> = z
  .record(z.string(), z.union([column, reference]))
  .refine((parts) => Object.keys(parts).length > 0, "Name at least one property and its column.")
  .describe("The properties that identify an object, each with its column. A link takes a class and key.");

export const mappingSchema = z
  .strictObject({
    class: z.string(),
    subclass: z
      .strictObject({ column, values: z.record(z.string(), z.string()).optional() })
      .optional()
      .describe("A column that names each row's subclass."),
    key,
    repeats: z.boolean().optional().describe("Several rows may have the same key, if they say the same about it."),
    properties: z.record(z.string(), field).default({}).describe("Property on the left, column on the right."),
    traits: z.record(z.string(), trait).default({}).describe("Trait on the left, column on the right."),
    references: z.record(z.string(), reference).default({}).describe("Links, each found by its target's key."),
    encoding: encodingName.optional(),
    sheet: column.optional().describe("In a workbook. Default: the first with the most of the columns."),
    shielded: z
      .boolean()
      .optional()
      .describe("An apostrophe before a leading =, +, - or @ is dropped. Default: if the file is marked as UTF-8."),
    delimiter: z.string().length(1).optional().describe("Default: comma, semicolon, tab or pipe, whichever fits."),
    ...spelling,
  })
  .meta({ title: "Walkdown table mapping" });

export type MappingSource = z.infer<typeof mappingSchema>;
