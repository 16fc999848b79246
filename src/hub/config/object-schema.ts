import { z } from "zod";
import { idocClaim } from "../sap/idoc/schema.ts";
import { auth } from "./destination-schema.ts";
import { step } from "./step-schema.ts";

export const jsonSchema = z.record(z.string(), z.unknown()).describe("A JSON Schema that payloads must fit.");

const mapper = z
  .string()
  .optional()
  .describe("A name under `mappers`. The Cockpit shows the payload before and after.");

export const objectVersion = z.strictObject({
  description: z.string().optional(),
  schema: jsonSchema.optional(),
  id: z.string().optional().describe("The path of the object's id in its payload."),
  attributes: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String))
    .default({})
    .describe("Free settings for handlers. A sender may also name a type by them."),
  idoc: idocClaim.optional().describe("IDocs that arrive as this object. Only the newest version takes any."),
  inbound: z
    .strictObject({
      mapper,
      workflow: z.string().default("inbound"),
      steps: z.array(step).min(1).describe("What posts it."),
    })
    .optional(),
  outbound: z.strictObject({ mapper, workflow: z.string().default("outbound") }).prefault({}),
});

export const organizationId = z
  .string()
  .regex(/^[\w.-]{1,36}$/, "An organization id has up to 36 letters, digits, dots, hyphens and underscores.");

/** The names are those of the /ubc routes, so that a proxy reads the same in the file and over HTTP. */
export const proxy = z.strictObject({
  name: z.string().optional(),
  type: z.string().optional().describe('"http", the default, or the name of a remote handler that sends for it.'),
  url: z.string().optional().describe("Where business objects are posted."),
  status_url: z.string().optional().describe("Where the results of its objects are posted. Without it, none are."),
  sends_status: z.boolean().optional().describe("An object sent to it is complete only once it reports success."),
  idempotent: z.boolean().optional().describe("False if it does not drop a repeated Idempotency-Key."),
  auth: auth.nullish(),
  company_code: z.string().optional(),
  object_types: z.array(z.string()).optional().describe("The types that are routed to it. Default: all."),
  groups: z.array(z.string()).optional().describe("Only members may send in its name. Default: all who may send."),
  notify: z.email().optional().describe("Gets a mail when one of its messages fails."),
});

export type ObjectVersionSource = z.infer<typeof objectVersion>;
export type ProxySettings = z.infer<typeof proxy>;
