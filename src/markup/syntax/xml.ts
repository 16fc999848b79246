import { SaxesParser } from "saxes";
import { messageOf, Problem } from "../../base/problem.ts";

const MAX_DEPTH = 60;

export class MarkupFault extends Problem {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super("invalid_file", message);
  }
}

export interface XmlAttribute {
  name: string;
  value: string;
  line: number;
}

export interface XmlElement {
  /** As written, with its prefix. Prefixes need no declaration, since no two supported names differ only in theirs. */
  tag: string;
  line: number;
  /** Where its end tag is. */
  lastLine?: number;
  attributes: XmlAttribute[];
  content: (XmlElement | XmlText)[];
}

export interface XmlText {
  text: string;
  line: number;
}

/** A binding or an expression on one line, up to the quote that an attribute or the tag's end follows. */
const CODE_VALUE = /(\bExpression\s*=\s*"|=\s*"(?=\{))([^\n]{0,10000}?)"(?=[ \t]*(?:\/?>|$)|\s+[\w:.]+\s*=\s*["'])/gm;
const LOOSE_AMPERSAND = /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|&(?!#?\w+;)/g;

/** Expressions are often pasted with bare quotes, "<" and "&&", which XML forbids though their meaning is plain. */
function escapeCode(text: string): string {
  return text
    .replace(LOOSE_AMPERSAND, (found) => (found === "&" ? "&amp;" : found))
    .replace(CODE_VALUE, (whole, start: string, code: string) =>
      /\/>|<\//.test(code) ? whole : `${start}${code.replaceAll('"', "&quot;").replaceAll("<", "&lt;")}"`,
    );
}

/** The top of the result is no element of the text, which may therefore have several. Throws at the first fault. */
export function readXml(source: string): XmlElement {
  // Markup that was copied from a web page is indented with no-break spaces.
  const text = source
    .replace(/\r\n?/g, "\n")
    .replace(/^[ \t\u00A0]+/gm, (indent) => indent.replaceAll("\u00A0", " "))
    .replace(/^\uFEFF?(\s*)<\?xml[^>\n]*>/, "$1");
  const parser = new SaxesParser({ fragment: true });
  const top: XmlElement = { tag: "", line: 1, attributes: [], content: [] };
  const open = [top];
  let closed: XmlElement | undefined;
  const addText = (chunk: string): void => {
    const below = chunk.trimStart().split("\n").length - 1;
    if (chunk.trim()) open.at(-1)?.content.push({ text: chunk, line: parser.line - below });
  };

  parser.on("opentagstart", ({ name }) => {
    // The parser has read the character after the name, which may have ended the line.
    const element = { tag: name, line: parser.line - Number(parser.column === 0), attributes: [], content: [] };
    if (open.length > MAX_DEPTH) throw new MarkupFault(element.line, `Elements nest ${MAX_DEPTH} deep at most.`);
    open.at(-1)?.content.push(element);
    open.push(element);
  });
  parser.on("attribute", ({ name, value }) => open.at(-1)?.attributes.push({ name, value, line: parser.line }));
  parser.on("closetag", () => {
    closed = open.pop();
    if (closed) closed.lastLine = parser.line;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("error", (error) => {
    const cause = messageOf(error).replace(/^\d+:\d+: /, "");
    const unclosed = open.at(-1);
    if (cause.startsWith("unclosed tag") && unclosed) throw notClosed(unclosed.line, unclosed);
    if (cause.startsWith("unexpected close tag") && closed) throw notClosed(parser.line, closed);
    throw new MarkupFault(parser.line, `This is not well-formed XML: ${cause}`);
  });
  parser.write(escapeCode(text)).close();
  return top;
}

function notClosed(at: number, { tag, line }: XmlElement): MarkupFault {
  return new MarkupFault(at, `The <${tag}> of line ${line} is not closed. End it with </${tag}> or "/>".`);
}
