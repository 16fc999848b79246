import { attempt, Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { type Fault, FileFaults } from "../../base/yaml-file.ts";
import { isTimeZone } from "../../model/calendar.ts";
import { ANY_CLASS, type ClassDefinition, FROM, type PropertyDefinition, TO } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { holdsValue, isCompanion } from "../../model/parts.ts";
import type { Spelling } from "../table/cells.ts";
import { DATE_ORDERS } from "../table/dates.ts";
import { compilePath, named, plainDepth } from "./path.ts";
import type { Element } from "./tree.ts";

/** Something that is read from, or written as, the elements of a name. */
interface Source {
  name: string;
  select(element: Element): Element[];
}

export interface PropertyMap extends Source {
  property: PropertyDefinition;
  constant?: string | undefined;
  validates?: boolean;
}

export interface ReferenceMap extends Source {
  property: PropertyDefinition;
  target: ClassMap;
  usesHierarchy: boolean;
}

export interface RelationMap extends Source {
  class: string;
  target: ClassMap;
  usesHierarchy: boolean;
  /** The end at which the mapped object stands, and the target's. */
  ends: [near: string, far: string];
  properties: PropertyMap[];
}

interface TraitsMap {
  select: Source["select"];
  name: Source["select"];
  value: Source["select"];
}

export interface ClassMap extends Source {
  class: string;
  /** It carries the object's id. A string property of its name gets that too. */
  guid?: Source & { property: PropertyDefinition | undefined };
  /** An object matches if all identifiers of any one group do. */
  keys: PropertyMap[][];
  /** Those of all groups. */
  identifiers: PropertyMap[];
  properties: PropertyMap[];
  references: ReferenceMap[];
  relations: RelationMap[];
  traits: TraitsMap[];
  children: ClassMap[];
}

export interface XmlMapping {
  envelope: string;
  classes: ClassMap[];
  writesTimestamps: boolean;
  /** Its classes choose their elements by paths, so the file may hold others. */
  isSelective: boolean;
  /** For each class, the depth below the root at which its path can be tried on one element at a time. */
  depths: number[];
  /** An entry may then read from inside a nested object. */
  hasPaths: boolean;
  spelling: Spelling;
}

const SECTIONS = ["Identifier", "Identifiers", "Property", "Reference", "Relation", "Object", "Traits"];

/** One direction of a `<UbikXMLMap>`, checked against a model. Throws all of its faults with their lines. */
export function compileXmlMapping(
  file: string,
  root: Element,
  direction: "Import" | "Export",
  model: Model,
): XmlMapping {
  const section = root.name === "UbikXMLMap" ? root.children.find(({ name }) => name === direction) : undefined;
  if (!section)
    throw new FileFaults(file, [{ line: root.line, message: `Expected <UbikXMLMap> with an <${direction}> in it.` }]);
  const compiler = new Compiler(model, direction);
  const mapping = compiler.check(section, () => compiler.compile(section));
  if (mapping && compiler.faults.length === 0) return mapping;
  throw new FileFaults(
    file,
    compiler.faults.sort((a, b) => a.line - b.line),
  );
}

class Compiler {
  readonly faults: Fault[] = [];
  readonly #classes = new Map<string, ClassMap>();

  constructor(
    private readonly model: Model,
    private readonly direction: string,
  ) {}

  check<T>({ line }: Element, work: () => T): T | undefined {
    const result = attempt(work);
    if (!(result instanceof Problem)) return result;
    this.faults.push({ line, message: result.message });
    return undefined;
  }

  compile(section: Element): XmlMapping | undefined {
    allow(
      section,
      "EvaluateReferences",
      "EvaluateRelations",
      "DataEnvelope",
      "EvaluateUTS",
      "dateOrder",
      "decimal",
      "timeZone",
    );
    const maps = section.children.map((element) => this.check(element, () => this.#declare(element)));
    if (this.faults.length > 0) return undefined;
    for (const [index, map] of maps.entries()) if (map) this.#fill(map, section.children[index] ?? section, section);
    return {
      envelope: setting(section, "DataEnvelope") ?? "UbikXMLData",
      classes: [...this.#classes.values()],
      writesTimestamps: flag(section, "EvaluateUTS", false),
      isSelective: section.children.some(({ attributes }) => attributes.has("Path")),
      depths: section.children.map((element) => plainDepth(setting(element, "Path") ?? element.name)),
      hasPaths: hasPaths(section),
      spelling: spellingOf(section),
    };
  }

  #declare(element: Element): ClassMap {
    const { name } = element;
    allow(element, "MetaClass", "Path");
    if (this.#classes.has(name)) refuse(`<${name}> is mapped twice.`);
    const definition = this.#class(required(element, "MetaClass"));
    const map = emptyMap({ name, select: compilePath(setting(element, "Path") ?? name) }, definition.name);
    this.#classes.set(name, map);
    return map;
  }

  #fill(map: ClassMap, element: Element, section: Element): void {
    const entries = <T>(names: string[], compile: (entry: Element) => T): T[] =>
      element.children
        .filter(({ name }) => names.includes(name))
        .flatMap(({ children }) => children)
        .flatMap((entry) => this.check(entry, () => compile(entry)) ?? []);
    for (const { name, line } of element.children.filter((each) => !SECTIONS.includes(each.name)))
      this.faults.push({ line, message: unknownName("section", name, SECTIONS) });

    const faults = this.faults.length;
    map.keys = groupKeys(entries(["Identifier", "Identifiers"], (entry) => this.#identifier(map, entry)).flat());
    map.identifiers = map.keys.flat();
    if (this.direction === "Import" && map.keys.length === 0 && !map.guid && this.faults.length === faults)
      this.faults.push({
        line: element.line,
        message: `<${map.name}> needs an <Identifier>, or each import would create its objects anew.`,
      });
    map.properties = entries(["Property"], (entry) => this.#property(map.class, entry));
    if (flag(section, "EvaluateReferences", true))
      map.references = entries(["Reference"], (entry) => this.#reference(map, entry));
    if (flag(section, "EvaluateRelations", true))
      map.relations = entries(["Relation"], (entry) => this.#relation(map, entry));
    map.children = entries(["Object"], ({ name }) => this.#map(name));
    map.traits = element.children
      .filter(({ name }) => name === "Traits")
      .flatMap((entry) => this.check(entry, () => traitsOf(entry)) ?? []);
  }

  #identifier(map: ClassMap, entry: Element): { key: PropertyMap; isOr: boolean }[] {
    allow(entry, "LogicalAND", "UsesGuid", "Path");
    if (!flag(entry, "UsesGuid", false))
      return [
        { key: { ...sourceOf(entry), property: this.#part(map.class, entry) }, isOr: !flag(entry, "LogicalAND", true) },
      ];
    const property = this.model.findProperty(map.class, entry.text);
    map.guid = { ...sourceOf(entry), property: property?.type === "string" ? property : undefined };
    return [];
  }

  #property(className: string, entry: Element): PropertyMap {
    allow(entry, "Value", "Index", "Validate", "Path");
    const property = this.#part(className, entry);
    return {
      ...sourceOf(entry),
      property,
      constant: entry.attributes.get("Value"),
      validates: flag(entry, "Validate", true),
    };
  }

  /** `Index` counts an indexed property's values, a text's translations, or a range from its minimum. */
  #part(className: string, entry: Element): PropertyDefinition {
    const whole = this.model.property(className, entry.text);
    const index = Number(setting(entry, "Index") ?? -1);
    if (index === -1)
      return holdsValue(whole) ? whole : refuse(`${whole.name} has several values. Choose one with Index.`);
    const parts = this.model.partsOf(className, whole.name).filter((part) => !isCompanion(part));
    const found = (whole.range === "minNormMax" ? parts.toSpliced(1, 0, whole) : parts)[index];
    return (
      found ??
      refuse(
        parts.length > 0
          ? `${whole.name} has no value with the Index ${setting(entry, "Index")}.`
          : `${whole.name} is not indexed.`,
      )
    );
  }

  #reference(map: ClassMap, entry: Element): ReferenceMap {
    allow(entry, "TargetType", "UseHierarchy", "UsesGuid", "Path");
    const [property, target] = [this.model.property(map.class, entry.text), this.#map(required(entry, "TargetType"))];
    if (property.target === undefined)
      refuse(`${property.name} is a ${property.type}, not a link. Move it to <Property>.`);
    if (!this.#overlap(target.class, property.target))
      refuse(`${property.name} points to a ${property.target}, not a ${target.class}.`);
    return { ...sourceOf(entry), property, target, usesHierarchy: flag(entry, "UseHierarchy", false) };
  }

  /** Where either way round would fit, a parent is the relation's FROM, and otherwise the mapped object is. */
  #relation(map: ClassMap, entry: Element): RelationMap {
    allow(entry, "TargetType", "UseHierarchy", "UsesGuid", "Name", "Path");
    const { name, relation } = this.#class(required(entry, "Name"));
    if (!relation) refuse(`${name} is a class, not a relation.`);
    const usesHierarchy = flag(entry, "UseHierarchy", false);
    const target =
      this.direction === "Export" && flag(entry, "UsesGuid", false)
        ? anyByGuid()
        : this.#map(required(entry, "TargetType"));
    const fits = (className: string, end: string): boolean =>
      this.#overlap(className, this.model.property(name, end).target ?? "");
    const ways: RelationMap["ends"][] = [
      [FROM, TO],
      [TO, FROM],
    ];
    const ends = (usesHierarchy ? ways.toReversed() : ways).find(
      ([near, far]) => fits(map.class, near) && fits(target.class, far),
    );
    if (!ends) refuse(`${name} does not join a ${map.class} and a ${target.class}.`);
    const properties = entry.children
      .flatMap(({ children }) => children)
      .flatMap((each) => this.check(each, () => this.#property(name, each)) ?? []);
    return { ...sourceOf(entry), class: name, target, usesHierarchy, ends, properties };
  }

  #overlap(a: string, b: string): boolean {
    return this.model.family(a).some((name) => this.model.isA(name, b));
  }

  #map(name: string): ClassMap {
    return (
      this.#classes.get(name) ??
      refuse(unknownName(`class mapping in <${this.direction}> named`, name, this.#classes.keys()))
    );
  }

  #class(name: string): ClassDefinition {
    const uid = /^UID:\s*\{?(.*?)\}?$/i.exec(name)?.[1]?.toLowerCase();
    if (uid === undefined) return this.model.class(name);
    return (
      this.model.definition.classes.find((each) => each.uid?.toLowerCase() === uid) ??
      refuse(`No class has "uid: ${uid}". Add that to its class in the model.`)
    );
  }
}

/** LogicalAND="0" parts an identifier from the next. On the last one it can only mean the one before. */
function groupKeys(identifiers: { key: PropertyMap; isOr: boolean }[]): PropertyMap[][] {
  const groups: PropertyMap[][] = [];
  for (const [index, { key, isOr }] of identifiers.entries()) {
    const starts = index === 0 || identifiers[index - 1]?.isOr || (isOr && index === identifiers.length - 1);
    if (starts) groups.push([]);
    groups.at(-1)?.push(key);
  }
  return groups;
}

function emptyMap(source: Source, className: string): ClassMap {
  return {
    ...source,
    class: className,
    keys: [],
    identifiers: [],
    properties: [],
    references: [],
    relations: [],
    traits: [],
    children: [],
  };
}

function hasPaths({ attributes, children }: Element): boolean {
  return attributes.has("Path") || children.some(hasPaths);
}

function anyByGuid(): ClassMap {
  const source = { name: "UID", select: named("UID") };
  return { ...emptyMap(source, ANY_CLASS), guid: { ...source, property: undefined } };
}

function traitsOf(entry: Element): TraitsMap {
  allow(entry, "Path", "Name", "Value");
  return {
    select: compilePath(required(entry, "Path")),
    name: compilePath(required(entry, "Name")),
    value: compilePath(required(entry, "Value")),
  };
}

function sourceOf(entry: Element): Source {
  const path = setting(entry, "Path");
  return { name: entry.name, select: path === undefined ? named(entry.name) : compilePath(path) };
}

function spellingOf(section: Element): Spelling {
  const oneOf = <T extends string>(name: string, choices: readonly T[]): T | undefined => {
    const given = setting(section, name);
    return given === undefined
      ? undefined
      : (choices.find((each) => each === given) ?? refuse(`${name} is "${choices.join('" or "')}".`));
  };
  const timeZone = setting(section, "timeZone") ?? "UTC";
  if (!isTimeZone(timeZone)) refuse('timeZone takes a name such as "Europe/Oslo".');
  return { dateOrder: oneOf("dateOrder", DATE_ORDERS), decimal: oneOf("decimal", [".", ","]), timeZone };
}

function setting({ attributes }: Element, name: string): string | undefined {
  return attributes.get(name)?.trim() || undefined;
}

function required(element: Element, name: string): string {
  return setting(element, name) ?? refuse(`<${element.name}> needs the attribute ${name}.`);
}

function flag(element: Element, name: string, fallback: boolean): boolean {
  const given = setting(element, name);
  if (given !== undefined && !/^(0|1|true|false)$/i.test(given)) refuse(`${name} is 0 or 1, not "${given}".`);
  return given === undefined ? fallback : /1|t/i.test(given);
}

function allow({ name, attributes }: Element, ...known: string[]): void {
  for (const each of attributes.keys())
    if (!known.includes(each)) refuse(unknownName(`<${name}> attribute`, each, known));
}

function refuse(message: string): never {
  throw new Problem("invalid_file", message);
}
