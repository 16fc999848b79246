import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { z } from "zod";
import { isRecord } from "../base/collections.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { explainIssues } from "../base/schema-issues.ts";
import { RFC_CODE_SHAPE } from "../hub/sap/rfc/code.ts";
import { HOOK_NAMES } from "../sync/hooks.ts";
import { CHANNEL_SHAPE } from "./channels/config.ts";
import type { Config } from "./config.ts";
import { SECURITY_SHAPE } from "./security-config.ts";
import { SSO_SHAPE } from "./sso/config.ts";
import { STAND_IN_SHAPE } from "./stand-ins.ts";

export const CONFIG_FILE = "walkdown.config.ts";

const code = z.custom((value) => typeof value === "function", "This must be a function.");
const handler = z.custom(
  (value) => typeof value === "function" || (isRecord(value) && typeof (value.execute ?? value.call) === "function"),
  'This must be a function, a class, or an object with "execute" or "call".',
);

const configSchema = z.strictObject({
  port: z.int().min(0).max(65535).optional(),
  host: z.string().optional(),
  url: z.url().optional(),
  firstUsers: z
    .array(z.strictObject({ name: z.string(), admin: z.boolean().optional(), groups: z.array(z.string()).optional() }))
    .optional(),
  archiveFolder: z.string().optional(),
  hooks: z.strictObject(Object.fromEntries(HOOK_NAMES.map((name) => [name, code.optional()]))).optional(),
  liveSources: z
    .record(
      z.string(),
      z
        .strictObject({
          url: z.string().startsWith("opc.tcp://", "This must start with opc.tcp://."),
          user: z.string().optional(),
          password: z.string().optional(),
          securityPolicy: z.enum(["Basic256Sha256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"]).optional(),
          thumbprint: z
            .string()
            .regex(/^([\da-f]{2}[: ]?){20}(([\da-f]{2}[: ]?){12})?$/i, "Give a SHA-1 or SHA-256 in hex.")
            .optional(),
        })
        .refine((source) => source.securityPolicy || !source.thumbprint, 'A "thumbprint" needs a "securityPolicy".'),
    )
    .optional(),
  map: z
    .strictObject({
      tiles: z
        .string()
        .regex(
          /^https?:\/\/[^/{]+\/(?=.*\{z\})(?=.*\{x\})(?=.*\{y\})/,
          "This must be an address with {z}, {x} and {y}.",
        ),
      attribution: z.string().optional(),
    })
    .optional(),
  ...SECURITY_SHAPE,
  ...CHANNEL_SHAPE,
  ...SSO_SHAPE,
  ...STAND_IN_SHAPE,
  ...RFC_CODE_SHAPE,
  outboundHosts: z
    .array(z.string().regex(/^([\w*.-]+|\[[\da-f:]+\])$/i, 'Name a host without scheme or port, as "erp.example.com".'))
    .optional(),
  handlers: z.record(z.string(), handler).optional(),
  mappers: z.record(z.string(), code).optional(),
});

export async function loadConfig(directory: string): Promise<Config> {
  const path = resolve(directory, CONFIG_FILE);
  if (!existsSync(path)) return {};

  const { createJiti } = await import("jiti");
  // A project folder has no node_modules of its own, so "walkdown" must mean this installation.
  const own = (entry: string): string =>
    fileURLToPath(new URL(`../${entry}.${import.meta.url.split(".").at(-1)}`, import.meta.url));
  const jiti = createJiti(import.meta.url, {
    alias: { "walkdown/sap": own("sap/index"), "walkdown/device": own("device/index"), walkdown: own("index") },
    moduleCache: false,
  });
  const exported = await jiti.import(path, { default: true }).catch((cause: unknown) => {
    throw new Problem("invalid_file", `${CONFIG_FILE}: ${messageOf(cause)}`, { cause });
  });

  const { error } = configSchema.safeParse(exported, { reportInput: true });
  if (!error) return exported as Config;
  const faults = explainIssues(configSchema, error.issues).map(({ message }) => `${CONFIG_FILE}: ${message}`);
  throw new Problem("invalid_file", faults.join("\n"));
}
