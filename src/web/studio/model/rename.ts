import type { ModelState } from "../../../api/studio.ts";
import { CLASS_SETTINGS, classAround, KIND_SETTINGS, lineageOf, PROPERTY_SETTINGS } from "./hints.ts";
import { withMigration } from "./migrations.ts";
import { entriesAt } from "./schema.ts";
import { type Path, readYaml, renameIn, setIn } from "./yaml-text.ts";

/** By section: the settings that name its entries. */
const NAMED_IN: Record<string, string[]> = {
  classes: [...CLASS_SETTINGS, ...KIND_SETTINGS],
  classifications: [...KIND_SETTINGS, "classifications"],
  relations: ["relation", "class"],
  lists: ["list"],
  views: ["views"],
  contexts: ["context"],
};

/**
 * Renames an entry, and the places that surely mean it. Expressions are left, and show as faults. A class or a property
 * that is released gets the migration that carries its data over.
 */
export function renameEverywhere(text: string, path: Path, name: string, file: ModelState): string {
  const content = readYaml(text);
  const [section, owner, , property] = path.map(String);
  const isProperty = section === "classes" && path.length === 4 && path[2] === "properties";
  if (path.length !== 2 && !isProperty) return renameIn(text, path, name);

  let result = text;
  for (const [at, value] of textsIn(content)) {
    const next = isProperty
      ? withProperty(content, at, value, { owner: owner ?? "", from: property ?? "", to: name })
      : withEntry(at, value, { owner: section ?? "", from: owner ?? "", to: name });
    if (next !== value && at[0] !== "migrations") result = setIn(result, at, next);
  }
  if (isProperty) {
    for (const at of conditionsIn(content))
      if (lineageOf(content, classAround(content, at) ?? "").includes(owner ?? ""))
        result = renameIn(result, [...at, property ?? ""], name);
    // A subclass that declares it again means the same property.
    for (const [each] of entriesAt(content, "classes"))
      if (lineageOf(content, each).includes(owner ?? ""))
        result = renameIn(result, ["classes", each, "properties", property ?? ""], name);
  } else {
    result = renameIn(result, path, name);
    if (section === "classes" || section === "classifications")
      for (const [context] of entriesAt(content, "contexts"))
        result = renameIn(result, ["contexts", context, "classes", owner ?? ""], name);
  }
  return section === "classes" ? withMigration(result, path, name, file) : result;
}

interface Renaming {
  owner: string;
  from: string;
  to: string;
}

function textsIn(value: unknown, path: Path = []): [Path, string][] {
  if (typeof value === "string") return [[path, value]];
  return childrenOf(value).flatMap(([key, each]) => textsIn(each, [...path, key]));
}

/** The places of each `where`, whose keys are properties. */
function conditionsIn(value: unknown, path: Path = []): Path[] {
  if (path.at(-1) === "where") return [path];
  return childrenOf(value).flatMap(([key, each]) => conditionsIn(each, [...path, key]));
}

function childrenOf(value: unknown): [string | number, unknown][] {
  return Array.isArray(value) ? [...value.entries()] : entriesAt(value);
}

const settingOf = (at: Path): string => at.findLast((key) => typeof key === "string") ?? "";

function withEntry(at: Path, value: string, { owner: section, from, to }: Renaming): string {
  const setting = settingOf(at);
  if (section === "classes" && setting === "link" && value.startsWith(`${from}.`)) return to + value.slice(from.length);
  const isOwnChoice = setting === "list" && at.at(-1) !== "list";
  return value === from && NAMED_IN[section]?.includes(setting) && !isOwnChoice ? to : value;
}

function withProperty(content: unknown, at: Path, value: string, { owner, from, to }: Renaming): string {
  const hasIt = (name: string | undefined): boolean => lineageOf(content, name ?? "").includes(owner);
  const setting = settingOf(at);
  if (setting === "link") {
    const [className, property] = value.split(".");
    return hasIt(className) && property === from ? `${className}.${to}` : value;
  }
  // A filter and a dynamic list name the properties of other objects.
  if (at.includes("filters") || at.includes("dependsOn")) return value;
  if (!hasIt(classAround(content, typeof at.at(-1) === "number" ? at.slice(0, -1) : at))) return value;
  if (value === from && (PROPERTY_SETTINGS.includes(setting) || at.at(-2) === "work")) return to;
  return value.replaceAll(`{${from}}`, `{${to}}`);
}
