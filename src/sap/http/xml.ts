import { SaxesParser } from "saxes";
import { Problem } from "../../base/problem.ts";
import { localName, NOT_IN_XML } from "../../base/xml.ts";
import { ValueError } from "../abap/value-error.ts";

const MAX_DEPTH = 200;
const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };
const NEEDS_CARE = /[^ !#-%'-;=?-\ud7ff]/;

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

/** Names are without their prefixes, which differ from one SAP release to the next. Text is as written. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  text: string;
}

/** No DTD is read, so no entity can reach a file or grow. */
export function parseXml(text: string): XmlElement {
  const parser = new SaxesParser();
  const document: XmlElement = { name: "", attributes: {}, children: [], text: "" };
  const open = [document];
  let current = document;
  const refuse = (reason: string): never => {
    throw new Problem("invalid_file", `The XML cannot be read. Line ${parser.line}: ${reason}`);
  };
  const addText = (piece: string): void => {
    current.text += piece;
  };

  parser.on("error", ({ message }) => refuse(message.replace(/^\d+:\d+: /, "")));
  parser.on("doctype", (doctype) => doctype.includes("<!ENTITY") && refuse("Entities are not read."));
  parser.on("opentag", (tag) => {
    if (open.length > MAX_DEPTH) refuse(`Elements are nested more than ${MAX_DEPTH} deep.`);
    const element: XmlElement = { name: localName(tag.name), attributes: {}, children: [], text: "" };
    for (const key in tag.attributes) {
      if (!key.startsWith("xmlns")) element.attributes[localName(key)] = tag.attributes[key];
    }
    current.children.push(element);
    open.push(element);
    current = element;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    open.pop();
    current = open.at(-1) ?? document;
  });
  parser.write(text.trimStart()).close();
  return document.children[0] ?? document;
}

/** Follows the first child of each name in turn. */
export function child(element: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  return names.reduce((parent, name) => parent?.children.find((each) => each.name === name), element);
}

export function childText(element: XmlElement | undefined, ...names: string[]): string {
  return child(element, ...names)?.text.trim() ?? "";
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((each) => each.name === name) ?? [];
}

/** For text and for attributes in double quotes. A character that XML cannot carry is an error, and never dropped. */
export function escapeXml(text: string): string {
  if (!NEEDS_CARE.test(text)) return text;
  const code = NOT_IN_XML.exec(text)?.[0].charCodeAt(0).toString(16).toUpperCase();
  if (code !== undefined) throw new ValueError(`XML cannot carry the character U+${code.padStart(4, "0")}.`);
  return text.replace(/[&<>"\r]/g, (character) => ESCAPES[character] ?? character);
}

/** For a message to a person, which must get through whatever it quotes. */
export function escapeXmlLossily(text: string): string {
  return escapeXml(text.replace(new RegExp(NOT_IN_XML, "gu"), "\ufffd"));
}

/** SAP's names may hold what XML's may not: it writes "/" as "_-", and any other such character as "_--" and its code. */
export function toXmlName(name: string): string {
  return name.replace(/^\d|\W/g, (character) =>
    character === "/" ? "_-" : `_--${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

export function fromXmlName(name: string): string {
  return name.replace(/_--([\dA-F]{2})|_-/g, (_, code?: string) =>
    code === undefined ? "/" : String.fromCharCode(Number.parseInt(code, 16)),
  );
}
