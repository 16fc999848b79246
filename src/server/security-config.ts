import { z } from "zod";

export interface Limits {
  /** Requests a minute from one address to the routes that need no sign-in. */
  requestsPerAddress: number;
  /** Requests a minute in one signed-in browser. */
  requestsPerSession: number;
  /** Requests a minute with one token, or with one user's basic authentication. */
  requestsPerToken: number;
  /** What one user or token may upload in 24 hours. Administrators are exempt. */
  uploadMegabytes: number;
  /** Open channel sockets of one user or token. */
  sockets: number;
}

export interface SecurityConfig {
  /** Serves HTTPS from these PEM files, which are read again every hour. */
  tls?: { cert: string; key: string; passphrase?: string };
  /** The addresses or ranges of the reverse proxies whose X-Forwarded-For, -Proto and -Host are believed. */
  trustedProxies?: string[];
  /** `Infinity` lifts a limit. */
  limits?: Partial<Limits>;
}

const DEFAULT_LIMITS: Limits = {
  requestsPerAddress: 6000,
  requestsPerSession: 6000,
  // A sender that was never told of a limit may not know to try again.
  requestsPerToken: Number.POSITIVE_INFINITY,
  uploadMegabytes: 5000,
  sockets: 50,
};

export function limitsOf({ limits }: SecurityConfig): Limits {
  return { ...DEFAULT_LIMITS, ...limits };
}

const limit = z.custom((value) => typeof value === "number" && value > 0, "A limit is a number above 0, or Infinity.");
const addressOrRange = z
  .string()
  .refine(
    (text) => z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()]).safeParse(text).success,
    'Name a proxy by its address or range, as "127.0.0.1" or "10.0.0.0/24".',
  );

export const SECURITY_SHAPE = {
  tls: z.strictObject({ cert: z.string(), key: z.string(), passphrase: z.string().optional() }).optional(),
  trustedProxies: z.array(addressOrRange).optional(),
  limits: z
    .strictObject(Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, limit.exactOptional()])))
    .optional(),
};
