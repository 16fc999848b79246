import { z } from "zod";
import { duration } from "../../config/duration.ts";
import { input } from "../input.ts";
import { UNIT_SETTINGS } from "../rfc/schema.ts";

const names = z.union([z.string(), z.array(z.string()).min(1)]).transform((value) => [value].flat());

const MATCH = {
  messageType: names.optional().describe("MESTYP, such as IORDER."),
  basicType: names.optional().describe("IDOCTYP, such as IORDER01."),
  extension: names.optional().describe('CIMTYP. "" takes only IDocs without one.'),
  sender: names.optional().describe("SNDPRN, the sender's logical system or partner number."),
};

export const idocClaim = z.strictObject({
  ...MATCH,
  audit: z
    .string()
    .optional()
    .describe("An interface that gets an ALEAUD for the sender when a message fails or ends."),
});

export const idocSend = z.strictObject({
  via: z
    .enum(["soap", "http", "rfc"])
    .optional()
    .describe('Default: rfc if the destination has "rfc", else soap. Plain http cannot drop a repeat.'),
  path: z.string().startsWith("/").optional().describe("Below the destination's address, if not SAP's usual one."),
  messageType: z.string().optional(),
  basicType: z.string().optional(),
  extension: z.string().optional(),
  sender: z.string().optional().describe("Our logical system, as SAP's partner profile names it."),
  receiver: z.string().optional().describe("SAP's logical system."),
  control: z.record(z.string(), z.string()).default({}).describe("Other fields of the control record."),
  segments: input.optional().describe("By type, each with its fields and child segments. Default: the payload."),
  unit: z.enum(["trfc", "bgrfc"]).optional().describe("For rfc. Default: trfc, which a queue makes qRFC."),
  ...UNIT_SETTINGS,
  audit: z
    .union([z.boolean(), z.strictObject({ within: duration.optional() })])
    .default(false)
    .describe("Waits until SAP's ALEAUD says that the IDoc is posted."),
});

export type IdocClaimSource = z.infer<typeof idocClaim>;
export type IdocSendSource = z.infer<typeof idocSend>;
export type IdocCondition = keyof typeof MATCH;
