import type { AbapType, Field, FunctionDescription, ScalarType } from "../abap/types.ts";
import { parametersOf } from "../abap/values.ts";
import { escapeXml, toXmlName, XML_DECLARATION } from "../http/xml.ts";
import { soapActionOf } from "./messages.ts";
import { PLAIN_TYPES, RFC_NAMESPACE } from "./read-wsdl.ts";

const NAMESPACES = [
  'xmlns="http://schemas.xmlsoap.org/wsdl/"',
  'xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"',
  'xmlns:xsd="http://www.w3.org/2001/XMLSchema"',
  `xmlns:rfc="${RFC_NAMESPACE}" targetNamespace="${RFC_NAMESPACE}"`,
].join(" ");

/** The WSDL of one function, which is served at `address`. */
export function writeWsdl(description: FunctionDescription, address: string): string {
  const name = toXmlName(description.name);
  const { exceptions } = description;
  const parameters = (side: "request" | "reply"): string =>
    complex(
      "all",
      parametersOf(description, side).map((each) => member(each, each.optional)),
    );
  const messages = [
    { use: "input", element: name, type: parameters("request") },
    { use: "output", element: `${name}.Response`, type: parameters("reply") },
    ...(exceptions.length > 0 ? [{ use: "fault", element: `${name}.Exception`, type: exceptionType(exceptions) }] : []),
  ];
  const each = (write: (message: (typeof messages)[number]) => string): string => messages.map(write).join("");
  const opening = (use: string): string => (use === "fault" ? 'fault name="exception"' : use);
  return [
    XML_DECLARATION,
    `<definitions ${NAMESPACES}><types><xsd:schema targetNamespace="${RFC_NAMESPACE}">`,
    each(({ element, type }) => `<xsd:element name="${element}">${type}</xsd:element>`),
    "</xsd:schema></types>",
    each(({ use, element }) => `<message name="${use}"><part name="parameters" element="rfc:${element}"/></message>`),
    `<portType name="${name}PortType"><operation name="${name}">`,
    each(({ use }) => `<${opening(use)} message="rfc:${use}"/>`),
    `</operation></portType><binding name="${name}Binding" type="rfc:${name}PortType">`,
    '<soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>',
    `<operation name="${name}"><soap:operation soapAction="${escapeXml(soapActionOf(description))}"/>`,
    each(({ use }) => `<${opening(use)}><soap:${use === "fault" ? opening(use) : "body"} use="literal"/></${use}>`),
    `</operation></binding><service name="${name}Service"><port name="${name}PortType" binding="rfc:${name}Binding">`,
    `<soap:address location="${escapeXml(address)}"/></port></service></definitions>`,
  ].join("\n");
}

function exceptionType(keys: string[]): string {
  const names = restriction(
    "string",
    keys.map((key) => ["enumeration", key]),
  );
  const texts = (...fields: string[]): AbapType => ({
    kind: "structure",
    name: "",
    fields: fields.map((name) => ({ name, type: { kind: "string" } })),
  });
  return complex("sequence", [
    `<xsd:element name="Name">${names}</xsd:element>`,
    member({ name: "Message", type: texts("ID", "Number", "Text") }, true),
    member({ name: "Attributes", type: texts("V1", "V2", "V3", "V4") }, true),
  ]);
}

function complex(group: "all" | "sequence", members: string[]): string {
  return `<xsd:complexType><xsd:${group}>${members.join("")}</xsd:${group}></xsd:complexType>`;
}

function member({ name, type }: Field, isOptional: boolean, more = ""): string {
  const start = `<xsd:element name="${toXmlName(name)}"${isOptional ? ' minOccurs="0"' : ""}${more}`;
  const inner = innerType(type);
  if (inner === undefined) return `${start} type="xsd:${PLAIN_TYPES[type.kind as keyof typeof PLAIN_TYPES]}"/>`;
  return `${start}>${inner}</xsd:element>`;
}

function innerType(type: AbapType): string | undefined {
  if (type.kind === "structure")
    return complex(
      "sequence",
      type.fields.map((field) => member(field, true)),
    );
  if (type.kind !== "table") return restrictedType(type);
  return complex("sequence", [member({ name: "item", type: type.row }, true, ' maxOccurs="unbounded"')]);
}

function restrictedType(type: ScalarType): string | undefined {
  const facets = (base: string, values: Record<string, string | number>): string =>
    restriction(base, Object.entries(values));
  switch (type.kind) {
    case "char":
      return facets("string", { maxLength: type.length });
    case "numc":
      return facets("string", { maxLength: type.length, pattern: "\\d*" });
    case "date":
      return facets("string", { maxLength: 10, pattern: "....-..-.." });
    case "time":
      return facets("string", { maxLength: 8, pattern: "..:..:.." });
    case "bytes":
      return facets("base64Binary", { maxLength: type.length });
    case "packed":
      return facets("decimal", { totalDigits: type.length, fractionDigits: type.decimals });
    case "decfloat16":
      return facets("decimal", {});
    default:
      return undefined;
  }
}

function restriction(base: string, facets: [string, string | number][]): string {
  const written = facets.map(([facet, value]) => `<xsd:${facet} value="${escapeXml(String(value))}"/>`).join("");
  return `<xsd:simpleType><xsd:restriction base="xsd:${base}">${written}</xsd:restriction></xsd:simpleType>`;
}
