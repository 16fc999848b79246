import type { Path } from "../base/schema-issues.ts";
import { labelFromName } from "../base/words.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { fillExpression } from "../expression/tokens.ts";
import { checkExpression } from "./check-expression.ts";
import { propertyInFamily } from "./compile-selector.ts";
import { ANY_CLASS, type ClassDefinition, type PropertyDefinition, RANGE_TYPES } from "./definition.ts";
import { type FilterDefinition, type FilterInput, INPUT_NAMES } from "./finding.ts";
import type { FilterSource, InputSource } from "./finding-schema.ts";
import type { Model } from "./model.ts";
import type { ModelSource } from "./source-schema.ts";

/** The class with the filters of the nearest ancestor that has any. */
export function withFilters(
  file: YamlFile,
  source: ModelSource,
  model: Model,
  definition: ClassDefinition,
): ClassDefinition {
  const owner = definition.lineage.find((name) => source.classes[name]?.filters) ?? "";
  const filters = Object.entries(source.classes[owner]?.filters ?? {}).map(([name, filter]) =>
    compileFilter(file, model, ["classes", owner, "filters", name], name, filter),
  );
  return filters.length > 0 ? { ...definition, filters } : definition;
}

function compileFilter(file: YamlFile, model: Model, path: Path, name: string, source: FilterSource): FilterDefinition {
  const { label = labelFromName(name), of, when, any, inputs = { Text: { properties: [] } } } = source;
  if (when) file.check([...path, "when"], () => checkExpression(model, ANY_CLASS, when));
  const entries = Array.isArray(inputs)
    ? inputs.map((each) => [each, null] as const)
    : Object.entries<InputSource | null>(inputs);
  const compiled = entries.map(([each, input]) => {
    const given = { properties: of === "properties" ? [] : [each], ...input };
    if (of === "properties" && given.properties.length > 0)
      file.fault([...path, "inputs", each], 'A property has no properties. Use "compare" on Item.Name or Item.Value.');
    return compileInput(file, model, [...path, "inputs", each], each, given);
  });
  return { name, label, of, when, any, inputs: compiled };
}

function compileInput(file: YamlFile, model: Model, path: Path, name: string, source: InputSource): FilterInput {
  const { properties = [], compare } = source;
  const [first] = properties.map((each) => file.check(path, () => propertyInFamily(model, ANY_CLASS, each)));
  const as = source.as ?? (compare || properties.length > 1 ? "text" : kindFor(first));
  if (compare) {
    const filled = (): string => fillExpression(compare, [properties[0] ?? "", "{1}"]);
    file.check([...path, "compare"], () => checkExpression(model, ANY_CLASS, filled(), INPUT_NAMES));
  }
  if (as === "range" && (compare || !first || !RANGE_TYPES.includes(first.type)))
    file.fault(path, 'A range needs a number or a date, and takes no "compare".');
  if (as === "choice" && !first) file.fault(path, "A choice needs a property to take its values from.");
  if (as === "flag" && !compare && first?.type !== "boolean") file.fault(path, 'A flag needs a boolean, or "compare".');
  return {
    name,
    label: source.label ?? (first?.name === name ? first.label : labelFromName(name)),
    as,
    properties,
    compare,
  };
}

function kindFor(property: PropertyDefinition | undefined): FilterInput["as"] {
  if (property?.list) return "choice";
  if (property?.type === "boolean") return "flag";
  return property?.type === "date" || property?.type === "datetime" ? "range" : "text";
}
