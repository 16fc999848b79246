import { createLocalJWKSet, createRemoteJWKSet, type JSONWebKeySet, type JWTVerifyGetKey, jwtVerify } from "jose";
import * as client from "openid-client";
import { codeOf, messageOf } from "../../base/problem.ts";
import {
  type Checks,
  CLOCK_SKEW_MS,
  type Departure,
  type Identity,
  isSafeAddress,
  SignOnFailure,
  type TokenSet,
  type Visit,
} from "./provider.ts";
import type { Claims, OidcSettings } from "./settings.ts";

const DEFAULT_SCOPES = ["profile", "email"];
const TIMEOUT_SECONDS = 10;
const DISCOVERY_LIFETIME_MS = 60 * 60_000;
const CLOCK_TOLERANCE = CLOCK_SKEW_MS / 1000;

interface Link {
  configuration: client.Configuration;
  keys: JWTVerifyGetKey;
}

/** An OpenID Connect provider, by the authorization code flow with PKCE. */
export class OidcProvider {
  readonly protocol = "oidc";
  #link: { made: Promise<Link>; until: number } | undefined;

  constructor(
    private readonly settings: OidcSettings,
    private readonly fixedKeys: JSONWebKeySet | undefined,
    private readonly callbackUrl: () => string,
  ) {}

  get authority(): string {
    return `oidc ${this.settings.issuer.replace(/\/$/, "")}`;
  }

  async begin(visit: Visit): Promise<Departure> {
    const { parameters = {}, scopes = DEFAULT_SCOPES } = this.settings;
    const { configuration } = await this.#connect();
    const checks = { nonce: client.randomNonce(), verifier: client.randomPKCECodeVerifier() };
    const url = client.buildAuthorizationUrl(configuration, {
      ...parameters,
      ...this.#resourceOf(visit),
      // With max_age, a provider has to say when it asked.
      ...(visit.mustAsk && { prompt: `login ${parameters.prompt ?? ""}`.trim(), max_age: "0" }),
      redirect_uri: this.callbackUrl(),
      scope: [...new Set(["openid", ...(visit.scopes ?? scopes)])].join(" "),
      state: visit.state,
      nonce: checks.nonce,
      code_challenge: await client.calculatePKCECodeChallenge(checks.verifier),
      code_challenge_method: "S256",
    });
    return { url: url.href, checks };
  }

  /** `query` is that of the callback. */
  async finish(query: string, visit: Visit, checks: Checks): Promise<{ identity: Identity; tokens: TokenSet }> {
    const link = await this.#connect();
    try {
      const reply = await client.authorizationCodeGrant(
        link.configuration,
        new URL(`${this.callbackUrl()}?${query}`),
        { expectedState: visit.state, expectedNonce: checks.nonce, pkceCodeVerifier: checks.verifier },
        this.#resourceOf(visit),
      );
      // The client has checked the ID token's claims, but leaves its signature to TLS.
      const id = await verify(link, reply.id_token ?? "", this.settings.clientId);
      const subject = String(id.sub);
      const isForSignIn = !visit.scopes && !visit.resource;
      const identity = {
        authority: this.authority,
        subject,
        claims: isForSignIn ? await this.#claimsOf(link, id, reply.access_token) : id,
        authenticatedAt: typeof id.auth_time === "number" ? id.auth_time * 1000 : undefined,
      };
      return { identity, tokens: toTokenSet(reply) };
    } catch (error) {
      throw failureOf(error);
    }
  }

  /** Undefined if the provider no longer honours the refresh token. */
  async renew(refresh: string, resource: string | undefined): Promise<TokenSet | undefined> {
    const { configuration } = await this.#connect();
    try {
      const tokens = toTokenSet(await client.refreshTokenGrant(configuration, refresh, this.#resourceOf({ resource })));
      return { ...tokens, refresh: tokens.refresh ?? refresh };
    } catch (error) {
      if (error instanceof client.ResponseBodyError && error.error === "invalid_grant") return undefined;
      throw failureOf(error);
    }
  }

  #resourceOf({ resource = this.settings.resource }: Pick<Visit, "resource">): Record<string, string> {
    return resource === undefined ? {} : { resource };
  }

  async #claimsOf(link: Link, id: Claims, accessToken: string): Promise<Claims> {
    const { token, audience = "", userInfo } = this.settings;
    const more = userInfo ? await client.fetchUserInfo(link.configuration, accessToken, String(id.sub)) : {};
    return { ...more, ...(token === "access" ? await verify(link, accessToken, audience) : id) };
  }

  /** Not at the start, so that a provider which is down keeps no server from starting. */
  #connect(): Promise<Link> {
    if (!this.#link || this.#link.until < Date.now()) {
      const made = this.#discover().catch((error: unknown) => {
        this.#link = undefined;
        throw new SignOnFailure("unreachable", `Discovery at ${this.settings.issuer} failed: ${explain(error)}`);
      });
      this.#link = { made, until: Date.now() + DISCOVERY_LIFETIME_MS };
    }
    return this.#link.made;
  }

  async #discover(): Promise<Link> {
    const { issuer, clientId, clientSecret, clientSecretIn, endpoints } = this.settings;
    const withSecret = clientSecretIn === "header" ? client.ClientSecretBasic : client.ClientSecretPost;
    const signIn = clientSecret ? withSecret(clientSecret) : client.None();
    const metadata = { [client.clockTolerance]: CLOCK_TOLERANCE };
    const execute = issuer.startsWith("http:") ? [client.allowInsecureRequests] : [];
    const configuration = endpoints
      ? new client.Configuration(this.#described(endpoints), clientId, metadata, signIn)
      : await client.discovery(new URL(issuer), clientId, metadata, signIn, { execute, timeout: TIMEOUT_SECONDS });
    configuration.timeout = TIMEOUT_SECONDS;
    for (const allow of execute) allow(configuration);

    if (this.fixedKeys) return { configuration, keys: createLocalJWKSet(this.fixedKeys) };
    const { jwks_uri: address = "" } = configuration.serverMetadata();
    if (!isSafeAddress(address)) throw new Error("It names no https:// address for its keys.");
    // Tokens come only from the provider itself, so no stranger can cause these fetches with made-up key ids.
    return { configuration, keys: createRemoteJWKSet(new URL(address), { cooldownDuration: 0 }) };
  }

  #described({ authorization, token }: NonNullable<OidcSettings["endpoints"]>): client.ServerMetadata {
    const algorithms = this.fixedKeys?.keys.flatMap(({ alg }) => alg ?? []) ?? [];
    return {
      issuer: this.settings.issuer,
      authorization_endpoint: authorization,
      token_endpoint: token,
      id_token_signing_alg_values_supported: ["RS256", "PS256", "ES256", ...algorithms],
    };
  }
}

async function verify({ configuration, keys }: Link, token: string, audience: string): Promise<Claims> {
  const { issuer } = configuration.serverMetadata();
  const expected = { issuer, audience, clockTolerance: CLOCK_TOLERANCE, requiredClaims: ["sub", "exp"] };
  return (await jwtVerify(token, keys, expected)).payload;
}

function toTokenSet({ access_token, refresh_token, expires_in }: client.TokenEndpointResponse): TokenSet {
  const expiresAt = expires_in === undefined ? undefined : Date.now() + expires_in * 1000;
  return { access: access_token, refresh: refresh_token, expiresAt };
}

function failureOf(error: unknown): SignOnFailure {
  if (error instanceof client.AuthorizationResponseError) return new SignOnFailure("declined", explain(error));
  const isSilent = (error instanceof TypeError && error.cause !== undefined) || /TIMEOUT/.test(codeOf(error) ?? "");
  return new SignOnFailure(isSilent ? "unreachable" : "invalid", explain(error));
}

/** The words alone: these errors also hold the tokens that they are about. */
function explain(error: unknown): string {
  if (error instanceof client.ResponseBodyError || error instanceof client.AuthorizationResponseError) {
    return `The provider answered ${[error.error, error.error_description].filter(Boolean).join(": ")}`;
  }
  const cause = error instanceof Error && error.cause instanceof Error ? `: ${explain(error.cause)}` : "";
  return `${messageOf(error)}${cause}`;
}
