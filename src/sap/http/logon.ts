import { isRecord } from "../../base/collections.ts";
import { CommunicationError, LogonError } from "../errors.ts";
import { type Connections, toHttpUrl } from "./connections.ts";
import { gist, type HttpReply, statusError } from "./reply.ts";

const TOKEN_TIMEOUT_MS = 20_000;
const MAX_TOKEN_REPLY_BYTES = 1_000_000;
/** A token is renewed when this much of its life has passed. */
const USED_LIFE = 0.9;

/** OAuth 2.0's client credentials. Without a secret, the client certificate proves who asks. */
export interface OAuthClient {
  tokenUrl: string;
  clientId: string;
  clientSecret?: string | undefined;
  scope?: string | undefined;
}

export type HttpAuth = { user: string; password: string } | { bearer: string } | { oauth: OAuthClient };

export interface Logon {
  /** The value of the Authorization header. */
  authorization(): Promise<string | undefined>;
  /** Drops a refused value, if another can be had. */
  forget?(refused: string | undefined): void;
}

export function logonFor(auth: HttpAuth | undefined, connections: Connections): Logon {
  if (auth && "oauth" in auth) return new TokenLogon(auth.oauth, connections);
  const value = auth && fixedAuthorization(auth);
  return { authorization: async () => value };
}

export function fixedAuthorization(auth: Exclude<HttpAuth, { oauth: OAuthClient }>): string {
  if ("bearer" in auth) return `Bearer ${auth.bearer.trim()}`;
  return `Basic ${Buffer.from(`${auth.user}:${auth.password}`).toString("base64")}`;
}

class TokenLogon implements Logon {
  #token: { value: string; renewAt: number } | undefined;
  #pending: Promise<string> | undefined;

  constructor(
    private readonly client: OAuthClient,
    private readonly connections: Connections,
  ) {}

  /** Calls that need a token at the same time share one request for it. */
  async authorization(): Promise<string> {
    if (this.#token && Date.now() < this.#token.renewAt) return this.#token.value;
    this.#pending ??= this.#fetch().finally(() => {
      this.#pending = undefined;
    });
    return this.#pending;
  }

  forget(refused: string | undefined): void {
    if (this.#token?.value === refused) this.#token = undefined;
  }

  async #fetch(): Promise<string> {
    const reply = await this.#ask();
    const { access_token: token, expires_in: seconds, error, error_description: description } = jsonOf(reply);
    if (!reply.ok || typeof token !== "string") {
      // A body with a status of success may hold a token under another name.
      const reason = reply.ok ? "It gave no access_token" : gist(String(description ?? error ?? reply.text));
      throw new LogonError(`The token service answered ${reply.status}: ${reason} (${reply.target})`);
    }
    const life = Number(seconds) > 0 ? Number(seconds) * 1000 : Number.POSITIVE_INFINITY;
    this.#token = { value: `Bearer ${token}`, renewAt: Date.now() + life * USED_LIFE };
    return this.#token.value;
  }

  async #ask(): Promise<HttpReply> {
    const { tokenUrl, clientId, clientSecret, scope } = this.client;
    const form = new URLSearchParams({ grant_type: "client_credentials", ...(scope ? { scope } : {}) });
    const headers: Record<string, string> = {
      accept: "application/json",
      "content-type": "application/x-www-form-urlencoded",
    };
    if (clientSecret === undefined) form.set("client_id", clientId);
    else {
      const [user, password] = [encodeURIComponent(clientId), encodeURIComponent(clientSecret)];
      headers.authorization = fixedAuthorization({ user, password });
    }
    try {
      const reply = await this.connections.send({
        url: toHttpUrl(tokenUrl),
        method: "POST",
        headers,
        body: form.toString(),
        timeout: TOKEN_TIMEOUT_MS,
        maxReplyBytes: MAX_TOKEN_REPLY_BYTES,
      });
      if (reply.status >= 500 || reply.status === 429) throw statusError(reply);
      return reply;
    } catch (error) {
      if (!(error instanceof CommunicationError)) throw error;
      // Whatever became of this request, the call that needs the token has not left.
      throw new CommunicationError(`No OAuth token could be had. ${error.message}`, false, { cause: error.cause });
    }
  }
}

function jsonOf({ text }: HttpReply): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}
