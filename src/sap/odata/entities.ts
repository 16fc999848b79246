import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { unfit } from "../abap/scalars.ts";
import { at } from "../abap/value-error.ts";
import { type EdmProperty, type EdmStructure, type ODataVersion, ownProperty } from "./metadata.ts";
import { readScalar, writeScalar } from "./scalars.ts";

/** Where an entity has its ETag. */
export const ETAG = "@etag";

/** Plain JSON, the same for v2 and v4. Expanded links are entities or lists of them, and others are absent. */
export type Entity = Record<string, Json>;

export function writeEntity(type: EdmStructure, values: unknown, version: ODataVersion): Entity {
  if (!isRecord(values)) throw unfit(values, "a set of properties");
  const given = Object.entries(values).filter(([name, value]) => value !== undefined && name !== ETAG);
  const entries = given.map(([name, value]) => {
    // v4 links to an existing entity with such a name.
    const property = ownProperty(type, name.replace(/@odata\.bind$/, ""));
    return [name, name === property.name ? at(name, () => writeProperty(property, value, version)) : value];
  });
  return Object.fromEntries(entries) as Entity;
}

function writeProperty(property: EdmProperty, value: unknown, version: ODataVersion): Json {
  const one = (each: unknown): Json => {
    if (!property.structure) return writeScalar(property, each, version);
    return each === null ? null : writeEntity(property.structure, each, version);
  };
  if (!property.isList) return one(value);
  if (!Array.isArray(value)) throw unfit(value, "a list");
  return value.map((each, index) => at(index, () => one(each)));
}

export function readEntity(type: EdmStructure, sent: Entity): Entity {
  const entries = Object.entries(sent).flatMap(([name, value]): [string, Json][] => {
    if (name.includes("@") || name.startsWith("__") || (isRecord(value) && "__deferred" in value)) return [];
    const property = type.properties.get(name);
    return [[name, property ? readProperty(property, value) : value]];
  });
  const etag = sent["@odata.etag"] ?? sent[ETAG] ?? (isRecord(sent.__metadata) ? sent.__metadata.etag : undefined);
  return Object.fromEntries(typeof etag === "string" ? [...entries, [ETAG, etag]] : entries);
}

export function readProperty(property: EdmProperty, value: Json): Json {
  const one = (each: Json): Json =>
    property.structure && isRecord(each) ? readEntity(property.structure, each) : readScalar(property, each);
  const list = property.isList && isRecord(value) ? value.results : value;
  return Array.isArray(list) ? list.map(one) : one(value);
}
