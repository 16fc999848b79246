import { getOrCreate, isRecord, own } from "../../base/collections.ts";
import { unknownName } from "../../base/suggest.ts";
import { unfit } from "../abap/scalars.ts";
import { at, ValueError } from "../abap/value-error.ts";
import { type EdmStructure, type ODataVersion, propertyAt } from "./metadata.ts";
import { literal } from "./scalars.ts";

const COMPARISONS = ["eq", "ne", "gt", "ge", "lt", "le"];
const OPERATORS = [...COMPARISONS, "contains", "startswith", "endswith"];

/** The key properties by name, or the value alone where there is only one. */
export type EntityKey = string | number | Record<string, unknown>;

/**
 * Conditions that must all hold, as `{ Plant: "1000", "Weight gt": 5, Kind: ["A", "B"] }`. `or` and `and` take lists
 * of filters, and `not` takes one. Operators stand in the names, so no value can become one.
 */
export type Filter = Record<string, unknown>;

export interface Query {
  filter?: Filter | undefined;
  select?: string[] | undefined;
  /** Links, as `to_Item` or `to_Item/to_Cause`. */
  expand?: string[] | undefined;
  /** Properties, each of which " desc" may follow. */
  orderBy?: string[] | undefined;
  top?: number | undefined;
  skip?: number | undefined;
  count?: boolean | undefined;
}

/** Colons stay, as in the addresses that SAP writes. */
export function encodeLiteral(text: string): string {
  return encodeURIComponent(text).replaceAll("%3A", ":");
}

export function keyPredicate(type: EdmStructure, key: EntityKey, version: ODataVersion): string {
  const { keys } = type;
  const given = isRecord(key) ? key : { [keys[0] ?? ""]: key };
  const literals = keys.map((name) => {
    const text = at(name, () => literal(propertyAt(type, name), own(given, name) ?? null, version));
    // SAP's composite keys often have an empty part. An empty key as a whole is a value that has gone missing.
    if (text === "null" || (text === "''" && keys.length === 1))
      throw new ValueError(`The key lacks ${name}. It is made of: ${keys.join(", ")}.`);
    return `${keys.length > 1 ? `${name}=` : ""}${encodeLiteral(text)}`;
  });
  return `(${literals.join(",")})`;
}

/** With its question mark, or empty. */
export function queryString(type: EdmStructure, query: Query, version: ODataVersion): string {
  const { filter = {}, select = [], expand = [], orderBy = [], top, skip, count } = query;
  for (const path of [...select, ...expand, ...orderBy.map((each) => each.replace(/ (asc|desc)$/, ""))])
    propertyAt(type, path);
  // v2 drops an expanded link that is not selected.
  const links = version === 2 && select.length > 0 ? expand.map((path) => path.replace(/\/.*/, "")) : [];
  const options = {
    $filter: filterText(type, filter, version),
    $select: [...new Set([...select, ...links])].join(","),
    $expand: version === 2 ? expand.join(",") : nestedExpand(expand),
    $orderby: orderBy.join(","),
    $top: top,
    $skip: skip || undefined,
    ...(count && (version === 2 ? { $inlinecount: "allpages" } : { $count: true })),
  };
  const pairs = Object.entries(options).filter(([, value]) => value !== undefined && value !== "");
  return pairs.map(([name, value], index) => `${index ? "&" : "?"}${name}=${encodeURIComponent(value ?? "")}`).join("");
}

function nestedExpand(paths: string[]): string {
  const below = new Map<string, string[]>();
  for (const [first = "", ...rest] of paths.map((path) => path.split("/")))
    getOrCreate(below, first, () => []).push(...(rest.length > 0 ? [rest.join("/")] : []));
  return [...below]
    .map(([name, rest]) => (rest.length > 0 ? `${name}($expand=${nestedExpand(rest)})` : name))
    .join(",");
}

/** Empty for a filter that lets everything pass. */
function filterText(type: EdmStructure, filter: unknown, version: ODataVersion): string {
  if (!isRecord(filter)) throw unfit(filter, "a filter");
  const inner = (each: unknown): string => filterText(type, each, version);
  const conditions = Object.entries(filter).map(([name, value]) => {
    if (value === undefined) return "";
    if (name === "not") return `not (${inner(value) || "true"})`;
    if (name !== "and" && name !== "or") return condition(type, name, value, version);
    if (!Array.isArray(value) || value.length === 0) throw unfit(value, `a list of filters for "${name}"`);
    const parts = value.map(inner);
    if (name === "and") return parts.filter(Boolean).join(" and ");
    return parts.includes("") ? "" : anyOf(parts);
  });
  return conditions.filter(Boolean).join(" and ");
}

function anyOf(conditions: string[]): string {
  return conditions.length > 1 ? `(${conditions.join(" or ")})` : conditions.join("");
}

function condition(type: EdmStructure, name: string, value: unknown, version: ODataVersion): string {
  const [, path = "", operator = "eq"] = /^(\S*)(?:\s+(.*))?$/s.exec(name.trim()) ?? [];
  if (!OPERATORS.includes(operator)) throw new ValueError(unknownName("operator", operator, OPERATORS));
  const property = propertyAt(type, path);
  const one = (each: unknown): string => {
    const text = at(path, () => literal(property, each, version));
    if (COMPARISONS.includes(operator)) return `${path} ${operator} ${text}`;
    return operator === "contains" && version === 2 ? `substringof(${text},${path})` : `${operator}(${path},${text})`;
  };
  if (!Array.isArray(value)) return one(value);
  if (value.length === 0) throw new ValueError("The list of values is empty.", path);
  return operator === "ne" ? value.map(one).join(" and ") : anyOf(value.map(one));
}
