import { attempt, Problem } from "../../base/problem.ts";
import type { AbapRecord, AbapType, AbapValue, Field } from "../abap/types.ts";
import { at } from "../abap/value-error.ts";
import { initialValue, normaliser, parametersOf, type Side, withInitialValues } from "../abap/values.ts";
import { AbapException } from "../errors.ts";
import type { SoapFault } from "../http/envelope.ts";
import { child, childText, escapeXml, escapeXmlLossily, fromXmlName, toXmlName, type XmlElement } from "../http/xml.ts";
import { RFC_NAMESPACE, type SoapFunction } from "./read-wsdl.ts";

const VARIABLES = ["V1", "V2", "V3", "V4"];

export function soapActionOf({ name, soap }: SoapFunction): string {
  return soap?.action ?? `http://www.sap.com/${name}`;
}

/** An element in the function's namespace. `suffix` is as in `FUNCTION.Response`. */
function qualified({ name, soap }: SoapFunction, suffix: string, content: string): string {
  const tag = `rfc:${toXmlName(name)}${suffix}`;
  return `<${tag} xmlns:rfc="${escapeXml(soap?.namespace ?? RFC_NAMESPACE)}">${content}</${tag}>`;
}

/** Takes normalised values. A request names every table, since SAP sends back only those that it was given. */
export function writeParameters(description: SoapFunction, side: Side, values: AbapRecord): string {
  const content = parametersOf(description, side).map(({ name, type, direction }) => {
    if (side === "reply") return writeValue(name, type, withInitialValues(type, values[name]));
    return writeValue(name, type, direction === "tables" ? (values[name] ?? []) : values[name]);
  });
  return qualified(description, side === "reply" ? ".Response" : "", content.join(""));
}

function writeValue(name: string, type: AbapType, value: AbapValue | undefined): string {
  if (value === undefined) return "";
  const tag = toXmlName(name);
  return `<${tag}>${at(name, () => contentOf(type, value))}</${tag}>`;
}

function contentOf(type: AbapType, value: AbapValue): string {
  if (type.kind === "structure")
    return type.fields.map((field) => writeValue(field.name, field.type, (value as AbapRecord)[field.name])).join("");
  if (type.kind === "table")
    return (value as AbapValue[])
      .map((row, index) => `<item>${at(index, () => contentOf(type.row, row))}</item>`)
      .join("");
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (value === null) return type.kind === "date" ? "0000-00-00" : "";
  return escapeXml(String(value));
}

/** A caller's parameters as texts, with unknown ones kept, for a normaliser to judge. */
export function readRequest(fields: Field[], element: XmlElement): Record<string, unknown> {
  const read = (type: AbapType | undefined, given: XmlElement): unknown => {
    if (given.children.length === 0) return given.text.trim() === "" && type?.kind !== "string" ? null : given.text;
    if (type?.kind === "table") return given.children.map((row) => read(type.row, row));
    return readRequest(type?.kind === "structure" ? type.fields : [], given);
  };
  const entries = element.children.map((given) => {
    const name = fromXmlName(given.name);
    return [name, read(fields.find((field) => field.name === name)?.type, given)];
  });
  return Object.fromEntries(entries);
}

/**
 * The function has run by now, so nothing in its reply is refused: a field that a newer release has added is passed
 * over, and a value that does not fit its type, such as a damaged date, stays text.
 */
export function readReply(fields: Field[], element: XmlElement): AbapRecord {
  const given = new Map(element.children.map((each) => [fromXmlName(each.name), each]));
  const read = (type: AbapType, found: XmlElement | undefined): AbapValue => {
    if (!found) return initialValue(type);
    if (type.kind === "structure") return readReply(type.fields, found);
    if (type.kind === "table") return found.children.map((row) => read(type.row, row));
    const value = attempt(() => normaliser(type)(found.text));
    return value instanceof Problem ? found.text : value;
  };
  return Object.fromEntries(fields.map(({ name, type }) => [name, read(type, given.get(name))]));
}

function texts(values: Record<string, string | undefined>): string {
  return Object.entries(values)
    .map(([name, text = ""]) => `<${name}>${escapeXmlLossily(text)}</${name}>`)
    .join("");
}

export function writeException(description: SoapFunction, { key, abapMessage: message }: AbapException): string {
  const parts = [texts({ Name: key })];
  if (message) {
    const variables = Object.fromEntries(VARIABLES.map((name, index) => [name, message.variables[index]]));
    parts.push(`<Message>${texts({ ID: message.class, Number: message.number, Text: message.text })}</Message>`);
    parts.push(`<Attributes>${texts(variables)}</Attributes>`);
  }
  return qualified(description, ".Exception", parts.join(""));
}

export function writeSystemError(type: string, message: string): string {
  return `<rfc:Error xmlns:rfc="urn:sap-com:document:sap:soap:functions">${texts({ type, message })}</rfc:Error>`;
}

export function readException({ detail, faultString }: SoapFault): AbapException | undefined {
  const exception = detail?.children.find(({ name }) => name.endsWith(".Exception"));
  if (!exception) return undefined;
  const message = child(exception, "Message");
  const variables = VARIABLES.map((name) => childText(exception, "Attributes", name));
  while (variables.at(-1) === "") variables.pop();
  const text = childText(message, "Text") || childText(exception, "Text");
  const abapMessage = {
    type: "E",
    class: childText(message, "ID"),
    number: childText(message, "Number"),
    variables,
    text,
  };
  return new AbapException(
    childText(exception, "Name") || faultString,
    abapMessage.class || text ? abapMessage : undefined,
  );
}
