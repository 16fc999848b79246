import { isRecord, own } from "../../../base/collections.ts";
import type { Json } from "../../../base/json.ts";
import { removeLeadingZeros } from "../../../sap/abap/index.ts";
import { Refusal } from "../messages.ts";
import type { Posting } from "../posting.ts";
import type { EntitySet } from "./entity-set.ts";
import { compare, parseFilter, readLiteral } from "./filter.ts";
import { metadataOf } from "./metadata.ts";
import type { Service } from "./services.ts";
import { fromWire, ODataFault, type Row, toWire } from "./values.ts";

/** Small, so that even the seeded plant needs paging. */
const PAGE_SIZE = 5;
const OPTIONS = /^\$(filter|orderby|top|skip|skiptoken|count|inlinecount|select|expand|format)$/;

/** One request, by itself or as part of a batch. Header names are in lower case. */
export interface Call {
  method: string;
  url: URL;
  headers: Record<string, string | string[] | undefined>;
  body: string;
}

export type Answer = { status: number; headers: Record<string, string>; body: string };

/** Writes go into `posting`, which the caller commits unless the answer is an error. */
export function answer(service: Service, call: Call, posting: Posting): Answer {
  try {
    return serve(service, call, posting);
  } catch (error) {
    return errorAnswer(service, error);
  }
}

export function errorAnswer({ version }: Service, error: unknown): Answer {
  if (!(error instanceof Refusal || error instanceof ODataFault || error instanceof URIError)) throw error;
  const code = error instanceof Refusal ? `${error.abapMessage.class}/${error.abapMessage.number}` : "ZSTANDIN/000";
  const message = version === 2 ? { lang: "en", value: error.message } : error.message;
  return json(error instanceof ODataFault ? error.status : 400, { error: { code, message } });
}

function json(status: number, content: Json, headers: Record<string, string> = {}): Answer {
  return { status, headers: { "content-type": "application/json", ...headers }, body: JSON.stringify(content) };
}

function serve(service: Service, call: Call, posting: Posting): Answer {
  const { method, url } = call;
  const resource = decodeURIComponent(url.pathname.slice(service.root.length + 1));
  const unknown = [...url.searchParams.keys()].find((name) => name.startsWith("$") && !OPTIONS.test(name));
  if (unknown) throw new ODataFault(501, `The stand-in does not know ${unknown}.`);
  if (resource === "$metadata")
    return { status: 200, headers: { "content-type": "application/xml" }, body: metadataOf(service) };
  if (resource === "") {
    const names = service.sets.map(({ name }) => name);
    return json(
      200,
      service.version === 2 ? { d: { EntitySets: names } } : { value: names.map((name) => ({ name, url: name })) },
    );
  }

  const [, name, key, counted] = /^(\w+)(?:\((.+)\)|(\/\$count))?$/s.exec(resource) ?? [];
  const set = service.sets.find((each) => each.name === name);
  if (!set) throw new ODataFault(404, `${service.name} has no resource ${resource}.`);
  const view = new SetView(service, set, call, posting);
  if (key === undefined && method === "GET") return counted ? view.count() : view.page();
  if (key === undefined && method === "POST" && set.create)
    return view.one(201, set.create(posting, url.pathname, view.given()));
  if (key !== undefined && method === "GET") return view.one(200, view.find(key));
  if (key !== undefined && (method === "PATCH" || method === "MERGE") && set.update) {
    const row = view.find(key);
    const match = call.headers["if-match"];
    if (match === undefined) throw new ODataFault(428, "An update needs If-Match.");
    if (match !== "*" && match !== etagOf(row)) throw new ODataFault(412, "It has changed since it was read.");
    set.update(posting, row, view.given());
    return { status: 204, headers: {}, body: "" };
  }
  throw new ODataFault(405, `${set.name} does not take ${method}.`);
}

function etagOf({ LastChangeDateTime }: Row): string {
  return `W/"${LastChangeDateTime}"`;
}

/** An entity set as one request sees it. */
class SetView {
  constructor(
    private readonly service: Service,
    private readonly set: EntitySet,
    private readonly call: Call,
    private readonly posting: Posting,
  ) {}

  count(): Answer {
    return { status: 200, headers: { "content-type": "text/plain" }, body: String(this.#chosen().length) };
  }

  page(): Answer {
    const all = this.#chosen();
    const [skip = 0, top = all.length, start = 0] = ["$skip", "$top", "$skiptoken"].map((name) => this.#number(name));
    const asked = all.slice(skip, skip + top);
    const rows = asked.slice(start, start + PAGE_SIZE).map((row) => this.#entity(row));
    const following = new URL(this.call.url);
    following.searchParams.set("$skiptoken", String(start + PAGE_SIZE));
    const next = start + PAGE_SIZE < asked.length && following.href;
    if (this.service.version === 2) {
      const total = this.#option("$inlinecount") === "allpages" && { __count: String(all.length) };
      return json(200, { d: { ...total, results: rows, ...(next && { __next: next }) } });
    }
    const total = this.#option("$count") === "true" && { "@odata.count": all.length };
    return json(200, { ...total, value: rows, ...(next && { "@odata.nextLink": next }) });
  }

  one(status: number, row: Row): Answer {
    const entity = this.#entity(row);
    return json(status, this.service.version === 2 ? { d: entity } : entity, this.set.update && { etag: etagOf(row) });
  }

  find(predicate: string): Row {
    const { set, service } = this;
    const parts = [...predicate.matchAll(/(?:(\w+)=)?(\w*'(?:[^']|'')*'|[^,]+)/g)];
    const given = new Map(parts.map(([, name = set.key[0], literal = ""]) => [name, literal]));
    const wanted = set.key.map((name) => {
      const literal = given.get(name);
      if (literal === undefined) throw new ODataFault(400, `The key lacks ${name}.`);
      return String(readLiteral(literal, this.#typeOf(name), service.version));
    });
    const isIt = (row: Row): boolean =>
      set.key.every((name, index) => removeLeadingZeros(String(row[name])) === removeLeadingZeros(wanted[index] ?? ""));
    const row = set.rows(this.posting.system).find(isIt);
    if (!row) throw new ODataFault(404, `There is no ${set.name} ${wanted[0]}.`);
    return row;
  }

  given(): Row {
    let content: unknown;
    try {
      content = JSON.parse(this.call.body);
    } catch {
      // Refused below.
    }
    if (!isRecord(content)) throw new ODataFault(400, "The body must be a JSON object.");
    const entries = Object.entries(content).filter(([name]) => !/^(@|__metadata)/.test(name));
    return Object.fromEntries(
      entries.map(([name, value]) => [name, fromWire(name, value, this.#typeOf(name), this.service.version)]),
    );
  }

  #chosen(): Row[] {
    const { set, service, posting } = this;
    const filter = this.#option("$filter");
    const rows = set
      .rows(posting.system)
      .filter(filter ? parseFilter(filter, set.properties, service.version) : () => true);
    for (const term of this.#list("$orderby").reverse()) {
      const [name = "", direction] = term.split(/\s+/);
      this.#typeOf(name);
      rows.sort((a, b) => compare(a[name], b[name]) * (direction === "desc" ? -1 : 1));
    }
    return rows;
  }

  #entity(row: Row): Record<string, Json> {
    const { set, service, posting } = this;
    const link = `to_${set.children?.name}`;
    const selected = this.#list("$select").filter((name) => name !== "*" && !name.startsWith(link));
    for (const name of selected) this.#typeOf(name);
    const entity = this.#written(set, row, selected.length > 0 ? selected : Object.keys(set.properties));
    for (const name of this.#list("$expand")) {
      const { children } = set;
      if (!children || name !== link) throw new ODataFault(400, `${set.name} has no navigation property ${name}.`);
      const rows = children.rows(posting.system).filter((child) => set.key.every((part) => child[part] === row[part]));
      entity[link] = { results: rows.map((child) => this.#written(children, child, Object.keys(child))) };
    }
    const etag = set.update && { etag: etagOf(row) };
    return service.version === 2
      ? { __metadata: { type: `${service.name}.${set.name}Type`, ...etag }, ...entity }
      : entity;
  }

  #written({ properties }: EntitySet, row: Row, names: string[]): Record<string, Json> {
    const { version } = this.service;
    return Object.fromEntries(
      names.map((name) => [name, toWire(row[name] ?? null, properties[name] ?? "text", version)]),
    );
  }

  #typeOf(name: string): EntitySet["properties"][string] {
    const type = own(this.set.properties, name);
    if (type === undefined) throw new ODataFault(400, `${this.set.name} has no property ${name}.`);
    return type;
  }

  #option(name: string): string | undefined {
    return this.call.url.searchParams.get(name) ?? undefined;
  }

  #list(name: string): string[] {
    return (
      this.#option(name)
        ?.split(",")
        .map((each) => each.trim()) ?? []
    );
  }

  #number(name: string): number | undefined {
    const text = this.#option(name);
    if (text !== undefined && !/^\d+$/.test(text)) throw new ODataFault(400, `${name} must be a whole number.`);
    return text === undefined ? undefined : Number(text);
  }
}
