import { own } from "../base/collections.ts";
import type { Path } from "../base/schema-issues.ts";
import { unknownName } from "../base/suggest.ts";
import { labelFromName } from "../base/words.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import type { ListItem, PropertyDefinition, PropertyType } from "./definition.ts";
import type { ListSource, ModelSource, PropertySource } from "./source-schema.ts";

const TYPES_BY_SETTING = {
  multiline: ["string"],
  scan: ["string"],
  unit: ["integer", "double"],
  target: ["link"],
  list: ["string", "integer", "double"],
} satisfies Partial<Record<keyof PropertySource, PropertyType[]>>;

export function compileProperty(
  file: YamlFile,
  model: ModelSource,
  path: Path,
  name: string,
  source: PropertySource,
): PropertyDefinition {
  for (const [setting, types] of Object.entries<PropertyType[]>(TYPES_BY_SETTING)) {
    if (setting in source && !types.includes(source.type)) {
      file.fault(
        [...path, setting],
        `"${setting}" needs the type ${types.join(" or ")}, but ${name} is a ${source.type}.`,
      );
    }
  }
  if (source.type === "link") {
    if (source.target === undefined) file.fault(path, `The link ${name} needs a class to point to. Add "target".`);
    else checkClassName(file, model, [...path, "target"], source.target);
  }

  const { list, label, ...settings } = source;
  const property: PropertyDefinition = { name, label: label ?? labelFromName(name), ...settings };
  const choices = typeof list === "string" ? own(model.lists, list) : list;
  if (choices) property.list = compileList(file, [...path, "list"], property, choices);
  else if (typeof list === "string") file.fault([...path, "list"], unknownName("list", list, Object.keys(model.lists)));
  return property;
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
