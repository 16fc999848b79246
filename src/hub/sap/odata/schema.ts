import { z } from "zod";
import { duration } from "../../config/duration.ts";
import { input, inputValue } from "../input.ts";

const service = z
  .string()
  .regex(/^[/$]/, 'A service is a path below the destination, as "/sap/opu/odata/sap/API_EQUIPMENT".');
const set = (verb: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(`The entity set to ${verb}.`);
const names = z.union([z.string(), z.array(z.string())]).transform((value) => [value].flat());

const change = {
  create: set("create an entity in"),
  update: set("change an entity of"),
  delete: set("delete an entity from"),
  call: z.string().optional().describe("A function or an action."),
  set: z.string().optional().describe("For `call`: the entity set that it is about."),
  key: inputValue.optional().describe("The key properties by name, or the value alone if there is only one."),
  link: z.string().optional().describe("For `create` and `read`: a link from the entity with the key."),
  input: input.optional().describe("The properties or parameters. Default for create and update: the payload."),
  etag: z.string().optional().describe("The version that may be changed. Default: the one that SAP has now."),
};

const query = {
  filter: input.optional().describe('Conditions that must all hold, as { Plant: "1000", "Weight gt": 5 }.'),
  select: names.optional().describe("The properties to read. Default: all."),
  expand: names.optional().describe("Links to read too, as to_Item or to_Item/to_Cause."),
};

const batchEntry = z.strictObject({
  ...change,
  $each: z.string().optional(),
  $as: z.string().optional(),
  $if: inputValue.optional(),
  $unless: inputValue.optional(),
});

export const odataCall = z.strictObject({
  service,
  ...change,
  read: set("read"),
  ...query,
  orderBy: names.optional(),
  top: z.int().min(1).optional(),
  batch: z.array(batchEntry).min(1).optional().describe("Changes that happen together or not at all."),
  repeatable: z
    .boolean()
    .optional()
    .describe("Whether SAP drops a repeated write. Default: once it has said so in a reply."),
  remembered: duration.prefault("6h").describe("How long SAP keeps its answer to a repeatable write."),
  reference: z.string().optional().describe('The document number: a path in the reply, or a text with "{reply.…}".'),
  saveAs: z.string().optional().describe("Keeps the reply in the state under this name."),
});

export const odataPoll = z.strictObject({
  service,
  set: z.string(),
  changed: names.default([]).describe("The properties that say when an entity changed. Default: read all each time."),
  ...query,
  every: duration.refine((value) => value > 0, "Give a time above zero.").prefault("5m"),
  overlap: duration.prefault("10m").describe("How late SAP may commit a change after the time that it gives it."),
  pageSize: z.int().min(2).max(5000).default(500),
  together: z.boolean().default(false).describe("Makes one message of each page's changes, as a list."),
});

export type ODataSource = z.infer<typeof odataCall>;
export type PollSource = z.infer<typeof odataPoll>;
