import { isUtf8 } from "node:buffer";
import { SaxesParser } from "saxes";
import { LineProblem } from "../table/table.ts";
import { decodeText, isEncoding } from "../text.ts";

export const MAX_XML_DEPTH = 500;

/** Names are without their namespace prefixes. */
export interface Element {
  name: string;
  attributes: ReadonlyMap<string, string>;
  children: Element[];
  /** Trimmed, unless the element says xml:space="preserve". */
  text: string;
  line: number;
}

const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** What the bytes mark comes first. A declaration is believed unless they show it to be wrong, as editors leave it stale. */
export function decodeXml(bytes: Buffer): ReturnType<typeof decodeText> {
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  const isCodePage = declared !== undefined && !/^utf/i.test(declared) && isEncoding(declared) && !isUtf8(bytes);
  // Files that say ISO-8859-1 are written by Windows, and have its euro sign.
  return decodeText(
    bytes,
    isCodePage ? declared.replace(/^(iso-8859-1|latin1|us-ascii)$/i, "windows-1252") : undefined,
  );
}

/** No DTD is read, so no entity can reach a file or grow. */
export function parseXml(text: string): Element {
  const parser = new SaxesParser();
  const start = text.search(/\S/);
  const skipped = text.slice(0, Math.max(start, 0)).split("\n").length - 1;
  const line = (): number => parser.line + skipped;
  const document: Element = { name: "", attributes: NO_ATTRIBUTES, children: [], text: "", line: 1 };
  const open = [document];
  let current = document;
  let tagLine = 1;
  const addText = (piece: string): void => {
    current.text += piece;
  };

  parser.on("error", ({ message }) => {
    throw new LineProblem(line(), `This is not well-formed XML: ${message.replace(/^\d+:\d+: /, "")}`);
  });
  parser.on("doctype", (doctype) => {
    if (doctype.includes("<!ENTITY")) throw new LineProblem(line(), "Entities are not read. Remove the DOCTYPE.");
  });
  parser.on("opentagstart", () => {
    tagLine = line();
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length > MAX_XML_DEPTH)
      throw new LineProblem(tagLine, `Elements are nested more than ${MAX_XML_DEPTH} deep.`);
    let named: Map<string, string> | undefined;
    for (const key in attributes) {
      named ??= new Map();
      if (!/^xmlns(:|$)/.test(key)) named.set(key === "xml:space" ? key : localName(key), attributes[key] ?? "");
    }
    const element = {
      name: localName(name),
      attributes: named ?? NO_ATTRIBUTES,
      children: [],
      text: "",
      line: tagLine,
    };
    current.children.push(element);
    open.push(element);
    current = element;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    if (current.attributes.get("xml:space") !== "preserve") current.text = current.text.trim();
    open.pop();
    current = open.at(-1) ?? document;
  });
  parser.write(text.slice(Math.max(start, 0))).close();
  return document.children[0] ?? document;
}

/** A mapping or a command file. One that was pasted from a web page has typographic quotes and no-break spaces in its tags. */
export function parseSettingsXml(text: string): Element {
  const straighten = (tag: string): string =>
    tag.replace(
      /"[^"“”]*(?:[“”][^"“”=>]*[“”][^"“”]*)*"|'[^']*'|[“”„″"]([^“”„″"]*)[“”„″"]|[‘’]([^‘’]*)[‘’]|\u00a0/g,
      (all, double, single) => {
        if (all === "\u00a0") return " ";
        return (double ?? single) === undefined ? all : `"${double ?? single}"`;
      },
    );
  return parseXml(text.replace(/<[^<>!?][^<>]*>/g, straighten));
}
