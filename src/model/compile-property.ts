import { own } from "../base/collections.ts";
import type { Path } from "../base/schema-issues.ts";
import { unknownName } from "../base/suggest.ts";
import { labelFromName } from "../base/words.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import {
  ANY_CLASS,
  type Bounds,
  type ListItem,
  type PropertyDefinition,
  type PropertyType,
  type Value,
} from "./definition.ts";
import { holdsValue } from "./parts.ts";
import type { ListSource, PropertySource } from "./property-schema.ts";
import type { ModelSource } from "./source-schema.ts";
import { toValue } from "./values.ts";

const TYPES_BY_SETTING = {
  multiline: ["string"],
  scan: ["string"],
  unit: ["integer", "double", "live"],
  target: ["link"],
  choiceIf: ["link"],
  dependsOn: ["link"],
  list: ["string", "integer", "double"],
  options: ["string"],
  limits: ["integer", "double"],
  warn: ["integer", "double", "live"],
  length: ["string"],
  multilingual: ["string"],
  range: ["string", "integer", "double"],
  indexed: ["string", "integer", "double", "boolean", "date", "datetime"],
  source: ["live"],
} satisfies Partial<Record<keyof PropertySource, PropertyType[]>>;

/** Within each of these, a property takes one setting at most. */
const RIVALS: (keyof PropertySource)[][] = [
  ["list", "options", "range", "multilingual"],
  ["indexed", "options", "range", "multilingual"],
];

export function compileProperty(
  file: YamlFile,
  model: ModelSource,
  path: Path,
  name: string,
  source: PropertySource,
): PropertyDefinition {
  checkSettings(file, model, path, name, source);
  const { list, label, indexed, dependsOn, ...settings } = source;
  const property: PropertyDefinition = { name, label: label ?? labelFromName(name), ...settings };
  const choices = typeof list === "string" ? own(model.lists, list) : list;
  if (choices) property.list = compileList(file, [...path, "list"], property, choices);
  else if (typeof list === "string") file.fault([...path, "list"], unknownName("list", list, Object.keys(model.lists)));

  if (dependsOn) property.dependsOn = dependsOn.map((each) => ({ ...each, matches: each.matches ?? each.property }));
  if (typeof indexed === "number") property.indexed = Array.from({ length: indexed }, (_, index) => String(index + 1));
  else if (indexed) property.indexed = indexed.map(String);
  if (property.required && !holdsValue(property))
    file.fault(path, `${name} has several values, and cannot be required.`);
  // Whoever could write a live value's address could read any data point of its server.
  if (source.type === "chart" || source.type === "live") property.readOnly = true;
  if (source.owner === "source") property.readOnly = true;
  for (const setting of ["limits", "warn", "length"] as const) {
    const bounds = source[setting];
    if (bounds) property[setting] = compileBounds(file, [...path, setting], bounds);
  }
  for (const setting of ["default", "initial"] as const) {
    const given = source[setting];
    if (given === undefined) continue;
    property[setting] =
      file.check([...path, setting], () => toValue(property, asDeclared(property, given))) ?? undefined;
  }
  const { min, max } = property.limits ?? {};
  const { initial } = property;
  if (typeof initial === "number" && (initial < Number(min) || initial > Number(max)))
    file.fault([...path, "initial"], `${initial} is outside the limits.`);
  return property;
}

/** The model's reader leaves 0.10 as text in case it is a code, and reads 10 as a number though it may be one. */
export function asDeclared({ type }: PropertyDefinition, value: Value): Value {
  if (type === "string") return String(value);
  const isNumber = (type === "integer" || type === "double") && typeof value === "string" && value.trim() !== "";
  return isNumber && Number.isFinite(Number(value)) ? Number(value) : value;
}

function checkSettings(file: YamlFile, model: ModelSource, path: Path, name: string, source: PropertySource): void {
  const { type, target } = source;
  for (const [setting, types] of Object.entries<PropertyType[]>(TYPES_BY_SETTING)) {
    if (setting in source && !types.includes(type)) {
      file.fault([...path, setting], `"${setting}" needs the type ${types.join(" or ")}, but ${name} is a ${type}.`);
    }
  }
  for (const rivals of RIVALS) {
    const [first, second] = rivals.filter((setting) => setting in source);
    if (second) file.fault([...path, second], `"${first}" and "${second}" do not go together. Remove one.`);
  }
  if (type === "live" && !source.source) file.fault(path, `The live value ${name} needs a server. Add "source".`);
  if (type !== "link" || target === ANY_CLASS) return;
  if (target === undefined) file.fault(path, `The link ${name} needs a class to point to. Add "target".`);
  else if (!Object.hasOwn(model.classifications, target)) checkClassName(file, model, [...path, "target"], target);
}

function compileBounds(file: YamlFile, path: Path, source: Bounds): Bounds {
  const [min, max] = [source.min, source.max].map((bound) => {
    if (typeof bound !== "string" || /^\{[^{}\s]+\}$/.test(bound)) return bound;
    if (bound.trim() === "" || !Number.isFinite(Number(bound)))
      file.fault(path, `"${bound}" is no bound. Write a number or "{PROPERTY}".`);
    return Number(bound);
  });
  if (typeof min === "number" && typeof max === "number" && min > max) file.fault(path, `"min" is above "max".`);
  return { min, max };
}

export function checkClassName(file: YamlFile, model: ModelSource, path: Path, name: string): boolean {
  const known = Object.hasOwn(model.classes, name);
  if (!known) file.fault(path, unknownName("class", name, Object.keys(model.classes)));
  return known;
}

function compileList(file: YamlFile, path: Path, { name, type }: PropertyDefinition, source: ListSource): ListItem[] {
  const items = Array.isArray(source)
    ? source.map((item) => (typeof item === "object" ? item : { value: item, label: String(item) }))
    : Object.entries(source).map(([value, label]) => ({ value, label }));

  const seen = new Set<string | number>();
  return items.map((item) => {
    const value = type === "string" ? String(item.value) : Number(item.value);
    if (Number.isNaN(value) || (type === "integer" && !Number.isInteger(value))) {
      file.fault(path, `The choice "${item.value}" does not fit ${name}, whose type is ${type}. Use the type string.`);
    } else if (seen.has(value)) {
      file.fault(path, `The choice "${value}" stands twice in the list of ${name}. Remove one.`);
    }
    seen.add(value);
    return { value, label: item.label };
  });
}
