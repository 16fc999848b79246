import { z } from "zod";
import { isSafeAddress } from "../../auth/sso/provider.ts";
import { SYNC_OPERATIONS } from "../../hub/acting.ts";

export type { SsoConfig } from "../../auth/sso/settings.ts";

const text = z.string().min(1);
const texts = z.array(text).min(1);
const name = z.string().regex(/^[\w-]{1,64}$/, "A name has up to 64 letters, digits, - or _.");
const address = z.string().refine(isSafeAddress, "This must be an https:// address, or http:// on this machine.");
const hook = z.custom((value) => typeof value === "function", "This must be a function.");

const oidc = z
  .strictObject({
    protocol: z.literal("oidc"),
    label: text.optional(),
    signIn: z.boolean().optional(),
    issuer: address,
    clientId: text,
    clientSecret: text.optional(),
    clientSecretIn: z.enum(["body", "header"]).optional(),
    userInfo: z.boolean().optional(),
    scopes: texts.optional(),
    parameters: z.record(z.string(), z.string()).optional(),
    token: z.enum(["id", "access"]).optional(),
    audience: text.optional(),
    resource: text.optional(),
    keys: z.union([text, z.looseObject({ keys: z.array(z.looseObject({})).min(1) })]).optional(),
    endpoints: z.strictObject({ authorization: address, token: address }).optional(),
  })
  .refine(({ token, audience }) => token !== "access" || audience, 'With token: "access", name its "audience".')
  .refine(({ endpoints, keys }) => !endpoints || keys, 'With "endpoints" there is no discovery, so give "keys" too.')
  .refine(
    ({ endpoints, userInfo }) => !(endpoints && userInfo),
    '"userInfo" needs discovery, so leave out "endpoints".',
  );

const saml = z
  .strictObject({
    protocol: z.literal("saml"),
    label: text.optional(),
    metadata: text.optional(),
    issuer: text.optional(),
    signOnUrl: address.optional(),
    certificates: texts.optional(),
    entityId: text.optional(),
    signed: z.enum(["response", "assertion", "both", "either"]).optional(),
    nameIdFormat: text.optional(),
    own: z.strictObject({ privateKey: text, certificate: text }).optional(),
  })
  .refine(
    ({ metadata, issuer, signOnUrl, certificates }) => metadata || (issuer && signOnUrl && certificates),
    'A SAML provider needs "metadata", or else "issuer", "signOnUrl" and "certificates".',
  );

export const SSO_SHAPE = {
  sso: z
    .strictObject({
      providers: z
        .record(name, z.discriminatedUnion("protocol", [oidc, saml]))
        .refine((providers) => Object.keys(providers).length > 0, "Name at least one provider."),
      only: z.boolean().optional(),
      sessionHours: z.number().positive().max(9600).optional(),
      devicePin: z.boolean().optional(),
      loginId: hook.optional(),
      account: hook.optional(),
    })
    .optional(),
  externalAuth: z
    .record(
      name,
      z.strictObject({
        label: text.optional(),
        provider: name,
        scopes: texts.optional(),
        resource: text.optional(),
        classes: texts,
        operations: z.array(z.enum(SYNC_OPERATIONS)).min(1).optional(),
        groups: texts.optional(),
      }),
    )
    .optional(),
};
