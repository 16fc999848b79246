import { own } from "../base/collections.ts";
import type { Path } from "../base/schema-issues.ts";
import { unknownName } from "../base/suggest.ts";
import { labelFromName } from "../base/words.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { BUILT_IN } from "./classifications.ts";
import { checkClassName, compileProperty } from "./compile-property.ts";
import { compileWork } from "./compile-work.ts";
import { type ClassDefinition, FROM, type Icon, type PropertyDefinition, TO } from "./definition.ts";
import { SPOT } from "./hotspot.ts";
import { deriveParts } from "./parts.ts";
import type { PropertySource } from "./property-schema.ts";
import type { ClassSource, ModelSource } from "./source-schema.ts";

/** Flattens inheritance, and turns each relation into a class with the links FROM and TO. */
export function compileClasses(file: YamlFile, source: ModelSource): ClassDefinition[] {
  for (const name of Object.keys(source.classifications)) {
    if ([source.classes, source.relations, BUILT_IN].some((taken) => Object.hasOwn(taken, name))) {
      file.fault(["classifications", name], `The name ${name} is taken. Rename the classification.`);
    }
  }
  return [
    ...Object.keys(source.classes).map((name) => compileClass(file, source, name)),
    ...Object.entries(source.relations).map(([name, relation]) => compileRelation(file, source, name, relation)),
  ];
}

/** The properties of the class at `path`, while they are gathered. */
export class PropertySet extends Map<string, PropertyDefinition> {
  constructor(
    private readonly file: YamlFile,
    private readonly source: ModelSource,
    private readonly path: Path,
  ) {
    super();
  }

  declare(place: Path, declarations: Record<string, PropertySource>, classification?: string): void {
    for (const [name, declared] of Object.entries(declarations)) {
      const path = [...place, "properties", name];
      const inherited = this.get(name);
      if (inherited && (inherited.type !== declared.type || inherited.target !== declared.target)) {
        this.file.fault(
          path,
          `${String(place[1])} inherits ${name} and cannot change its type or target. Use another name.`,
        );
      }
      const property = compileProperty(this.file, this.source, path, name, declared);
      const label = declared.label ?? (inherited ?? property).label;
      this.set(name, { ...inherited, ...property, label, ...(classification && !inherited && { classification }) });
    }
  }

  /** Adds what a role or a classification needs, unless the class declares it itself. */
  provide(needer: string, needed: PropertyDefinition[]): void {
    for (const property of needed) {
      const { name, type } = property;
      if (!this.has(name)) this.set(name, property);
      else if (this.get(name)?.type !== type) {
        this.file.fault(
          [...this.path, "properties", name],
          `${needer} needs ${name} to have the type ${type}. Rename this property.`,
        );
      }
    }
  }

  withParts(): PropertyDefinition[] {
    return [...this.values()].flatMap((property) => {
      const parts = deriveParts(property);
      for (const { name } of parts.filter((part) => this.has(part.name))) {
        this.file.fault(
          [...this.path, "properties", name],
          `${property.name} needs the name ${name} for a part. Rename this property.`,
        );
      }
      return [property, ...parts];
    });
  }
}

function compileClass(file: YamlFile, source: ModelSource, name: string): ClassDefinition {
  const lineage = lineageOf(file, source, name);
  const properties = new PropertySet(file, source, ["classes", name]);
  const classifications = new Set<string>();
  let settings: Partial<ClassSource> = {};
  for (const [ancestor, each] of [...lineage].reverse()) {
    settings = {
      ...settings,
      ...each,
      work: each.work ? { ...settings.work, ...each.work } : settings.work,
      templates: each.templates ? { ...settings.templates, ...each.templates } : settings.templates,
    };
    for (const classification of each.classifications ?? []) {
      classifications.add(classification);
      const declared = own(source.classifications, classification);
      if (declared) properties.declare(["classifications", classification], declared.properties, classification);
      else if (!Object.hasOwn(BUILT_IN, classification)) {
        const known = Object.keys({ ...source.classifications, ...BUILT_IN });
        file.fault(["classes", ancestor, "classifications"], unknownName("classification", classification, known));
      }
    }
    properties.declare(["classes", ancestor], each.properties);
  }
  for (const each of classifications)
    properties.provide(`The classification ${each}`, own<PropertyDefinition[]>(BUILT_IN, each) ?? []);

  const sort = settings.sort ?? [];
  const work = settings.work && compileWork(file, name, settings.work, sort, properties);
  const self = lineage.get(name);
  return {
    name,
    label: self?.label ?? labelFromName(name),
    icon: settings.icon ?? defaultIcon(work, classifications),
    lineage: [...lineage.keys()],
    uid: self?.uid,
    abstract: self?.abstract,
    title: settings.title ?? defaultTitle(properties, classifications),
    subtitle: settings.subtitle,
    sort,
    properties: properties.withParts(),
    work,
    classifications: classifications.size > 0 ? [...classifications] : undefined,
    children: settings.children,
    copy: settings.copy,
    templates: settings.templates,
    deletable: settings.deletable ?? (classifications.has("document") || classifications.has("hotspot") || undefined),
  };
}

function defaultTitle(properties: PropertySet, classifications: Set<string>): string {
  if (classifications.has("document")) return "{NAME}";
  if (classifications.has("hotspot")) return `{${SPOT.name}} · {${SPOT.target}}`;
  const firstText = [...properties.values()].find(({ type }) => type === "string");
  return firstText ? `{${firstText.name}}` : "";
}

function defaultIcon(work: ClassDefinition["work"], classifications: Set<string>): Icon {
  if (work) return work.role === "package" ? "package" : "task";
  if (classifications.has("document")) return "document";
  return classifications.has("faultReport") ? "fault" : "object";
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
  const data = new PropertySet(file, source, path);
  data.declare(path, relation.properties);
  for (const end of [FROM, TO].filter((each) => data.has(each))) {
    file.fault([...path, "properties", end], `${end} is built in. Remove it.`);
  }
  return {
    name,
    label: relation.label ?? labelFromName(name),
    icon: "object",
    lineage: [name],
    uid: relation.uid,
    relation: true,
    title: `{${FROM}} → {${TO}}`,
    sort: [],
    properties: [
      { name: FROM, type: "link", label: "From", target: relation.from, required: true },
      { name: TO, type: "link", label: "To", target: relation.to, required: true },
      ...data.withParts(),
    ],
    deletable: relation.deletable,
  };
}
