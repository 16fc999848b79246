import { z } from "zod";

export const rfcClaim = z.strictObject({
  function: z.string().describe("The function's name. Its inputs become the payload."),
  server: z.string().optional().describe("A name under `rfcServers`. Default: all of them."),
});

const caller = z.strictObject({
  systemId: z.string().optional(),
  client: z.union([z.int(), z.string()]).optional(),
  user: z.string().optional(),
});

export const rfcServer = z
  .object({
    callers: z.array(caller).min(1).optional().describe("Who may call. Default: whoever the gateway lets through."),
    repository_destination: z.string().optional().describe("The destination that describes the claimed functions."),
  })
  .catchall(z.union([z.string(), z.number(), z.boolean()]))
  .describe("Options by their names in sapnwrfc.ini: gwhost, gwserv, program_id, saprouter, reg_count…");

export type RfcServerSource = z.infer<typeof rfcServer>;
