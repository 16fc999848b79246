import type { Path } from "../base/schema-issues.ts";
import { unknownName } from "../base/suggest.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { compileQueries } from "./compile-queries.ts";
import { compileSelector, propertyInFamily } from "./compile-selector.ts";
import type { Model } from "./model.ts";
import type { ClassScope, ContextDefinition, RightsRule, Selector } from "./publishing.ts";
import type { SelectorSource } from "./schema-parts.ts";
import type { ModelSource } from "./source-schema.ts";
import { dependantsOf, ownerLink, structuralProperties } from "./structure.ts";

export function compileContexts(file: YamlFile, source: ModelSource, model: Model): ContextDefinition[] {
  return Object.entries(source.contexts).map(([name, context]) => {
    const { groups = [], users, label, application, views, classes, queries } = context;
    const path = ["contexts", name];
    const selectors = (setting: string, list: SelectorSource[] | undefined): Selector[] | undefined =>
      list?.map((each, index) => compileSelector(file, model, [...path, setting, index], each));
    for (const view of views ?? []) file.check([...path, "views"], () => model.view(view));
    for (const taken of Object.keys(queries ?? {}).filter((each) => Object.hasOwn(source.queries ?? {}, each)))
      file.fault([...path, "queries", taken], `The model has a query ${taken} already. Rename one.`);
    return {
      name,
      groups,
      users,
      label,
      application,
      views,
      classes: classes && compileScopes(file, source, model, [...path, "classes"], classes),
      infrastructure: selectors("infrastructure", context.infrastructure),
      queries: compileQueries(file, model, [...path, "queries"], queries),
      branches: selectors("branches", context.branches),
    };
  });
}

function compileScopes(
  file: YamlFile,
  source: ModelSource,
  model: Model,
  path: Path,
  scopes: Record<string, ClassScope | null>,
): Record<string, ClassScope> {
  const entries = Object.entries(scopes).map(([className, given]): [string, ClassScope] => {
    const scope = given ?? {};
    const place = [...path, className];
    file.check(place, () => model.family(className));
    checkProperties(file, model, [...place, "properties"], className, scope.properties);
    checkProperties(file, model, [...place, "write"], className, Array.isArray(scope.write) ? scope.write : []);
    for (const child of scope.children ?? []) file.check([...place, "children"], () => model.family(child));
    const known = Object.keys(source.classifications);
    for (const name of scope.classifications?.filter((each) => !known.includes(each)) ?? []) {
      file.fault([...place, "classifications"], unknownName("classification of your own", name, known));
    }
    if (model.findClass(className)) checkReach(file, model, place, className, scope, Object.keys(scopes));
    return [className, scope];
  });
  return Object.fromEntries(entries);
}

/** Faults for a scope that promises what its users could never get. */
function checkReach(
  file: YamlFile,
  model: Model,
  path: Path,
  className: string,
  { write, properties }: ClassScope,
  listed: string[],
): void {
  const published = properties && [...properties, ...structuralProperties(model, className)];
  const isMissing = (name: string): boolean =>
    published?.includes(name) === false && !model.findProperty(className, name)?.classification;
  for (const name of Array.isArray(write) ? write.filter(isMissing) : [])
    file.fault([...path, "write"], `${name} is not among the "properties". Add it there.`);
  const owner = model.findProperty(className, ownerLink(model, className) ?? "")?.target;
  if (owner && !model.family(owner).some((each) => listed.some((kind) => model.isA(each, kind)))) {
    file.fault(path, `A ${className} is published only with its ${owner}. List that class too.`);
  }
}

export function compileRights(file: YamlFile, source: ModelSource, model: Model): RightsRule[] | undefined {
  return source.rights?.map(({ groups, users, properties, right, ...selector }, index) => {
    const path = ["rights", index];
    const compiled = compileSelector(file, model, path, selector);
    checkProperties(file, model, [...path, "properties"], selector.class, properties);
    const family = file.check(path, () => model.family(selector.class)) ?? [];
    const structural = new Set(family.flatMap((className) => structuralProperties(model, className)));
    for (const name of properties?.filter((each) => right === "none" && structural.has(each)) ?? []) {
      file.fault([...path, "properties"], `Devices need ${name} to place or work the object. Give it the right read.`);
    }
    for (const name of right === "none" ? (properties ?? []) : []) {
      const dependant = family
        .flatMap((each) => dependantsOf(model, each, name))
        .find((each) => !properties?.includes(each));
      if (dependant)
        file.fault([...path, "properties"], `${dependant} would give ${name} away. Withhold both, or neither.`);
    }
    return { ...compiled, right, groups, users, properties };
  });
}

function checkProperties(file: YamlFile, model: Model, path: Path, className: string, names: string[] = []): void {
  for (const name of names) {
    const whole = file.check(path, () => propertyInFamily(model, className, name))?.part?.of;
    if (whole) file.fault(path, `${name} is part of ${whole}. Name that.`);
  }
}
