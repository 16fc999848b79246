import { BUILT_IN } from "../../../model/classifications.ts";
import { entriesAt, valueAt } from "./schema.ts";
import type { Path } from "./yaml-text.ts";

// What the schema does not say: which settings are common, and which names a setting takes.

const COMMON: Record<string, string[]> = {
  classes: ["label", "extends", "title", "icon", "properties"],
  scopes: ["properties", "write"],
  properties: ["type", "label", "required"],
  relations: ["properties"],
  classifications: ["properties"],
  views: ["label", "roots", "children"],
  children: ["link", "relation"],
  queries: ["label", "class", "search", "where"],
  contexts: ["groups", "views", "infrastructure", "classes"],
  profiles: ["label", "context", "mode", "templates"],
  dependsOn: ["property", "of", "matches", "split"],
  rights: ["groups", "class", "properties", "right"],
  migrations: ["class", "property", "renameTo"],
  work: ["role"],
  limits: ["min", "max"],
  warn: ["min", "max"],
  length: ["min", "max"],
  "": ["name"],
};

const COMMON_BY_TYPE: Record<string, string[]> = {
  link: ["target", "dependsOn"],
  string: ["list"],
  integer: ["unit", "list"],
  double: ["unit"],
  live: ["source"],
};

export const CLASS_SETTINGS = ["extends", "moveTo", "children", "classes", "from", "to"];
export const KIND_SETTINGS = ["target", "class", "of", "roots", "infrastructure", "branches"];
export const PROPERTY_SETTINGS = [
  "property",
  "properties",
  "matches",
  "renameTo",
  "sort",
  "search",
  "where",
  "write",
  "inputs",
];

/** The settings that a form shows even while they are empty. `kind` is the setting that it belongs to. */
export function commonSettings(kind: string, path: Path, value: unknown): string[] {
  if (path[0] === "migrations") return COMMON.migrations ?? [];
  const byType = kind === "properties" ? COMMON_BY_TYPE[String(valueAt(value, ["type"]))] : undefined;
  return [...(COMMON[kind === "classes" && path[0] === "contexts" ? "scopes" : kind] ?? []), ...(byType ?? [])];
}

export function groupsIn(content: unknown): string[] {
  const named = entriesAt(content, "contexts").flatMap(([, context]) => valueAt(context, ["groups"]) ?? []);
  return [...new Set(named.map(String))];
}

export function suggestions(content: unknown, kind: string, path: Path): string[] {
  const names = (...at: Path): string[] => entriesAt(content, ...at).map(([name]) => name);
  const classes = names("classes");
  if (path.length === 1) return [];
  if (CLASS_SETTINGS.includes(kind)) return classes;
  if (KIND_SETTINGS.includes(kind)) return [...classes, ...names("classifications")];
  if (PROPERTY_SETTINGS.includes(kind) || path.at(-2) === "work") {
    const owner = path.includes("dependsOn") ? undefined : classAround(content, path);
    const owners = owner ? lineageOf(content, owner) : classes;
    return [...new Set(owners.flatMap((name) => names("classes", name, "properties")))];
  }
  if (kind === "link")
    return classes.flatMap((owner) =>
      entriesAt(content, "classes", owner, "properties")
        .filter(([, property]) => valueAt(property, ["type"]) === "link")
        .map(([name]) => `${owner}.${name}`),
    );
  if (kind === "classifications") return [...new Set([...names(kind), ...Object.keys(BUILT_IN)])];
  if (kind === "groups") return groupsIn(content);
  return ["list", "relation", "context", "views"].includes(kind) ? names(kind.replace(/s?$/, "s")) : [];
}

export function classAround(content: unknown, path: Path): string | undefined {
  const beside = valueAt(content, [...path.slice(0, -1), "class"]);
  if (typeof beside === "string") return beside;
  return path.includes("classes") ? path[path.indexOf("classes") + 1]?.toString() : undefined;
}

export function lineageOf(content: unknown, name: string): string[] {
  const lineage = new Set([name]);
  for (const each of lineage) lineage.add(String(valueAt(content, ["classes", each, "extends"]) ?? name));
  return [...lineage];
}
