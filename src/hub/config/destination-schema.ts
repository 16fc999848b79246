import { z } from "zod";
import { isTimeZone } from "../../model/calendar.ts";
import { rfcDestination } from "../sap/rfc/schema.ts";

export const headers = z.record(
  z.string().regex(/^[\w-]+$/, "A header's name has letters, digits and hyphens."),
  z.string(),
);

export const auth = z
  .union([z.strictObject({ user: z.string(), password: z.string() }), z.strictObject({ bearer: z.string() })])
  .describe("Basic or bearer sign-in. Take secrets from the environment.");

const userToken = z.strictObject({
  userToken: z.string().describe("A name under `externalAuth`. Acts as the user whose entry caused the message."),
});

export const stepAuth = z.union([...auth.options, userToken]);

const oauth = z.strictObject({
  oauth: z
    .strictObject({
      tokenUrl: z.string(),
      clientId: z.string(),
      clientSecret: z.string().optional().describe("Without it, the client certificate proves who asks."),
      scope: z.string().optional(),
    })
    .describe("OAuth 2.0 client credentials."),
});

const pem = (what: string): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe(`${what}: a PEM file relative to the project, or the PEM text itself.`);

const tls = z.strictObject({
  certificate: pem("The client certificate"),
  key: pem("Its key"),
  pfx: z.string().optional().describe("Instead of certificate and key: a PKCS #12 file."),
  passphrase: z.string().optional(),
  ca: pem("An authority to trust besides the public ones"),
});

/** YAML reads 010 as the number 10. */
const client = z
  .union([z.int().min(0).max(999), z.string().regex(/^\d{3}$|\$\{/, "A client has three digits.")])
  .transform((value) => String(value).padStart(3, "0"));

export const destination = z.strictObject({
  url: z.string().optional().describe("The base address for the steps of its interfaces."),
  headers: headers.optional(),
  auth: z
    .union([...stepAuth.options, oauth])
    .optional()
    .describe("Take secrets from the environment."),
  tls: tls.optional(),
  client: client.optional().describe("SAP's client, sent as sap-client."),
  language: z.string().optional().describe("The language of SAP's messages, such as EN."),
  timeZone: z
    .string()
    .refine(isTimeZone, 'Use a name such as "Europe/Oslo" or "UTC".')
    .optional()
    .describe("The zone of SAP's dates and times. Default: UTC."),
  rfc: rfcDestination.optional(),
  concurrency: z.int().min(1).max(1000).default(16).describe("Messages processed at once, over all servers."),
});

export type AuthSource = z.infer<typeof auth>;
export type DestinationSource = z.infer<typeof destination>;
