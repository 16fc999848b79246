import { Problem } from "../../base/problem.ts";
import { localName } from "../../base/xml.ts";
import type { AbapType, Field, FunctionDescription, Parameter, ScalarType } from "../abap/types.ts";
import { child, childrenNamed, childText, fromXmlName, parseXml, type XmlElement } from "../http/xml.ts";

export const RFC_NAMESPACE = "urn:sap-com:document:sap:rfc:functions";

export const PLAIN_TYPES = {
  int1: "unsignedByte",
  int2: "short",
  int4: "int",
  int8: "long",
  float: "double",
  decfloat34: "decimal",
  utclong: "dateTime",
  string: "string",
  xstring: "base64Binary",
  date: "date",
  time: "time",
} as const;

/** A function with what its WSDL says of the call. Without that, the names are those of `/sap/bc/soap/rfc`. */
export interface SoapFunction extends FunctionDescription {
  soap?: { namespace: string; action: string } | undefined;
}

/** The functions of a WSDL from `/sap/bc/soap/wsdl11`, or from SOAMANAGER for a function module. */
export function readWsdl(text: string): SoapFunction[] {
  const root = parseXml(text);
  const operations = childrenNamed(root, "portType").flatMap((port) => childrenNamed(port, "operation"));
  if (root.name !== "definitions" || operations.length === 0)
    throw unusable("It has no operation. In SOAMANAGER, choose the WSDL that is all in one.");
  const wsdl = new Wsdl(root);
  return operations.map((operation) => wsdl.functionOf(operation));
}

class Wsdl {
  readonly #schemas: XmlElement[];
  readonly #types = new Map<XmlElement, AbapType | "open">();

  constructor(private readonly root: XmlElement) {
    this.#schemas = childrenNamed(child(root, "types"), "schema");
  }

  functionOf(operation: XmlElement): SoapFunction {
    const request = this.#element(child(operation, "input"));
    if (!request) throw unusable(`${operation.attributes.name} takes no element. Only document style is read.`);
    const [given, returned] = [request, this.#element(child(operation, "output"))].map((element) =>
      membersOf(this.#definitionOf(element)).map((member) => ({
        ...this.#field(member),
        optional: member.attributes.minOccurs === "0",
      })),
    ) as [Omit<Parameter, "direction">[], Omit<Parameter, "direction">[]];
    const isIn = (list: Field[], name: string): boolean => list.some((each) => each.name === name);
    const parameters = [
      ...given.map((each): Parameter => {
        const twoWay = each.type.kind === "table" ? "tables" : "changing";
        return { ...each, direction: isIn(returned, each.name) ? twoWay : "import" };
      }),
      ...returned.filter(({ name }) => !isIn(given, name)).map((each): Parameter => ({ ...each, direction: "export" })),
    ];
    const name = fromXmlName(request.attributes.name ?? "");
    const bound = childrenNamed(this.root, "binding").map((each) =>
      named(each, "operation", operation.attributes.name),
    );
    const action = child(bound.find(Boolean), "operation")?.attributes.soapAction ?? "";
    const namespace = this.#schemas.find(({ children }) => children.includes(request))?.attributes.targetNamespace;
    return {
      name,
      parameters,
      exceptions: childrenNamed(operation, "fault").flatMap((fault) => this.#exceptionsOf(fault)),
      soap: { namespace: namespace ?? RFC_NAMESPACE, action },
    };
  }

  #exceptionsOf(fault: XmlElement): string[] {
    const key = membersOf(this.#definitionOf(this.#element(fault))).find((each) => each.attributes.name === "Name");
    const values = childrenNamed(child(this.#definitionOf(key), "restriction"), "enumeration");
    return values.map(({ attributes }) => attributes.value ?? "");
  }

  #element(use: XmlElement | undefined): XmlElement | undefined {
    const message = named(this.root, "message", use?.attributes.message);
    return this.#global("element", child(message, "part")?.attributes.element);
  }

  #global(kind: string, name: string | undefined): XmlElement | undefined {
    return this.#schemas.map((schema) => named(schema, kind, name)).find(Boolean);
  }

  #definitionOf(element: XmlElement | undefined): XmlElement | undefined {
    const find = (kind: string): XmlElement | undefined =>
      child(element, kind) ?? this.#global(kind, element?.attributes.type);
    return find("complexType") ?? find("simpleType");
  }

  #field(element: XmlElement): Field {
    const description = childText(element, "annotation", "documentation");
    const name = fromXmlName(element.attributes.name ?? "");
    return { name, type: this.#typeOf(element), ...(description && { description }) };
  }

  #typeOf(element: XmlElement): AbapType {
    const definition = this.#definitionOf(element);
    if (!definition) return plainType(element.attributes.type ?? "string");
    const known = this.#types.get(definition);
    if (known === "open") throw unusable(`The type ${definition.attributes.name} contains itself.`);
    if (known) return known;
    this.#types.set(definition, "open");
    const type = definition.name === "simpleType" ? restrictedType(definition) : this.#complexType(definition);
    this.#types.set(definition, type);
    return type;
  }

  #complexType(definition: XmlElement): AbapType {
    const name = fromXmlName(definition.attributes.name ?? "");
    const members = membersOf(definition);
    const [row] = members;
    if (row && members.length === 1 && row.attributes.name === "item")
      return { kind: "table", name, row: this.#typeOf(row) };
    return { kind: "structure", name, fields: members.map((member) => this.#field(member)) };
  }
}

function named(parent: XmlElement, kind: string, name: string | undefined): XmlElement | undefined {
  if (name === undefined) return undefined;
  return parent.children.find((each) => each.name === kind && each.attributes.name === localName(name));
}

function membersOf(definition: XmlElement | undefined): XmlElement[] {
  return childrenNamed(child(definition, "all") ?? child(definition, "sequence"), "element");
}

function plainType(name: string): ScalarType {
  const [kind] =
    Object.entries(PLAIN_TYPES).find(([, xsd]) => xsd === localName(name).replace("float", "double")) ?? [];
  if (kind === undefined && !/^(boolean|byte|integer|token|anyURI|unsigned.*)$/.test(localName(name)))
    throw unusable(`It does not define the type ${name}.`);
  return { kind: (kind ?? "string") as keyof typeof PLAIN_TYPES };
}

function restrictedType(definition: XmlElement): ScalarType {
  const restriction = child(definition, "restriction");
  const facet = (name: string): string | undefined => child(restriction, name)?.attributes.value;
  const { kind } = plainType(restriction?.attributes.base ?? "string");
  const length = Number(facet("maxLength") ?? facet("length") ?? facet("totalDigits") ?? 0);
  if (length === 0) return { kind } as ScalarType;
  if (kind === "xstring") return { kind: "bytes", length };
  if (kind === "decfloat34") return { kind: "packed", length, decimals: Number(facet("fractionDigits") ?? 0) };
  if (kind !== "string") return { kind } as ScalarType;

  // A date, a time and NUMC are all texts, which only their patterns tell apart.
  const pattern = (facet("pattern") ?? "").replaceAll("[0-9]", "\\d");
  if (length === 10 && pattern.split("-").length === 3) return { kind: "date" };
  if (length === 8 && pattern.split(":").length === 3) return { kind: "time" };
  return { kind: /^\\d[*+]$/.test(pattern) ? "numc" : "char", length };
}

function unusable(reason: string): Problem {
  return new Problem("invalid_file", `The WSDL cannot be used. ${reason}`);
}
