import { Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { ValueError } from "../abap/value-error.ts";
import { child, childrenNamed, parseXml, type XmlElement } from "../http/xml.ts";

export type ODataVersion = 2 | 4;

export interface EdmProperty {
  name: string;
  /** Such as `Edm.String`. A v2 `Edm.DateTime` that SAP marks as a date is `Edm.Date`. */
  type: string;
  /** For a link or a complex value. */
  structure: EdmStructure | undefined;
  /** For an enumeration. */
  members: string[] | undefined;
  isList: boolean;
  isNullable: boolean;
  maxLength: number | undefined;
  precision: number | undefined;
  scale: number | undefined;
}

/** An entity type, a complex type, or the parameters of an operation. */
export interface EdmStructure {
  name: string;
  keys: string[];
  properties: Map<string, EdmProperty>;
}

export interface EdmOperation {
  name: string;
  /** As it stands in an address. */
  path: string;
  method: "GET" | "POST";
  boundTo: EdmProperty | undefined;
  parameters: EdmStructure;
  returns: EdmProperty | undefined;
}

export interface ODataMetadata {
  version: ODataVersion;
  sets: Map<string, EdmStructure>;
  operations: EdmOperation[];
}

export function entityType({ sets }: ODataMetadata, set: string): EdmStructure {
  const type = sets.get(set);
  if (!type) throw new ValueError(unknownName("entity set", set, sets.keys()));
  return type;
}

export function ownProperty({ properties }: EdmStructure, name: string): EdmProperty {
  const property = properties.get(name);
  if (!property) throw new ValueError(unknownName("property", name, properties.keys()));
  return property;
}

/** Follows a path such as `to_Partner/Name`. */
export function propertyAt(type: EdmStructure, path: string): EdmProperty {
  const [name = "", ...rest] = path.split("/");
  const property = ownProperty(type, name);
  if (rest.length === 0) return property;
  if (!property.structure) throw new ValueError(`${name} has no properties of its own.`);
  return propertyAt(property.structure, rest.join("/"));
}

/** Reads a service's `$metadata`. */
export function readMetadata(text: string): ODataMetadata {
  const root = parseXml(text);
  const schemas = childrenNamed(child(root, "DataServices"), "Schema");
  if (schemas.length === 0) throw new Problem("invalid_file", "This is no OData metadata: it has no schema.");
  const types = new Types(schemas);
  const contained = schemas.flatMap((each) => childrenNamed(each, "EntityContainer")).flatMap((each) => each.children);
  const sets = contained.flatMap(({ name, attributes: { Name = "", EntityType } }) => {
    const type = name === "EntitySet" ? types.structure(EntityType) : undefined;
    return type ? [[Name, type] as const] : [];
  });
  const imported = contained.filter(({ name }) => name.endsWith("Import")).map((each) => types.imported(each));
  return {
    version: root.attributes.Version?.startsWith("4") ? 4 : 2,
    sets: new Map(sets),
    operations: [...imported, ...types.bound()],
  };
}

class Types {
  /** By their names with the namespace, and with its alias. */
  readonly #elements = new Map<string | undefined, XmlElement>();
  readonly #structures = new Map<XmlElement, EdmStructure>();

  constructor(private readonly schemas: XmlElement[]) {
    for (const { attributes, children } of schemas) {
      const prefixes = [attributes.Namespace, attributes.Alias].filter(Boolean);
      for (const element of children.filter((each) => !isBound(each))) {
        for (const prefix of prefixes) this.#elements.set(`${prefix}.${element.attributes.Name}`, element);
      }
    }
  }

  structure(name: string | undefined): EdmStructure | undefined {
    const element = this.#elements.get(name);
    if (element?.name !== "EntityType" && element?.name !== "ComplexType") return undefined;
    const known = this.#structures.get(element);
    if (known) return known;
    // Noted before it is filled, since links lead in circles.
    const structure: EdmStructure = { name: element.attributes.Name ?? "", keys: [], properties: new Map() };
    this.#structures.set(element, structure);
    for (const member of this.#withBases(element).flatMap(({ children }) => children)) {
      if (member.name === "Key") structure.keys = member.children.map(({ attributes }) => attributes.Name ?? "");
      if (member.name.endsWith("Property"))
        structure.properties.set(member.attributes.Name ?? "", this.#property(member));
    }
    return structure;
  }

  /** v2 describes a function in its import, and v4 elsewhere. */
  imported(element: XmlElement): EdmOperation {
    const { Name = "", Action, Function: functionName } = element.attributes;
    return this.#operation(this.#elements.get(Action ?? functionName) ?? element, Name, Name);
  }

  bound(): EdmOperation[] {
    return this.schemas.flatMap(({ attributes: { Namespace }, children }) =>
      children.filter(isBound).map((each) => {
        const { Name = "" } = each.attributes;
        return this.#operation(each, Name, `${Namespace}.${Name}`);
      }),
    );
  }

  #operation(element: XmlElement, name: string, path: string): EdmOperation {
    const parameters = childrenNamed(element, "Parameter").map((each) => this.#property(each));
    const boundTo = isBound(element) ? parameters.shift() : undefined;
    const { HttpMethod, ReturnType: Type } = element.attributes;
    const returned = Type === undefined ? child(element, "ReturnType") : { ...element, attributes: { Type } };
    return {
      name,
      path,
      method: element.name === "Action" || HttpMethod === "POST" ? "POST" : "GET",
      boundTo,
      parameters: { name, keys: [], properties: new Map(parameters.map((each) => [each.name, each])) },
      returns: returned && this.#property(returned),
    };
  }

  #withBases(element: XmlElement): XmlElement[] {
    const line = new Set([element]);
    for (const each of line) line.add(this.#elements.get(each.attributes.BaseType) ?? each);
    return [...line].reverse();
  }

  #property({ attributes }: XmlElement): EdmProperty {
    const declared = attributes.Type ?? this.#linkType(attributes);
    const type = /^Collection\((.*)\)$/.exec(declared)?.[1] ?? declared;
    const size = (name: string): number | undefined =>
      /^\d+$/.test(attributes[name] ?? "") ? Number(attributes[name]) : undefined;
    const element = this.#elements.get(type);
    const members = element?.name === "EnumType" ? childrenNamed(element, "Member") : undefined;
    const isDate = type === "Edm.DateTime" && attributes["display-format"] === "Date";
    return {
      name: attributes.Name ?? "",
      type: isDate ? "Edm.Date" : (element?.name === "TypeDefinition" && element.attributes.UnderlyingType) || type,
      structure: this.structure(type),
      members: members?.map((member) => member.attributes.Name ?? ""),
      isList: type !== declared,
      isNullable: attributes.Nullable !== "false",
      maxLength: size("MaxLength"),
      precision: size("Precision"),
      scale: size("Scale"),
    };
  }

  /** A v2 link names an association, and one of its ends. */
  #linkType({ Relationship, ToRole }: XmlElement["attributes"]): string {
    const end = childrenNamed(this.#elements.get(Relationship), "End").find((each) => each.attributes.Role === ToRole);
    const { Type = "", Multiplicity } = end?.attributes ?? {};
    return Multiplicity === "*" ? `Collection(${Type})` : Type;
  }
}

function isBound({ attributes }: XmlElement): boolean {
  return attributes.IsBound === "true";
}
