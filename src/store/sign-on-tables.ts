export interface SignOnTables {
  /**
   * Whom an identity provider's user signs in as. `authority` is the protocol and the issuer; `subject` and
   * `provider` are those of the last sign-in.
   */
  sso_identities: {
    authority: string;
    login_id: string;
    subject: string;
    user_id: string;
    provider: string;
    created_at: number;
  };
  /** A visit to a provider that is under way. Any server may receive the answer. */
  sso_attempts: { state_hash: string; browser_hash: string; details: string; expires_at: number };
  /** The SAML assertions that were received, for as long as each is valid. */
  sso_assertions: { key_hash: string; expires_at: number };
  /** A user's tokens for an external system, encrypted. `renewing_until` lets one server at a time renew them. */
  user_tokens: { user_id: string; name: string; sealed: string; renewing_until: number };
  /** The tokens that a message, and those that it sends, may use. */
  hub_actors: { message_id: number; name: string; user_id: string };
}
