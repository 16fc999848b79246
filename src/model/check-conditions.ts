import type { Path } from "../base/schema-issues.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { checkExpression } from "./check-expression.ts";
import { propertyInFamily } from "./compile-selector.ts";
import { ANY_CLASS, type PropertyDefinition } from "./definition.ts";
import { CONDITIONS, type Dependency } from "./finding.ts";
import type { Model } from "./model.ts";

/** Checks what a property says about when it applies and what it may point to. `inherited` has been checked. */
export function checkConditions(
  file: YamlFile,
  model: Model,
  path: Path,
  className: string,
  property: PropertyDefinition,
  inherited: PropertyDefinition | undefined,
): void {
  const { target = ANY_CLASS, dependsOn = [] } = property;
  for (const setting of [...CONDITIONS, "choiceIf"] as const) {
    const source = property[setting];
    if (source === undefined || source === inherited?.[setting]) continue;
    file.check([...path, setting], () => checkExpression(model, setting === "choiceIf" ? target : className, source));
  }
  if (JSON.stringify(dependsOn) === JSON.stringify(inherited?.dependsOn)) return;
  for (const [index, dependency] of dependsOn.entries())
    checkDependency(file, model, [...path, "dependsOn", index], target, dependency);
}

function checkDependency(file: YamlFile, model: Model, path: Path, target: string, dependency: Dependency): void {
  const { property, of = ANY_CLASS, matches, split } = dependency;
  const deciding = file.check(path, () => propertyInFamily(model, of, property));
  const matching = file.check(path, () => propertyInFamily(model, target, matches));
  if (!deciding || !matching) return;
  if (split && deciding.type !== "string") file.fault(path, `"split" needs ${property} to be a string.`);
  else if (!split && deciding.type !== matching.type)
    file.fault(path, `${property} is a ${deciding.type} and ${matches} a ${matching.type}, so they can never match.`);
}
