import type { Json } from "../../base/json.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { ValueError } from "../abap/value-error.ts";
import { type AbapMessage, CommunicationError, type SapError } from "../errors.ts";
import { asPreparation, type HttpReply, statusError, unreadableReply } from "../http/reply.ts";
import type { HttpRequest, SapHttp } from "../http/transport.ts";
import type { EntityKey, Query } from "./address.ts";
import { readBatch, writeBatch } from "./batch.ts";
import type { Entity } from "./entities.ts";
import { type ODataMetadata, readMetadata } from "./metadata.ts";
import { type Repeatable, repeatHeaders, repeatResult } from "./repeatability.ts";
import { field, jsonOf, refusalOf, remarksOf } from "./replies.ts";
import { JSON_TYPES, type ODataRequest, type Prepared, prepareRequest, readPrepared } from "./requests.ts";

const CSRF = "x-csrf-token";
/** Calls that begin together may each start a session, of which only the last one's token counts. */
const MAX_CSRF_TRIES = 3;

export interface CallOptions {
  signal?: AbortSignal | undefined;
  /** For each request, in milliseconds. */
  timeout?: number | undefined;
  repeatable?: Repeatable | undefined;
  /** A W3C trace context to pass on. */
  traceparent?: string | undefined;
}

export interface ODataResult {
  /** An entity, a list of them, a function's result, or null. */
  value: Json;
  /** What SAP had to say besides. */
  messages: AbapMessage[];
}

export interface ODataPage {
  entities: Entity[];
  /** Of all pages, if the query asked for it. */
  count: number | undefined;
  /** Present where the service has more than it gave. */
  next: (() => Promise<ODataPage>) | undefined;
}

/** One OData service, v2 or v4 as its metadata says. Names and values are checked before anything is sent. */
export class ODataClient {
  readonly #root: string;
  #token: Promise<string | undefined> | undefined;

  /** `service` is the path of its root, such as `/sap/opu/odata/sap/API_EQUIPMENT`. */
  constructor(
    private readonly http: SapHttp,
    service: string,
    readonly metadata: ODataMetadata,
  ) {
    this.#root = rootOf(service);
  }

  /** Fetches the service's metadata first. */
  static open(http: SapHttp, service: string, { signal, timeout }: CallOptions = {}): Promise<ODataClient> {
    return asPreparation(async () => {
      const path = `${rootOf(service)}$metadata`;
      const reply = await http.send({ path, headers: { accept: "application/xml" }, signal, timeout });
      if (!reply.ok) throw refusalOf(reply);
      const metadata = attempt(() => readMetadata(reply.text));
      if (metadata instanceof Problem) throw unreadableReply(reply, metadata.message);
      return new ODataClient(http, service, metadata);
    });
  }

  /** Throws an ODataError for a refusal. A `read` of a list gives its first page. */
  async send(request: ODataRequest, options: CallOptions = {}): Promise<ODataResult> {
    const prepared = prepareRequest(this.metadata, request);
    const { repeatable } = prepared.method === "GET" ? {} : options;
    const headers = { ...prepared.headers, ...repeatHeaders(repeatable, this.metadata.version) };
    const reply = await this.#exchange({ ...prepared, path: this.#root + prepared.path, headers }, options);
    repeatable?.onResult?.(repeatResult(reply));
    if (!reply.ok) throw refusalOf(reply);
    return resultOf(prepared, reply);
  }

  async get(
    set: string,
    key: EntityKey,
    query?: Pick<Query, "select" | "expand">,
    options?: CallOptions,
  ): Promise<Entity> {
    return (await this.send({ ...query, read: set, key }, options)).value as Entity;
  }

  page(request: Extract<ODataRequest, { read: string }>, options: CallOptions = {}): Promise<ODataPage> {
    const read = async (prepared: Prepared, url: URL, visited: string[]): Promise<ODataPage> => {
      const reply = await this.#exchange({ ...prepared, path: url }, options);
      if (!reply.ok) throw refusalOf(reply);
      const json = jsonOf(reply.text);
      const count = field(json, "@odata.count") ?? field(json, "d", "__count");
      const link = field(json, "@odata.nextLink") ?? field(json, "d", "__next");
      const next = typeof link === "string" && link !== "" ? this.http.resolve(onOrigin(link, url)) : undefined;
      const trail = [...visited, url.href];
      if (next && trail.includes(next.href)) throw unreadableReply(reply, "Its pages lead in a circle.");
      if (json === undefined && reply.status !== 204) throw unreadableReply(reply, "It is no JSON.");
      return {
        entities: [prepared.read(reply, json) ?? []].flat() as Entity[],
        count: count === undefined ? undefined : Number(count),
        next: next && (() => read(prepared, next, trail)),
      };
    };
    return Promise.resolve().then(() => {
      const prepared = prepareRequest(this.metadata, request);
      return read(prepared, this.http.resolve(this.#root + prepared.path), []);
    });
  }

  /** Every entity that fits, through all the service's pages. */
  async *list(set: string, query?: Query, options?: CallOptions): AsyncGenerator<Entity> {
    let page: ODataPage | undefined = await this.page({ ...query, read: set }, options);
    for (; page; page = await page.next?.()) yield* page.entities;
  }

  /**
   * Sends all in one request. A list is a change set, and so is a write by itself. Each part gives the results of its
   * requests, or the error that undid them.
   */
  async batch(
    parts: (ODataRequest | ODataRequest[])[],
    options: CallOptions = {},
  ): Promise<(ODataResult[] | SapError)[]> {
    const { version } = this.metadata;
    const { repeatable } = options;
    let writes = 0;
    // Gateway knows a repeat by the batch as a whole, and v4 by each request in it.
    const marked = (request: Prepared): Prepared => {
      if (request.method === "GET") throw new ValueError("A change set takes only requests that change something.");
      const repeat = repeatHeaders(version === 4 ? repeatable : undefined, version, writes++);
      return { ...request, headers: { ...request.headers, ...repeat } };
    };
    const prepared = parts.map((part) => {
      const requests = [part].flat().map((request) => prepareRequest(this.metadata, request));
      const [first] = requests;
      if (!first) throw new ValueError("A change set is empty.");
      return !Array.isArray(part) && first.method === "GET" ? first : requests.map(marked);
    });
    const { contentType, body } = writeBatch(prepared);
    const own = version === 2 ? repeatHeaders(repeatable, version) : { prefer: "odata.continue-on-error" };
    const headers = { "content-type": contentType, accept: "multipart/mixed", ...own };
    const reply = await this.#exchange({ method: "POST", path: `${this.#root}$batch`, headers, body }, options);
    const answers = reply.ok ? readBatch(reply) : [];
    repeatable?.onResult?.([reply, ...answers.flat()].map(repeatResult).find(Boolean));
    if (!reply.ok) throw refusalOf(reply);
    return prepared.map((part, index) => resultsOf([part].flat(), answers[index] ?? [], reply));
  }

  /** A write carries the session's CSRF token. SAP checks that before all else, so a refused one is safe to repeat. */
  async #exchange(request: HttpRequest, { signal, timeout, traceparent }: CallOptions): Promise<HttpReply> {
    const version = this.metadata.version === 4 ? { "odata-version": "4.0", "odata-maxversion": "4.0" } : {};
    for (let tries = 1; ; tries++) {
      const asked = request.method === "GET" ? undefined : this.#csrfToken({ signal, timeout });
      const token = await asked;
      const headers = { ...version, ...request.headers, ...(token && { [CSRF]: token }) } as Record<string, string>;
      const reply = await this.http.send({ ...request, headers, signal, timeout, traceparent });
      const isStale = reply.status === 403 && String(reply.headers[CSRF]).toLowerCase() === "required";
      if (isStale && this.#token === asked) this.#token = undefined;
      if (!isStale || tries === MAX_CSRF_TRIES) return reply;
    }
  }

  #csrfToken(options: CallOptions): Promise<string | undefined> {
    this.#token ??= asPreparation(async () => {
      const headers = { [CSRF]: "Fetch", accept: JSON_TYPES[2] };
      const reply = await this.http.send({ ...options, path: this.#root, headers });
      if (reply.status >= 500) throw statusError(reply);
      return reply.headers[CSRF]?.toString();
    }).catch((error: unknown) => {
      this.#token = undefined;
      throw error;
    });
    return this.#token;
  }
}

function rootOf(service: string): string {
  return service.replace(/\/?$/, "/");
}

/** Behind a proxy, SAP writes its inner host name into links. The logon goes only to the host that was configured. */
function onOrigin(link: string, from: URL): URL {
  const { pathname, search } = URL.canParse(link, from.href) ? new URL(link, from) : from;
  return new URL(`${from.origin}${pathname}${search}`);
}

function resultOf(prepared: Prepared, reply: HttpReply): ODataResult {
  return { value: readPrepared(prepared, reply), messages: remarksOf(reply) };
}

function resultsOf(requests: Prepared[], replies: HttpReply[], batch: HttpReply): ODataResult[] | SapError {
  const failed = replies.find(({ ok }) => !ok);
  if (failed) return refusalOf(failed);
  if (replies.length !== requests.length)
    return new CommunicationError(`SAP's batch lacks the answer to this part (${batch.target})`, true);
  return requests.map((request, index) => resultOf(request, replies[index] ?? batch));
}
