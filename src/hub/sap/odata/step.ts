import { isRecord } from "../../../base/collections.ts";
import type { Json } from "../../../base/json.ts";
import { attempt, Problem } from "../../../base/problem.ts";
import { count } from "../../../base/words.ts";
import type { SapHttp } from "../../../sap/http/transport.ts";
import { type CallOptions, ODataClient, type ODataResult } from "../../../sap/odata/client.ts";
import type { Entity } from "../../../sap/odata/entities.ts";
import { entityType } from "../../../sap/odata/metadata.ts";
import type { Repeatable } from "../../../sap/odata/repeatability.ts";
import { ODataError } from "../../../sap/odata/replies.ts";
import { type ODataRequest, prepareRequest } from "../../../sap/odata/requests.ts";
import type { StepPlace } from "../../config/compilation.ts";
import { isFailure } from "../../log.ts";
import { traceparentOf } from "../../messages.ts";
import type { RemoteAction, RemoteScope } from "../../steps/step.ts";
import { expand } from "../../steps/template.ts";
import { callSap, fromAbapMessage, logMessages } from "../failures.ts";
import { compileText, type Input } from "../input.ts";
import { type SapSystem, systemOf } from "../system.ts";
import { Repeats } from "./repeats.ts";
import { compileRequests, withEtag } from "./requests.ts";
import type { ODataSource } from "./schema.ts";

/** What is read is stored with the message. */
const MOST_ENTITIES_READ = 10_000;

export function odataStep(source: ODataSource, place: StepPlace): RemoteAction {
  const step = new ODataStep(source, place);
  return { kind: "remote", idempotent: () => step.isIdempotent, run: (scope) => step.run(scope) };
}

class ODataStep {
  readonly #system: SapSystem;
  readonly #requestsOf: (scope: RemoteScope) => ODataRequest[];
  readonly #reference: Input<string> | undefined;
  /** Absent where a repeat does no harm: for a read, and for a change that leaves the same state however often it comes. */
  #repeats: Repeats | undefined;
  /** For each logon, since a CSRF token belongs to its session. */
  readonly #clients = new WeakMap<SapHttp, Promise<ODataClient>>();

  constructor(
    private readonly source: ODataSource,
    place: StepPlace,
  ) {
    const { read, update, delete: deleted, repeatable, reference } = source;
    this.#system = systemOf(place);
    this.#requestsOf = compileRequests(source, place);
    const text = reference?.includes("{")
      ? reference
      : reference?.replace(/^\[?/, (row) => `{reply${row || "."}`).concat("}");
    this.#reference = text === undefined ? undefined : compileText(place, ["odata", "reference"], text, ["reply"]);
    const isHarmless = read !== undefined || ((update ?? deleted) !== undefined && repeatable !== false);
    this.#repeats = isHarmless ? undefined : new Repeats(source);
  }

  get isIdempotent(): boolean {
    return this.#repeats?.areDropped ?? true;
  }

  async run(scope: RemoteScope): Promise<void> {
    const http = await this.#system.http(scope);
    const options = { signal: scope.signal, traceparent: traceparentOf(scope.row) };
    let client: ODataClient;
    const requests: ODataRequest[] = [];
    try {
      const wanted = this.#requestsOf(scope);
      client = await this.#client(http, scope);
      const methods = wanted.map((request) => prepareRequest(client.metadata, request).method);
      const [first] = wanted;
      if (!first) return scope.log.info({ class: "ODATA", text: "The batch has nothing to send." });
      if ("read" in first) return this.#finish(scope, client, [await read(client, first, options)]);
      if (methods[0] === "GET" && !this.source.batch) this.#repeats = undefined;
      for (const request of wanted) requests.push(await withEtag(client, request, options));
    } catch (error) {
      // Up to here it has only read.
      if (!(error instanceof Problem)) throw error;
      return this.#isGone(scope, error) ? undefined : logMessages(scope, error);
    }

    const send = async (repeatable?: Repeatable): Promise<ODataResult[]> => {
      if (!this.source.batch) return Promise.all(requests.map((each) => client.send(each, { ...options, repeatable })));
      const [results = []] = await client.batch([requests], { ...options, repeatable });
      if (results instanceof Problem) throw results;
      return results;
    };
    await callSap(scope, async () => {
      try {
        this.#finish(scope, client, await (this.#repeats?.write(scope, send) ?? send()));
      } catch (error) {
        if (!this.#isGone(scope, error)) throw error;
      }
    });
  }

  #client(http: SapHttp, { hub, signal }: RemoteScope): Promise<ODataClient> {
    let client = this.#clients.get(http);
    if (!client) {
      client = ODataClient.open(http, expand(this.source.service, hub.variables), { signal });
      this.#clients.set(http, client);
      client.catch(() => this.#clients.delete(http));
    }
    return client;
  }

  /** Whether an earlier try, whose answer was lost, has deleted the entity. If so, it says so. */
  #isGone({ progress, log }: RemoteScope, error: unknown): boolean {
    const isMissing = error instanceof ODataError && error.httpStatus === 404 && !error.target.endsWith("$metadata");
    if (!isMissing || this.source.delete === undefined || !progress.unanswered) return false;
    log.success({ class: "ODATA", text: "An earlier try has deleted the entity." });
    return true;
  }

  /** SAP has done its part, so nothing here may fail the step: a restart would do it again. */
  #finish(scope: RemoteScope, client: ODataClient, results: ODataResult[]): void {
    const { batch, saveAs, read: readSet } = this.source;
    for (const remark of results.flatMap(({ messages }) => messages).map((each) => fromAbapMessage(each)))
      scope.log.add(isFailure(remark) ? "W" : remark.type, remark);
    const values = results.map(({ value }) => value);
    const reply = batch ? values : (values[0] ?? null);
    if (saveAs !== undefined) scope.state[saveAs] = reply;

    const reference = attempt(() => this.#reference?.(scope, { reply }) ?? this.#newKey(client, reply));
    if (reference instanceof Problem)
      scope.log.warning({
        class: "ODATA",
        number: 3,
        text: `SAP's reply has no document number. ${reference.message}`,
      });
    const known = typeof reference === "string" && reference !== "" ? reference : undefined;
    if (known) scope.setReference(known);
    const done =
      readSet === undefined
        ? `SAP has accepted ${batch ? count(results.length, "change") : "the request"}`
        : `Read ${count([reply ?? []].flat().length, "entity", "entities")} of ${readSet}`;
    scope.log.success({ class: "ODATA", text: `${done}${known ? ` with document ${known}` : ""}.` });
  }

  /** The texts in a new entity's key, which leaves out such parts as a date of validity. */
  #newKey({ metadata }: ODataClient, reply: Json): string | undefined {
    const { create, link } = this.source;
    if (create === undefined || link !== undefined || !isRecord(reply)) return undefined;
    const { keys, properties } = entityType(metadata, create);
    const texts = keys.filter((name) => properties.get(name)?.type === "Edm.String").map((name) => reply[name]);
    return texts.filter(Boolean).join("/");
  }
}

async function read(
  client: ODataClient,
  request: Extract<ODataRequest, { read: string }>,
  options: CallOptions,
): Promise<ODataResult> {
  const type = entityType(client.metadata, request.read);
  const isList = request.link === undefined ? request.key === undefined : type.properties.get(request.link)?.isList;
  if (!isList) return client.send(request, options);
  const value: Entity[] = [];
  for await (const entity of client.list(request.read, request, options)) {
    if (value.push(entity) > MOST_ENTITIES_READ)
      throw new Problem(
        "too_large",
        `More than ${count(MOST_ENTITIES_READ, "entity", "entities")} fit. Add a filter, or poll.`,
      );
  }
  return { value, messages: [] };
}
