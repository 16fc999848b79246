import { localName } from "../../base/xml.ts";
import { child, childrenNamed, childText, fromXmlName, parseXml, type XmlElement } from "../http/xml.ts";
import { decodeIdocText } from "./decode.ts";
import { CONTROL_RECORD, IdocError, requireDepth, requireName } from "./idoc.ts";
import type { IdocFieldSchema } from "./layout.ts";
import { IdocSchema, type IdocSegmentSchema } from "./schema.ts";

/** SAP's largest types have about 400. Types that refer to each other could otherwise multiply without end. */
const MOST_SEGMENTS = 5000;

/** Reads the XSD that WE60 exports, or the WSDL of an IDoc service. */
export function readIdocSchema(input: string | Uint8Array): IdocSchema {
  const root = parseXml(decodeIdocText(input));
  const schemas = root.name === "schema" ? [root] : childrenNamed(child(root, "types"), "schema");
  if (schemas.length === 0) throw new IdocError("This is neither an XSD nor a WSDL.");
  return new SchemaReader(schemas.flatMap(({ children }) => children)).read();
}

class SchemaReader {
  readonly #types = new Map<string | undefined, XmlElement>();
  #segments = 0;

  constructor(private readonly definitions: XmlElement[]) {
    for (const each of definitions) if (each.name.endsWith("Type")) this.#types.set(each.attributes.name, each);
  }

  read(): IdocSchema {
    const root = this.definitions.find((each) => each.name === "element" && this.#member(each, "IDOC"));
    const idoc = this.#member(root, "IDOC");
    if (!root || !idoc) throw new IdocError("This schema describes no IDoc: none of its elements has an IDOC in it.");
    const control = this.#member(idoc, CONTROL_RECORD);
    const fixed = (name: string): string | undefined => this.#member(control, name)?.attributes.fixed || undefined;
    // A WSDL names the IDOC's type MESSAGE.BASIC or MESSAGE.BASIC.EXTENSION.
    const [messageType, namedType] = typeNameOf(idoc).split(".").map(fromXmlName);
    const name = nameOf(root);
    const basicType = fixed("IDOCTYP") ?? namedType ?? name;
    const type = {
      basicType,
      extension: fixed("CIMTYP") ?? (name === basicType ? undefined : name),
      messageType: fixed("MESTYP") ?? (namedType && messageType),
      description: this.#description(root) ?? this.#description(idoc),
    };
    const segments = this.#members(idoc).filter((each) => each !== control);
    return new IdocSchema(
      type,
      segments.map((each) => this.#segment(each, 1)),
    );
  }

  #segment(element: XmlElement, depth: number): IdocSegmentSchema {
    requireDepth(depth);
    if (++this.#segments > MOST_SEGMENTS) throw new IdocError(`The schema has more than ${MOST_SEGMENTS} segments.`);
    const type = nameOf(element);
    const { minOccurs = "1", maxOccurs = "1" } = element.attributes;
    const members = this.#members(element);
    const isSegment = (member: XmlElement): boolean => this.#typeOf(member)?.name === "complexType";
    const version = /\.(\d{3})$/.exec(typeNameOf(element))?.[1];
    return {
      type,
      definition: version && `${type.replace(/^((?:\/\w+\/)?[EYZ])1/, (_, start) => `${start}2`)}${version}`,
      description: this.#description(element),
      min: Number(minOccurs),
      max: maxOccurs === "unbounded" ? Number.POSITIVE_INFINITY : Number(maxOccurs),
      fields: members.filter((each) => !isSegment(each)).map((each) => this.#field(type, each)),
      segments: members.filter(isSegment).map((each) => this.#segment(each, depth + 1)),
    };
  }

  #field(segment: string, element: XmlElement): IdocFieldSchema {
    const name = nameOf(element);
    const restriction = child(this.#typeOf(element), "restriction");
    const stated = (child(restriction, "maxLength") ?? child(restriction, "length"))?.attributes.value;
    const choices = childrenNamed(restriction, "enumeration").map(({ attributes }) => attributes.value ?? "");
    const length = Number(
      stated ?? Math.max(element.attributes.fixed?.length ?? 0, ...choices.map((each) => each.length)),
    );
    if (length > 0) return { name, length, description: this.#description(element) };
    throw new IdocError(`The schema gives no length for ${segment}-${name}. Export it from WE60 again.`);
  }

  #typeOf(element: XmlElement | undefined): XmlElement | undefined {
    return (
      child(element, "complexType") ?? child(element, "simpleType") ?? (element && this.#types.get(typeNameOf(element)))
    );
  }

  #members(element: XmlElement | undefined): XmlElement[] {
    const type = this.#typeOf(element);
    return childrenNamed(child(type, "sequence") ?? child(type, "all"), "element");
  }

  #member(element: XmlElement | undefined, name: string): XmlElement | undefined {
    return this.#members(element).find(({ attributes }) => attributes.name === name);
  }

  #description(element: XmlElement): string | undefined {
    const texts = [element, this.#typeOf(element)].map((each) => childText(each, "annotation", "documentation"));
    return texts.find(Boolean)?.replace(/\s+/g, " ");
  }
}

function nameOf({ attributes }: XmlElement): string {
  return requireName(fromXmlName(attributes.name ?? ""));
}

function typeNameOf({ attributes }: XmlElement): string {
  return localName(attributes.type ?? "");
}
