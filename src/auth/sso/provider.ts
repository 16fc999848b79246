import type { SignOnFault } from "../../api/session.ts";
import type { Claims } from "./settings.ts";

/** How far a provider's clock may be from ours. */
export const CLOCK_SKEW_MS = 60_000;

/** What to ask a provider for. */
export interface Visit {
  /** Comes back with the answer. */
  state: string;
  /** Has the provider ask for credentials even if it knows the browser. */
  mustAsk: boolean;
  /** For a token other than that of a sign-in. */
  scopes?: string[] | undefined;
  resource?: string | undefined;
}

/** What a provider's answer must fit. It stays on the server. */
export interface Checks {
  /** OIDC's nonce, or the id of the SAML request. */
  nonce: string;
  verifier?: string | undefined;
}

export interface Departure {
  url: string;
  checks: Checks;
}

/** Who a provider has vouched for. */
export interface Identity {
  /** The protocol and the issuer. A login id means something only together with these. */
  authority: string;
  /** Undefined where the provider makes up a new one each time. */
  subject: string | undefined;
  claims: Claims;
  /** When the user last gave the provider their credentials, if it says. */
  authenticatedAt: number | undefined;
}

export interface TokenSet {
  access: string;
  refresh: string | undefined;
  expiresAt: number | undefined;
}

/** The message is for the log and the audit trail. The user learns only the kind of fault, and `note`. */
export class SignOnFailure extends Error {
  constructor(
    readonly fault: SignOnFault,
    message: string,
    readonly note?: string,
  ) {
    super(message);
  }
}

/** Codes and tokens must not cross a network in the clear. */
export function isSafeAddress(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { protocol, hostname } = new URL(address);
  return protocol === "https:" || (protocol === "http:" && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname));
}
