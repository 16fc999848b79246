import { Problem } from "../base/problem.ts";
import type { Path } from "../base/schema-issues.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { asDeclared } from "./compile-property.ts";
import type { PropertyDefinition, Value } from "./definition.ts";
import type { Model } from "./model.ts";
import { type Selector, THE_USER, THEIR_GROUPS } from "./publishing.ts";
import type { SelectorSource } from "./schema-parts.ts";
import { toValue } from "./values.ts";

export function compileSelector(file: YamlFile, model: Model, path: Path, source: SelectorSource): Selector {
  const { class: className, where } = typeof source === "string" ? { class: source, where: undefined } : source;
  if (!file.check(path, () => model.family(className)) || !where) return { class: className };
  const entries = Object.entries(where).map(([name, given]) => {
    const values = file.check([...path, "where", name], () => {
      const property = propertyInFamily(model, className, name);
      return [given].flat().map((value) => conditionValue(property, value));
    });
    return [name, values ?? []];
  });
  return { class: className, where: Object.fromEntries(entries) };
}

/** A name need only belong to some of the classes. Hotspots come last, since a plant has its own KIND or WIDTH. */
export function propertyInFamily(model: Model, className: string, name: string): PropertyDefinition {
  const rank = (each: string): number => Number(model.has(each, "hotspot"));
  const family = model.family(className).sort((a, b) => rank(a) - rank(b));
  return model.property(family.find((each) => model.findProperty(each, name)) ?? family[0] ?? className, name);
}

function conditionValue(property: PropertyDefinition, value: Value | null): Value | null {
  if (typeof value !== "string" || !value.startsWith("$"))
    return value === null ? null : toValue(property, asDeclared(property, value));
  if (property.type === "string" && (value === THE_USER || value === THEIR_GROUPS)) return value;
  throw new Problem(
    "invalid_file",
    `Only a string can be compared with ${THE_USER} or ${THEIR_GROUPS}, and with no other $ name.`,
  );
}
