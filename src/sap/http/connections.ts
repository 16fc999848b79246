import { type ClientRequest, Agent as HttpAgent, request as httpRequest, type IncomingMessage } from "node:http";
import { Agent as HttpsAgent, request as httpsRequest } from "node:https";
import { createSecureContext, rootCertificates, type SecureContext } from "node:tls";
import iconv from "iconv-lite";
import { codeOf, messageOf, Problem } from "../../base/problem.ts";
import { CommunicationError, LogonError } from "../errors.ts";
import type { HttpReply } from "./reply.ts";

/** Shorter than servers keep a connection. A request on one that is just being closed has an unknown outcome. */
const IDLE_MS = 2000;
/** TLS 1.3 refuses a client's certificate only after the client has begun to send. */
const CERTIFICATE_REFUSED = /^ERR_SSL_.*ALERT_.*(CERTIFICATE|UNKNOWN_CA)/;

/** PEM text, or for `pfx` the bytes of a PKCS #12 file. `ca` is trusted besides the public authorities. */
export interface TlsOptions {
  certificate?: string | undefined;
  key?: string | undefined;
  pfx?: Buffer | undefined;
  passphrase?: string | undefined;
  ca?: string | undefined;
}

export interface Exchange {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body?: string | Uint8Array | undefined;
  timeout: number;
  maxReplyBytes: number;
  signal?: AbortSignal | undefined;
}

/** Sends single requests over connections that it keeps, and knows of each failure whether the request had left. */
export class Connections {
  readonly #plain = new HttpAgent({ keepAlive: true, timeout: IDLE_MS });
  readonly #secure: HttpsAgent;

  constructor(tls?: TlsOptions) {
    this.#secure = new HttpsAgent({ keepAlive: true, timeout: IDLE_MS, secureContext: tls && secureContext(tls) });
  }

  async send({ url, method, headers, body, timeout, maxReplyBytes, signal }: Exchange): Promise<HttpReply> {
    checkHeaders(Object.entries(headers));
    const target = `${method} ${url.origin}${url.pathname}`;
    if (signal?.aborted) throw new CommunicationError(`The call was cancelled (${target})`, false);
    const isSecure = url.protocol === "https:";
    const options = { method, headers, agent: isSecure ? this.#secure : this.#plain };
    const request = (isSecure ? httpsRequest : httpRequest)(url, options);
    let wasSent = false;
    request.once("socket", (socket) => {
      if (request.reusedSocket) wasSent = true;
      else socket.once(isSecure ? "secureConnect" : "connect", () => (wasSent = true));
    });

    let stopped: Error | undefined;
    const stop = (code: string, reason: string): void => {
      stopped = Object.assign(new Error(reason), { code });
      request.destroy(stopped);
    };
    const cancel = (): void => stop("ABORT_ERR", "the call was cancelled");
    const timer = setTimeout(() => stop("ETIMEDOUT", `${timeout / 1000} s have passed`), timeout);
    signal?.addEventListener("abort", cancel);
    try {
      const response = await responseTo(request, body);
      const text = await readBody(response, maxReplyBytes);
      if (text === undefined) throw new Error(`the reply is over the limit of ${maxReplyBytes} bytes`);
      const status = response.statusCode ?? 0;
      return { status, ok: status >= 200 && status < 300, headers: response.headers, text, target };
    } catch (error) {
      request.destroy();
      const cause = stopped ?? error;
      const reason = stopped?.message ?? codeOf(cause) ?? messageOf(cause);
      if (CERTIFICATE_REFUSED.test(reason))
        throw new LogonError(`SAP wants a client certificate that it trusts: ${reason} (${target})`, { cause });
      throw new CommunicationError(`No ${wasSent ? "answer" : "connection"}: ${reason} (${target})`, wasSent, {
        cause,
      });
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    }
  }

  close(): void {
    this.#plain.destroy();
    this.#secure.destroy();
  }
}

function responseTo(request: ClientRequest, body: Exchange["body"]): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    request.on("response", resolve).on("error", reject).end(body);
  });
}

/** Undefined for a body over the limit, whose rest is left unread. */
export async function readBody(message: IncomingMessage, limit: number): Promise<string | undefined> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const part of message.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += part.length;
    if (size > limit) return undefined;
    parts.push(part);
  }
  const charset = /charset="?([\w-]+)/i.exec(message.headers["content-type"] ?? "")?.[1] ?? "";
  return iconv.decode(Buffer.concat(parts), iconv.encodingExists(charset) ? charset : "utf8");
}

function secureContext({ certificate, key, pfx, passphrase, ca }: TlsOptions): SecureContext {
  if ((certificate === undefined) !== (key === undefined))
    throw new Problem("invalid_value", "A client certificate and its key are needed together.");
  if (ca !== undefined && !ca.includes("-----BEGIN CERTIFICATE-----"))
    throw new Problem("invalid_value", 'The authority\'s certificate must be PEM text, with "BEGIN CERTIFICATE".');
  try {
    return createSecureContext({ cert: certificate, key, pfx, passphrase, ca: ca && [...rootCertificates, ca] });
  } catch (cause) {
    const advice = "Check that the key belongs to it, and the passphrase.";
    throw new Problem("invalid_value", `The client certificate cannot be used: ${messageOf(cause)}. ${advice}`, {
      cause,
    });
  }
}

/** The platform's own error may quote the value, which may be a secret. */
export function checkHeaders(headers: [string, string][]): void {
  const unfit = headers.find(([, value]) => /[^\t\x20-\x7e\xa0-\xff]/.test(value));
  if (unfit) throw new Problem("invalid_value", `The header ${unfit[0]} holds a character that HTTP cannot carry.`);
}

export function toHttpUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Problem("invalid_value", "The address must be a URL that starts with http:// or https://.");
  }
  if (url.username || url.password) throw new Problem("invalid_value", 'Move the credentials from the URL to "auth".');
  return url;
}
