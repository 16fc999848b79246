import iconv from "iconv-lite";
import { z } from "zod";
import { ACTIONS } from "../../api/hub.ts";
import { CONTENT_EVENTS } from "../../content/events.ts";
import { SOURCES } from "../../content/history.ts";
import { idocClaim } from "../sap/idoc/schema.ts";
import { odataPoll } from "../sap/odata/schema.ts";
import { rfcClaim, rfcServer } from "../sap/rfc-inbound/schema.ts";
import { destination } from "./destination-schema.ts";
import { duration } from "./duration.ts";
import { jsonSchema, objectVersion, organizationId, proxy } from "./object-schema.ts";
import { step } from "./step-schema.ts";

const name = z
  .string()
  .regex(/^[A-Za-z\d][\w.-]{0,63}$/, "A name has up to 64 letters, digits, dots, hyphens and underscores.")
  .refine((text) => !(text in Object.prototype), "This name is reserved. Choose another.");

function oneOrMore<T extends z.ZodType>(item: T): z.ZodType<z.output<T>[], z.input<T> | z.input<T>[]> {
  return z.union([z.array(item).min(1), item]).transform((value) => [value].flat() as z.output<T>[]);
}

const logPattern = z.strictObject({
  class: z.string().nullish().describe("* stands for any text and + for one character. Empty matches all."),
  number: z.union([z.string(), z.int()]).nullish(),
});

const restartGroup = z.strictObject({
  messages: z.array(logPattern).min(1).describe("Only failures with one of these log messages restart."),
  maxRuns: z.int().min(1).describe("Failed runs in all, the first one included."),
  wait: duration,
});

const indexField = z.union([
  z.string().describe("A path in the payload."),
  z.strictObject({ path: z.string().optional(), optional: z.boolean().default(false) }),
]);

const multiIndex = z.strictObject({
  base: z.string().optional().describe("The path of a table in the payload."),
  fields: z.record(name, indexField).describe("Paths within one row."),
  mapper: z.string().optional().describe("A name under `mappers` that returns the rows instead."),
});

const queue = z.strictObject({
  key: z.string().describe('Literals and index fields, as "ORDER_{order}". Up to 40 characters once filled.'),
  sequence: z.string().optional().describe("The index field with the sender's gapless index. Default: by arrival."),
  keepZeros: z.boolean().default(false).describe("Keeps leading zeros of numbers in the key."),
});

const trigger = z.strictObject({
  class: z.string(),
  on: oneOrMore(z.enum(CONTENT_EVENTS)),
  properties: z.array(z.string()).optional().describe("Only when one of these was written."),
  from: oneOrMore(z.enum(SOURCES)).prefault("device").describe("Whose writes count. The ERP's own are not echoed."),
  replacesRefused: z.boolean().optional().describe("A new message closes the object's last one, if that was refused."),
});

const watch = z.strictObject({
  folder: z.string().describe("Relative to the project. Each interface needs one of its own."),
  pattern: z.string().default("*").describe("* stands for any text and + for one character."),
  settle: duration.prefault("5s").describe("A file is complete when it has not changed for this long."),
});

const schedule = z.strictObject({
  cron: z.string().describe('Minute, hour, day, month and weekday, as "0 2 * * *".'),
  timeZone: z.string().default("UTC"),
});

const idocs = z.strictObject({
  schemas: oneOrMore(z.string())
    .default([])
    .describe("XSD or WSDL files, or folders of them, relative to the project."),
  watch: watch.optional().describe("The folder of a file port. Its IDocs go to whatever claims them."),
  encoding: z
    .string()
    .refine((text): boolean => iconv.encodingExists(text), "There is no such encoding. Name one such as windows-1250.")
    .optional()
    .describe("For IDocs that are not Unicode. Default: what they declare, or else windows-1252."),
});

const alert = z.strictObject({
  workflow: z.string().optional().describe("The workflow to start."),
  mail: z.string().optional().describe("Instead of a workflow: an address to send a mail to."),
  messages: z.array(logPattern).optional().describe("Which failures start it. Default: all."),
  silence: duration.optional().describe("Starts it after this long without a message, instead of on failures."),
});

export const hubInterface = z.strictObject({
  description: z.string().optional(),
  processing: z.enum(["automatic", "manual", "synchronous"]).default("automatic"),
  index: z.record(name, indexField).default({}).describe("Searchable fields, each with its path in the payload."),
  indexMapper: z.string().optional().describe("A name under `mappers` that returns index values."),
  multiIndex: oneOrMore(multiIndex).default([]),
  queue: oneOrMore(queue).default([]),
  destination: z.string().optional(),
  delay: duration.prefault("0s"),
  autoRestart: z.string().optional().describe("A name under `restartGroups`."),
  acknowledge: z.string().optional().describe("A local handler that runs when a message is acknowledged."),
  links: z
    .record(z.string(), z.string().regex(/^https?:\/\//, "A link starts with http:// or https://."))
    .default({})
    .describe("Jumps from a message to other systems: a label, and an address with {reference} or index fields."),
  alerts: oneOrMore(alert).default([]),
  schema: jsonSchema.optional(),
  trigger: trigger.optional().describe("Makes a message whenever this happens to an object."),
  watch: watch.optional().describe("Makes a message for each file that arrives in a folder."),
  schedule: schedule.optional().describe("Makes a message at these times."),
  poll: odataPoll.optional().describe("Makes a message for each entity that has changed in an OData service."),
  idoc: idocClaim.optional().describe("Makes a message for each such IDoc that arrives."),
  rfc: rfcClaim.optional().describe("Makes a message for each call of this function that SAP sends."),
  steps: z.array(step).default([]),
});

const router = z.union([
  z
    .array(
      z.strictObject({
        when: z
          .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
          .default({})
          .describe("Paths with the value that each must have; * and + are wildcards."),
        interface: z.string(),
      }),
    )
    .min(1),
  z.strictObject({ mapper: z.string().describe("A name under `mappers` that returns an interface's name.") }),
]);

const activities = oneOrMore(z.enum([...ACTIONS, "display", "send", "change"]));

export const interfacesSchema = z
  .strictObject({
    interfaces: z.preprocess((value) => value ?? {}, z.record(name, hubInterface)).default({}),
    workflows: z.record(name, hubInterface).default({}).describe("Interfaces that alerts and business objects start."),
    businessObjects: z
      .record(name, z.record(z.string().regex(/^[1-9]\d{0,5}$/, "A version is a whole number from 1."), objectVersion))
      .default({})
      .describe("By type, then by version number."),
    proxies: z.record(organizationId, proxy).default({}).describe("Partner systems, by organization id."),
    destinations: z.record(name, destination).default({}),
    idocs: idocs.prefault({}),
    rfcServers: z.record(name, rfcServer).default({}).describe("Programs to register at SAP gateways."),
    restartGroups: z.record(name, restartGroup).default({}),
    routers: z.record(name, router).default({}).describe("Names that choose an interface by payload."),
    rights: z
      .record(z.string(), z.record(z.string(), activities))
      .default({})
      .describe("For each group: interface names or patterns, with the activities allowed."),
  })
  .meta({ title: "Walkdown interfaces" });

export type InterfacesSource = z.infer<typeof interfacesSchema>;
export type InterfaceSource = z.infer<typeof hubInterface>;
export type IndexFieldSource = z.infer<typeof indexField>;
export type LogPatternSource = z.infer<typeof logPattern>;
