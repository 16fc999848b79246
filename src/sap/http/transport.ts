import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, Problem } from "../../base/problem.ts";
import { CommunicationError, LogonError } from "../errors.ts";
import { Connections, type Exchange, type TlsOptions, toHttpUrl } from "./connections.ts";
import { CookieJar } from "./cookies.ts";
import { type HttpAuth, type Logon, logonFor } from "./logon.ts";
import { gist, HttpError, type HttpReply, retryAfter } from "./reply.ts";

const DEFAULTS = { timeout: 60_000, maxReplyBytes: 64 * 1024 * 1024, maxRetryWait: 10_000 };
const MAX_TRIES = 5;
/** A mistaken Retry-After must not shut a system out for days. */
const LONGEST_PAUSE_MS = 15 * 60_000;

export interface SapHttpOptions {
  /** Paths are added to it. No request goes to another origin. */
  url: string;
  client?: string | undefined;
  language?: string | undefined;
  auth?: HttpAuth | undefined;
  tls?: TlsOptions | undefined;
  headers?: Record<string, string> | undefined;
  /** For each request, in milliseconds. Default: a minute. */
  timeout?: number | undefined;
  /** Default: 64 MiB. */
  maxReplyBytes?: number | undefined;
  /** How long one call may wait for Retry-After in all, in milliseconds. Default: ten seconds. */
  maxRetryWait?: number | undefined;
}

export interface HttpRequest {
  /** Default: GET. */
  method?: string | undefined;
  /** Below the system's address, and encoded. A URL is taken as it is, if it has the system's origin. */
  path: string | URL;
  query?: Record<string, string | undefined> | undefined;
  headers?: Record<string, string> | undefined;
  body?: string | Uint8Array | undefined;
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
  /** A W3C trace context to pass on. */
  traceparent?: string | undefined;
}

/** One user's way to an SAP system over HTTP, with that user's cookies. */
export class SapHttp {
  readonly #base: URL;
  readonly #options: SapHttpOptions;
  readonly #connections: Connections;
  readonly #logon: Logon;
  readonly #cookies = new CookieJar();
  #pause: { until: number; status: number } | undefined;

  constructor(options: SapHttpOptions) {
    this.#base = toHttpUrl(options.url);
    this.#options = options;
    this.#connections = new Connections(options.tls);
    this.#logon = logonFor(options.auth, this.#connections);
  }

  /** The whole address of a path, with client and language. */
  resolve(path: string | URL, query: HttpRequest["query"] = {}): URL {
    const base = this.#base;
    const below = typeof path === "string" && path !== "" && !/^[/?]/.test(path) ? `/${path}` : path;
    const root = String(below).startsWith("/") ? base.pathname.replace(/\/$/, "") : base.pathname;
    const url = new URL(typeof below === "string" ? `${base.origin}${root}${below}` : below);
    if (url.origin !== base.origin || url.username || url.password)
      throw new Problem("invalid_value", `${url.origin} is not the configured system, ${base.origin}.`);
    const { client, language } = this.#options;
    const defaults = { ...Object.fromEntries(base.searchParams), "sap-client": client, "sap-language": language };
    const added = [...Object.entries(query), ...Object.entries(defaults).filter(([, value]) => value)];
    for (const [name, value] of added) {
      // URLSearchParams would write a space as "+", which OData takes for a plus.
      const pair = `${encodeURIComponent(name).replace("%24", "$")}=${encodeURIComponent(value ?? "")}`;
      if (value !== undefined && !url.searchParams.has(name)) url.search += url.search ? `&${pair}` : pair;
    }
    return url;
  }

  /**
   * Resolves to the reply, whatever its status, except that 401 is a LogonError. A write is sent again only after an
   * answer that says it did not run: a stale token, or 429 or 503 with Retry-After.
   */
  async send(request: HttpRequest): Promise<HttpReply> {
    const { method = "GET", signal } = request;
    let url = this.resolve(request.path, request.query);
    let patience = this.#options.maxRetryWait ?? DEFAULTS.maxRetryWait;
    let mayRenew = this.#logon.forget !== undefined;
    for (let tries = 1; ; tries++) {
      patience -= await this.#awaitPause(patience, signal);
      const authorization = await this.#logon.authorization();
      const reply = await this.#exchange({ ...request, method }, url, authorization);
      const mayRepeat = tries < MAX_TRIES;
      if (reply.status === 401) {
        this.#cookies.clear();
        this.#logon.forget?.(authorization);
        if (!mayRenew || !mayRepeat) throw refusedLogon(reply);
        mayRenew = false;
        continue;
      }

      const wait = reply.status === 429 || reply.status === 503 ? retryAfter(reply) : undefined;
      if (wait !== undefined)
        this.#pause = { until: Date.now() + Math.min(wait, LONGEST_PAUSE_MS), status: reply.status };
      const moved = method === "GET" ? redirectWithin(url, reply) : undefined;
      if (moved) url = this.resolve(moved);
      if (!mayRepeat || !(moved || (wait !== undefined && wait <= patience))) return reply;
    }
  }

  close(): void {
    this.#connections.close();
  }

  /** Resolves to the time that it has waited. */
  async #awaitPause(patience: number, signal: AbortSignal | undefined): Promise<number> {
    const wait = (this.#pause?.until ?? 0) - Date.now();
    if (!this.#pause || wait <= 0) return 0;
    const { until, status } = this.#pause;
    const refusal = `SAP answered ${status}, and asked not to be called before ${new Date(until).toISOString()}.`;
    if (wait > patience) throw new HttpError(refusal, status, wait);
    await sleep(wait, undefined, { signal }).catch(() => {
      throw new HttpError(refusal, status, until - Date.now());
    });
    return wait;
  }

  async #exchange(request: HttpRequest & { method: string }, url: URL, authorization?: string): Promise<HttpReply> {
    const { timeout = DEFAULTS.timeout, maxReplyBytes = DEFAULTS.maxReplyBytes } = this.#options;
    const given = [
      { traceparent: request.traceparent },
      this.#options.headers,
      request.headers,
      { authorization, cookie: this.#cookies.header() },
    ];
    const headers: Exchange["headers"] = {};
    for (const [name, value] of given.flatMap((each) => Object.entries(each ?? {}))) {
      if (value !== undefined) headers[name.toLowerCase()] = value;
    }
    const exchange = { ...request, url, headers, timeout: request.timeout ?? timeout, maxReplyBytes };
    const reply = await this.#connections.send(exchange).catch((error: unknown) => {
      // The server may have closed a kept connection just then.
      const wasReset = error instanceof CommunicationError && codeOf(error.cause) === "ECONNRESET";
      if (wasReset && request.method === "GET") return this.#connections.send(exchange);
      throw error;
    });
    this.#cookies.store(reply.headers["set-cookie"]);
    return reply;
  }
}

function redirectWithin(from: URL, { status, headers: { location } }: HttpReply): URL | undefined {
  if (![301, 302, 303, 307, 308].includes(status) || !location || !URL.canParse(location, from.href)) return undefined;
  const to = new URL(location, from);
  return to.origin === from.origin ? to : undefined;
}

function refusedLogon({ text, target }: HttpReply): LogonError {
  const detail = gist(text);
  return new LogonError(`SAP refused the logon with 401${detail && `: ${detail}`} (${target})`);
}
