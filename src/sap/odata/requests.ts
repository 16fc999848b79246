import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { unknownName } from "../../base/suggest.ts";
import { at, ValueError } from "../abap/value-error.ts";
import { checkHeaders } from "../http/connections.ts";
import { type HttpReply, unreadableReply } from "../http/reply.ts";
import { type EntityKey, encodeLiteral, keyPredicate, type Query, queryString } from "./address.ts";
import { type Entity, ETAG, readEntity, readProperty, writeEntity } from "./entities.ts";
import { type EdmOperation, type EdmStructure, entityType, type ODataMetadata, ownProperty } from "./metadata.ts";
import { field, jsonOf } from "./replies.ts";
import { literal } from "./scalars.ts";

/** Without the parameter, v4 would send decimals as JSON numbers, which lose digits. */
export const JSON_TYPES = { 2: "application/json", 4: "application/json;IEEE754Compatible=true" };

type Values = Record<string, unknown>;

/** An entity's `link` leads from it to the entities that are meant. */
interface Below {
  key?: EntityKey | undefined;
  link?: string | undefined;
}

/** `read`, `create`, `update` and `delete` name an entity set. A v4 operation that is bound needs its `set`. */
export type ODataRequest =
  | ({ read: string } & Below & Query)
  | ({ create: string; values: Values } & Below)
  | { update: string; key: EntityKey; values: Values; etag?: string | undefined }
  | { delete: string; key: EntityKey; etag?: string | undefined }
  | {
      call: string;
      values?: Values | undefined;
      set?: string | undefined;
      key?: EntityKey | undefined;
      etag?: string | undefined;
    };

/** A request that is checked and spelled, to be sent alone or in a batch. */
export interface Prepared {
  method: string;
  /** Below the service's root. */
  path: string;
  headers: Record<string, string>;
  body?: string | undefined;
  /** Takes a reply of success and its JSON. */
  read(reply: HttpReply, json: Json | undefined): Json;
}

interface Resource {
  path: string;
  type: EdmStructure;
  isList: boolean;
}

export function prepareRequest(metadata: ODataMetadata, request: ODataRequest): Prepared {
  const { version } = metadata;
  const prepared = (method: string, path: string, read: Prepared["read"], body?: Entity): Prepared => {
    const headers = {
      accept: JSON_TYPES[version],
      ...(body && { "content-type": JSON_TYPES[version] }),
      ...("etag" in request && request.etag && { "if-match": request.etag }),
    };
    checkHeaders(Object.entries(headers));
    return { method, path, headers, body: body && JSON.stringify(body), read };
  };

  if ("read" in request) {
    const { path, type, isList } = resourceOf(metadata, request.read, request);
    return prepared("GET", path + queryString(type, request, version), isList ? listReader(type) : entityReader(type));
  }
  if ("create" in request) {
    if (request.key !== undefined && request.link === undefined)
      throw new ValueError('A new entity\'s key belongs among its values. "key" goes with "link".');
    const { path, type } = resourceOf(metadata, request.create, request);
    return prepared("POST", path, entityReader(type), writeEntity(type, request.values, version));
  }
  if ("call" in request) {
    const { operation, path, body } = spellCall(metadata, request);
    return prepared(operation.method, path, resultReader(operation, version), body);
  }
  const { path, type, isList } = resourceOf(metadata, "update" in request ? request.update : request.delete, request);
  if (isList) throw new ValueError(`The key is missing. It is made of: ${type.keys.join(", ")}.`);
  if ("delete" in request) return prepared("DELETE", path, () => null);
  return prepared("PATCH", path, entityReader(type), writeEntity(type, request.values, version));
}

export function readPrepared({ read }: Prepared, reply: HttpReply): Json {
  const json = reply.text.trim() === "" ? undefined : jsonOf(reply.text);
  if (json === undefined && reply.text.trim() !== "") throw unreadableReply(reply, "It is no JSON.");
  return read(reply, json);
}

function resourceOf(metadata: ODataMetadata, set: string, { key, link }: Below): Resource {
  const type = entityType(metadata, set);
  if (key === undefined && link === undefined) return { path: set, type, isList: true };
  const path = set + keyPredicate(type, key ?? {}, metadata.version);
  if (link === undefined) return { path, type, isList: false };
  const { structure, isList } = ownProperty(type, link);
  if (!structure) throw new ValueError(`${link} is no link.`);
  return { path: `${path}/${link}`, type: structure, isList };
}

function spellCall(
  metadata: ODataMetadata,
  { call, set, key, values = {} }: Extract<ODataRequest, { call: string }>,
): { operation: EdmOperation; path: string; body?: Entity } {
  const { version, operations } = metadata;
  const subject = set === undefined ? undefined : resourceOf(metadata, set, { key });
  const named = operations.filter(({ name }) => name === call);
  const operation =
    named.find(({ boundTo }) => subject && boundTo?.structure === subject.type && boundTo.isList === subject.isList) ??
    named.find(({ boundTo }) => !boundTo);
  if (!operation) {
    const bound = `${call} is bound to ${named[0]?.boundTo?.structure?.name}. Give its "set", and for one entity its "key".`;
    throw new ValueError(
      named[0]
        ? bound
        : unknownName(
            "function or action",
            call,
            operations.map(({ name }) => name),
          ),
    );
  }

  const { parameters, boundTo, method } = operation;
  const path = boundTo ? `${subject?.path}/${operation.path}` : operation.path;
  if (version === 4 && method === "POST") return { operation, path, body: writeEntity(parameters, values, version) };
  // v2 has no bound functions: one that is about an entity takes its key as parameters.
  const keyValues = isRecord(key) ? key : { [subject?.type.keys[0] ?? ""]: key };
  const pairs = Object.entries({ ...(boundTo ? {} : keyValues), ...values })
    .filter(([, value]) => value !== undefined && (value !== null || version === 4))
    .map(([name, value]) => {
      const parameter = ownProperty(parameters, name);
      return `${name}=${encodeLiteral(at(name, () => literal(parameter, value, version)))}`;
    });
  return {
    operation,
    path: version === 4 ? `${path}(${pairs.join(",")})` : `${path}?${pairs.join("&")}`.replace(/\?$/, ""),
  };
}

function listReader(type: EdmStructure): Prepared["read"] {
  return (reply, json) => {
    const rows = field(json, "value") ?? field(json, "d", "results") ?? field(json, "d");
    if (!Array.isArray(rows) || !rows.every(isRecord)) throw unreadableReply(reply, "It holds no list of entities.");
    return rows.map((row) => readEntity(type, row as Entity));
  };
}

function entityReader(type: EdmStructure): Prepared["read"] {
  return ({ headers: { etag } }, json) => {
    const sent = field(json, "d") ?? json;
    const tagged = etag === undefined ? undefined : { [ETAG]: etag };
    return isRecord(sent) ? { ...readEntity(type, sent), ...tagged } : (tagged ?? null);
  };
}

/** v2 puts a result that is no entity under the function's name, and v4 one that is no structure under `value`. */
function resultReader({ name, returns }: EdmOperation, version: number): Prepared["read"] {
  return (_, json) => {
    const isBare = returns?.structure && !returns.isList;
    const v4 = isBare ? json : field(json, "value");
    const value = (version === 4 ? v4 : (field(json, "d", name) ?? field(json, "d"))) ?? null;
    return returns ? readProperty(returns, value) : value;
  };
}
