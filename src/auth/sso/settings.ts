import type { JSONWebKeySet } from "jose";
import type { Principal } from "../../base/principal.ts";
import type { SyncOperation } from "../../hub/acting.ts";

interface ProviderSettings {
  /** On the sign-in button. Default: the provider's name. */
  label?: string;
}

export interface OidcSettings extends ProviderSettings {
  protocol: "oidc";
  /** False for a provider that only gives tokens for `externalAuth`. Default: true. */
  signIn?: boolean;
  /** Exactly as the provider's tokens name it. */
  issuer: string;
  clientId: string;
  /** Without one, Walkdown is a public client. */
  clientSecret?: string | undefined;
  /** Where the token request carries the secret. Default: "body". */
  clientSecretIn?: "body" | "header";
  /** Default: openid, profile and email. */
  scopes?: string[];
  /** More parameters for the authorization request, such as `acr_values` or `domain_hint`. */
  parameters?: Record<string, string>;
  /** Adds the claims of the UserInfo endpoint, for a provider that keeps them out of its tokens. */
  userInfo?: boolean;
  /** The token whose claims name the user. Default: "id". An access token must be a JWT for `audience`. */
  token?: "id" | "access";
  audience?: string;
  /** The resource indicator to ask the access token for. */
  resource?: string;
  /** A fixed key set, or the path of a file with one. Without it the provider's keys are fetched, and may roll. */
  keys?: JSONWebKeySet | string;
  /** With these and `keys`, there is no discovery. */
  endpoints?: { authorization: string; token: string };
}

export interface SamlSettings extends ProviderSettings {
  protocol: "saml";
  /** The path of the provider's metadata file, which gives the next three. */
  metadata?: string;
  /** The provider's entity id. */
  issuer?: string;
  /** Its sign-on address for the redirect binding. */
  signOnUrl?: string;
  /** Its signing certificates, each as PEM or as the path of a file. Name two while it changes keys. */
  certificates?: string[];
  /** Ours. Default: the address of our metadata. */
  entityId?: string;
  /** What must carry the provider's signature. Default: "either". */
  signed?: "response" | "assertion" | "both" | "either";
  nameIdFormat?: string;
  /** Our own key pair, each as PEM or a path. With it requests are signed, and assertions may be encrypted. */
  own?: { privateKey: string; certificate: string };
}

export type Claims = Record<string, unknown>;

export interface SignOnContext {
  /** The provider's name in the settings. */
  provider: string;
  /** Verified. For SAML: the attributes, and `nameID`. */
  claims: Claims;
  /** Refuses the sign-in. The user sees the reason. */
  refuse(reason: string): never;
}

export interface AccountContext extends SignOnContext {
  loginId: string;
  /** Undefined at the first sign-in. */
  user: Principal | undefined;
}

/** What is left out stays as it is. */
export interface AccountChanges {
  /** Counts at the first sign-in only, since history and assignments know a user by name. */
  name?: string | undefined;
  groups?: string[] | undefined;
  admin?: boolean | undefined;
  /** At the first sign-in, takes the existing account of that name. Use it only with a claim that users cannot set. */
  linkExisting?: boolean | undefined;
}

type Maybe<T> = T | undefined | Promise<T | undefined>;

export interface SsoSettings {
  providers: Record<string, OidcSettings | SamlSettings>;
  /** Allows no session but through a provider. API tokens go on working. */
  only?: boolean;
  /** How long a session lasts before the provider is asked again. Default: 720, which is 30 days. */
  sessionHours?: number;
  /** False sends users to their provider for each protected entry, which then needs the network. Default: true. */
  devicePin?: boolean;
  /** What identifies a user at their provider for good. Default: `sub`, or SAML's `nameID`. */
  loginId?(context: SignOnContext): Maybe<string>;
  /** Runs at every sign-in. */
  account?(context: AccountContext): Maybe<AccountChanges>;
}

/** Says when hooks and hub steps may act for a user in an external system, and where the token comes from. */
export interface ExternalAuth {
  /** What users know the system as. Default: the configuration's name. */
  label?: string;
  /** The name of an OIDC provider. */
  provider: string;
  /** Without these two, signing in with that provider gives the token. With either, the user connects separately. */
  scopes?: string[];
  resource?: string;
  /** With their subclasses. */
  classes: string[];
  /** Default: all. */
  operations?: SyncOperation[];
  /** Whom the app asks to connect. Default: everyone. */
  groups?: string[];
}

export interface SsoConfig {
  /** Single sign-on with OpenID Connect or SAML 2.0. */
  sso?: SsoSettings | undefined;
  externalAuth?: Record<string, ExternalAuth> | undefined;
}
