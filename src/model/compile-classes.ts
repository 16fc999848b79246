import { own } from "../base/collections.ts";
import { labelFromName } from "../base/words.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { checkClassName, compileProperty } from "./compile-property.ts";
import {
  type ClassDefinition,
  FINISHED_AT,
  FINISHED_BY,
  FROM,
  NOT_APPLICABLE,
  type PropertyDefinition,
  TO,
} from "./definition.ts";
import type { ClassSource, ModelSource, WorkSource } from "./source-schema.ts";

type Properties = Map<string, PropertyDefinition>;

/** Flattens inheritance, and turns each relation into a class with the links FROM and TO. */
export function compileClasses(file: YamlFile, source: ModelSource): ClassDefinition[] {
  return [
    ...Object.keys(source.classes).map((name) => compileClass(file, source, name)),
    ...Object.entries(source.relations).map(([name, relation]) => compileRelation(file, source, name, relation)),
  ];
}

function compileClass(file: YamlFile, source: ModelSource, name: string): ClassDefinition {
  const lineage = lineageOf(file, source, name);
  const properties: Properties = new Map();
  let settings: Partial<ClassSource> = {};
  for (const [ancestor, each] of [...lineage].reverse()) {
    settings = { ...settings, ...each, work: each.work ? { ...settings.work, ...each.work } : settings.work };
    for (const [propertyName, declared] of Object.entries(each.properties)) {
      const path = ["classes", ancestor, "properties", propertyName];
      const inherited = properties.get(propertyName);
      if (inherited && (inherited.type !== declared.type || inherited.target !== declared.target)) {
        file.fault(
          path,
          `${ancestor} inherits ${propertyName} and cannot change its type or target. Use another name.`,
        );
      }
      const property = compileProperty(file, source, path, propertyName, declared);
      properties.set(propertyName, {
        ...inherited,
        ...property,
        label: declared.label ?? (inherited ?? property).label,
      });
    }
  }

  const firstText = [...properties.values()].find(({ type }) => type === "string");
  const work = settings.work && compileWork(file, name, settings.work, properties);
  const self = lineage.get(name);
  return {
    name,
    label: self?.label ?? labelFromName(name),
    icon: settings.icon ?? (work ? (work.role === "package" ? "package" : "task") : "object"),
    lineage: [...lineage.keys()],
    abstract: self?.abstract,
    title: settings.title ?? (firstText ? `{${firstText.name}}` : ""),
    subtitle: settings.subtitle,
    sort: settings.sort ?? [],
    properties: [...properties.values()],
    work,
  };
}

/** The class, then its ancestors. */
function lineageOf(file: YamlFile, source: ModelSource, name: string): Map<string, ClassSource> {
  const lineage = new Map<string, ClassSource>();
  for (let current = name, each = own(source.classes, name); each; each = own(source.classes, current)) {
    lineage.set(current, each);
    const path = ["classes", current, "extends"];
    if (each.extends === undefined || !checkClassName(file, source, path, each.extends)) break;
    if (lineage.has(each.extends)) {
      file.fault(path, `${current} extends itself by way of ${each.extends}. Remove one "extends".`);
      break;
    }
    current = each.extends;
  }
  return lineage;
}

/** Adds the properties that the role needs, unless the class declares them itself. */
function compileWork(file: YamlFile, name: string, work: WorkSource, properties: Properties): ClassDefinition["work"] {
  const provide = (property: PropertyDefinition): void => {
    const declared = properties.get(property.name);
    if (!declared) properties.set(property.name, property);
    else if (declared.type !== property.type) {
      file.fault(
        ["classes", name, "properties", property.name],
        `The role ${work.role} needs ${property.name} to have the type ${property.type}. Rename this property.`,
      );
    }
  };

  if (work.role === undefined) {
    file.fault(["classes", name, "work"], '"role" is missing. Choose from: package, task, information.');
    return undefined;
  }
  if (work.role === "package") {
    const status = work.status ?? "STATUS";
    provide({ name: status, type: "integer", label: "Status", hidden: true });
    provide({ name: FINISHED_BY, type: "string", label: "Finished by", readOnly: true });
    provide({ name: FINISHED_AT, type: "datetime", label: "Finished at", readOnly: true });
    return { role: work.role, status };
  }
  if (work.role === "task") provide({ name: NOT_APPLICABLE, type: "boolean", label: "Not applicable", hidden: true });
  const value = work.value ?? (properties.has("VALUE") ? "VALUE" : undefined);
  return { role: work.role, package: work.package ?? "PACKAGE", value };
}

function compileRelation(
  file: YamlFile,
  source: ModelSource,
  name: string,
  relation: ModelSource["relations"][string],
): ClassDefinition {
  const path = ["relations", name];
  if (Object.hasOwn(source.classes, name)) file.fault(path, `${name} is already a class. Rename the relation.`);
  checkClassName(file, source, [...path, "from"], relation.from);
  checkClassName(file, source, [...path, "to"], relation.to);

  const data = Object.entries(relation.properties).map(([propertyName, declared]) => {
    const place = [...path, "properties", propertyName];
    if (propertyName === FROM || propertyName === TO) file.fault(place, `${propertyName} is built in. Remove it.`);
    return compileProperty(file, source, place, propertyName, declared);
  });
  return {
    name,
    label: relation.label ?? labelFromName(name),
    icon: "object",
    lineage: [name],
    relation: true,
    title: `{${FROM}} → {${TO}}`,
    sort: [],
    properties: [
      { name: FROM, type: "link", label: "From", target: relation.from, required: true },
      { name: TO, type: "link", label: "To", target: relation.to, required: true },
      ...data,
    ],
  };
}
