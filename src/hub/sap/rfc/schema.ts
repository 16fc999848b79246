import { z } from "zod";
import { duration } from "../../config/duration.ts";
import { input } from "../input.ts";

const texts = z.union([z.string(), z.array(z.string())]);

/** Values are checked later, by code whose messages do not quote them. */
const options = z
  .object({
    connection: z.string().optional().describe('A connection string, as ashost="sap1" sysnr="00".'),
    ini: z.string().optional().describe("A sapnwrfc.ini, relative to the project. `dest` names its section."),
    driver: z.string().optional().describe("A name under `rfcDrivers` in walkdown.config.ts. Default: classic RFC."),
  })
  .catchall(z.unknown())
  .describe("Options by their names in sapnwrfc.ini: ashost, sysnr, client, user, passwd, lang, pool_size…");

export const rfcDestination = z.union([
  options,
  z
    .string()
    .transform((connection): RfcDestinationSource => ({ connection }))
    .describe("A connection string."),
]);

/** For every step that sends a unit. */
export const UNIT_SETTINGS = {
  queue: texts.optional().describe("SAP's inbound queue, with placeholders. bgRFC takes several."),
  tries: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe("How often a unit is sent while SAP does not answer. Default: 30."),
  wait: duration.optional().describe("The time between two tries. Default: 15m."),
};

const CALL = {
  input: input.optional(),
  messages: texts.optional().describe("The parameters whose BAPI messages join the log. Default: RETURN."),
  reference: z.string().optional().describe("The path of the document number in the output, or a text of {paths}."),
  saveAs: z.string().optional().describe("Keeps the output in the state, where later calls and steps find it."),
};

const call = z.strictObject({ function: z.string(), ...CALL });

export const rfcCall = z.strictObject({
  function: z.string().optional().describe("The function of a step that has one call."),
  ...CALL,
  calls: z.array(call).min(1).optional().describe("Several calls, on one connection."),
  commit: z.boolean().optional().describe("Ends in BAPI commit or rollback. Default: true if a function is a BAPI."),
  idempotent: z
    .boolean()
    .optional()
    .describe("True if a repeat does no harm, so that a lost answer may be tried again."),
  via: z.enum(["rfc", "soap"]).optional().describe("Default: rfc if the destination has that, else soap."),
  unit: z.enum(["trfc", "bgrfc"]).optional().describe("Sends the calls as one unit, which SAP runs exactly once."),
  ...UNIT_SETTINGS,
});

export type CallSource = z.infer<typeof call>;
export type RfcSource = z.infer<typeof rfcCall>;
export type RfcDestinationSource = z.infer<typeof options>;
