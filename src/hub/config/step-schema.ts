import { z } from "zod";
import { idocSend } from "../sap/idoc/schema.ts";
import { odataCall } from "../sap/odata/schema.ts";
import { rfcCall } from "../sap/rfc/schema.ts";
import { DEFAULT_TIMEOUT_MS } from "../steps/step.ts";
import { headers, stepAuth } from "./destination-schema.ts";
import { duration, formatDuration } from "./duration.ts";

const DAY_MS = 86_400_000;

const idempotent = z.boolean().default(true).describe("False if the target does not drop a repeat.");

const http = z.strictObject({
  url: z.string().optional().describe('A whole address, or a path from "/" below the destination\'s.'),
  method: z.enum(["POST", "PUT", "PATCH", "DELETE"]).default("POST"),
  headers: headers.optional(),
  auth: stepAuth.optional(),
  idempotent,
  reference: z.string().optional().describe("The path of the document number in the reply."),
  messages: z
    .string()
    .optional()
    .describe("The path of BAPIRET2 rows in the reply. An error among them fails the step."),
  saveAs: z.string().optional().describe("Keeps the reply in the state under this name."),
});

const file = z.strictObject({
  folder: z.string(),
  name: z.string().default("{message.key}.json"),
  idempotent,
});

const mail = z.strictObject({
  to: z.union([z.string(), z.array(z.string()).min(1)]),
  subject: z.string(),
  text: z.string().default(""),
  html: z.string().optional().describe("The same as HTML. Values are escaped."),
});

const importStep = z.strictObject({
  mapping: z.string().describe("A mapping file, relative to the project."),
  rows: z.string().optional().describe("The path of the rows or CSV text in the payload. Default: the payload."),
});

const exportStep = z
  .strictObject({
    mapping: z.string().describe("A mapping file, relative to the project."),
    view: z.string().optional(),
    object: z.string().optional(),
    class: z.string().optional(),
    folder: z.string(),
    name: z.string().describe("Its ending chooses the format. A file of that name is replaced."),
  })
  .refine(
    (each) => (each.view ?? each.object ?? each.class) !== undefined,
    'An export needs "view", "object" or "class".',
  );

const target = (when: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(when);

const approval = z.strictObject({
  title: z.string(),
  text: z.string().default(""),
  groups: z.array(z.string()).default([]).describe("Their members may decide, as may administrators."),
  users: z.array(z.string()).default([]),
  rejected: target("The step to go on with after a rejection. Default: the end."),
});

const wait = z.strictObject({
  status: z.string().describe('The key under which the status will be reported, as "order {order}".'),
  within: duration.optional().describe("Fails if no status has come by then."),
  rejected: target("The step to go on with after an error status. Default: stop in ERROR."),
  retry: target("Where a restart begins after an error status. Default: here, waiting again."),
});

/** A step is exactly one of these. */
export const STEP_KINDS = {
  http: http.optional(),
  file: file.optional(),
  mail: mail.optional(),
  import: importStep.optional(),
  export: exportStep.optional(),
  idoc: idocSend.optional(),
  odata: odataCall.optional(),
  rfc: rfcCall.optional(),
  approval: approval.optional(),
  wait: wait.optional(),
  object: z
    .enum(["map", "post", "report", "dispatch", "confirm"])
    .optional()
    .describe("A part of a business object's workflow."),
  handler: z.string().optional().describe("A name under `handlers` in walkdown.config.ts."),
  map: z.string().optional().describe("A name under `mappers`. Later steps work on its result."),
};

export const step = z.strictObject({
  ...STEP_KINDS,
  name: z.string().optional().describe("Default: its kind, or its handler's name."),
  next: z.string().optional().describe('The step to go on with, or "end". Default: the following one.'),
  commit: z.boolean().default(true).describe("False joins a local step to the next one's transaction."),
  continueOnError: z.boolean().default(false),
  restartAlways: z.boolean().optional().describe("Runs again on every restart, even if it was complete."),
  timeout: duration
    .refine((value) => value > 0 && value <= DAY_MS, "A time limit is between 1ms and 1d.")
    .prefault(formatDuration(DEFAULT_TIMEOUT_MS)),
  within: duration.optional().describe("For `object: confirm`: fails if no status has come by then."),
  idempotent: z.boolean().optional().describe("The same as `idempotent` inside an http or file step."),
});

export type HttpSource = z.infer<typeof http>;
export type FileSource = z.infer<typeof file>;
export type MailSource = z.infer<typeof mail>;
export type ImportSource = z.infer<typeof importStep>;
export type ExportSource = z.infer<typeof exportStep>;
export type StepSource = z.infer<typeof step>;
export type ApprovalSource = z.infer<typeof approval>;
export type WaitSource = z.infer<typeof wait>;
