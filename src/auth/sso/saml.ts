import {
  type CacheProvider,
  generateServiceProviderMetadata,
  type Profile,
  SAML,
  type SamlConfig,
  SamlStatusError,
  ValidateInResponseTo,
} from "@node-saml/node-saml";
import { z } from "zod";
import { isRecord } from "../../base/collections.ts";
import { messageOf } from "../../base/problem.ts";
import type { Database } from "../../store/database.ts";
import { generateSecret, hashSecret } from "../secrets.ts";
import { type Checks, CLOCK_SKEW_MS, type Departure, type Identity, SignOnFailure, type Visit } from "./provider.ts";
import type { SamlSettings } from "./settings.ts";

const BEARER = "urn:oasis:names:tc:SAML:2.0:cm:bearer";
const TRANSIENT = "urn:oasis:names:tc:SAML:2.0:nameid-format:transient";

export interface SamlPartner {
  issuer: string;
  signOnUrl: string;
  certificates: string[];
}

const withAttributes = z.object({ $: z.record(z.string(), z.string()) });

/** The parts of a verified assertion that the library leaves to its caller. */
const assertionParts = z.object({
  Assertion: z.object({
    AuthnStatement: z.array(withAttributes).default([]),
    Subject: z.tuple([
      z.object({
        SubjectConfirmation: z.array(
          withAttributes.extend({ SubjectConfirmationData: z.array(withAttributes).default([]) }),
        ),
      }),
    ]),
  }),
});

/** A SAML 2.0 identity provider. Requests go by redirect, and responses come by POST. */
export class SamlProvider {
  readonly protocol = "saml";

  /** In `settings`, keys and certificates are PEM by now. */
  constructor(
    private readonly settings: SamlSettings & SamlPartner,
    private readonly database: Database,
    private readonly addressOf: (route: "acs" | "metadata") => string,
  ) {}

  metadata(): string {
    const { certificate } = this.settings.own ?? {};
    return generateServiceProviderMetadata({ ...this.#ours(), decryptionCert: certificate, publicCerts: certificate });
  }

  async begin({ state, mustAsk }: Visit): Promise<Departure> {
    const checks = { nonce: `_${generateSecret()}` };
    return { url: await this.#library(checks, mustAsk).getAuthorizeUrlAsync(state, {}), checks };
  }

  async finish(response: string, checks: Checks): Promise<Identity> {
    try {
      const { profile } = await this.#library(checks).validatePostResponseAsync({ SAMLResponse: response });
      if (!profile) throw new Error("The response signs nobody in.");
      return this.#identityIn(profile);
    } catch (error) {
      throw new SignOnFailure(error instanceof SamlStatusError ? "declined" : "invalid", messageOf(error));
    }
  }

  #identityIn(profile: Profile): Identity {
    const parts = assertionParts.safeParse(profile.getAssertion?.()).data?.Assertion;
    const isForUs = parts?.Subject[0].SubjectConfirmation.some(
      ({ $, SubjectConfirmationData: [data] }) => $.Method === BEARER && data?.$.Recipient === this.addressOf("acs"),
    );
    if (!isForUs) throw new Error(`The assertion does not name ${this.addressOf("acs")} as its recipient.`);
    const { nameID, nameIDFormat, attributes } = profile;
    return {
      authority: `saml ${this.settings.issuer}`,
      subject: nameIDFormat === TRANSIENT ? undefined : nameID,
      claims: { ...(isRecord(attributes) && attributes), nameID },
      authenticatedAt: Date.parse(parts?.AuthnStatement[0]?.$.AuthnInstant ?? "") || undefined,
    };
  }

  #ours(): Omit<SamlConfig, "idpCert"> {
    const { entityId = this.addressOf("metadata"), nameIdFormat = null, signed, own } = this.settings;
    return {
      issuer: entityId,
      callbackUrl: this.addressOf("acs"),
      identifierFormat: nameIdFormat,
      // With neither, the library still insists on one of the two.
      wantAssertionsSigned: signed === "assertion" || signed === "both",
      wantAuthnResponseSigned: signed === "response" || signed === "both",
      signatureAlgorithm: "sha256",
      ...(own && { privateKey: own.privateKey, decryptionPvk: own.privateKey }),
    };
  }

  #library({ nonce }: Checks, forceAuthn = false): SAML {
    const { issuer, signOnUrl, certificates } = this.settings;
    return new SAML({
      ...this.#ours(),
      idpIssuer: issuer,
      idpCert: certificates,
      entryPoint: signOnUrl,
      forceAuthn,
      // Or a provider would have to turn down every way of signing in but a password.
      disableRequestedAuthnContext: true,
      acceptedClockSkewMs: CLOCK_SKEW_MS,
      generateUniqueId: () => nonce,
      validateInResponseTo: ValidateInResponseTo.always,
      rejectReplayedAssertions: true,
      cacheProvider: this.#memoryOf(nonce),
    });
  }

  /** Knows just the request of this attempt, whose expiry and single use the attempt's own row sees to. */
  #memoryOf(request: string): CacheProvider {
    return {
      saveAsync: async () => null,
      removeAsync: async () => null,
      getAsync: async (id) => (id === request ? new Date().toISOString() : null),
      saveIfAbsentAsync: (key, _, expiresAt) =>
        this.database.write(async (tx) => {
          await tx.db.deleteFrom("sso_assertions").where("expires_at", "<", Date.now()).execute();
          const row = { key_hash: hashSecret(key), expires_at: expiresAt };
          return (await tx.insertMany("sso_assertions", [row], "on conflict do nothing returning key_hash")).length > 0;
        }),
    };
  }
}
