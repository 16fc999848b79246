import { SaxesParser, type SaxesTagPlain } from "saxes";
import { localName } from "../../base/xml.ts";
import { type EncodingHints, isEncoding } from "../encoding.ts";
import { LineProblem } from "../table/table.ts";

const MOST_CHARACTERS_BETWEEN_TAGS = 100_000_000;
const MAX_XML_DEPTH = 500;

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

/** A declaration is believed unless the bytes show it to be wrong, as editors leave it stale. */
export function encodingHints(start: Buffer): EncodingHints {
  const name = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(start.toString("latin1", 0, 200))?.[1];
  const isCodePage = name !== undefined && !/^utf/i.test(name) && isEncoding(name);
  // Files that say ISO-8859-1 are written by Windows, and have its euro sign.
  return { declared: isCodePage ? name.replace(/^(iso-8859-1|latin1|us-ascii)$/i, "windows-1252") : undefined };
}

/** Sees the elements as they come, so that a large file need not be held whole. */
export interface ElementWatcher {
  onOpen(element: Element, parent: Element): void;
  /** Called as it closes. True takes it out of its parent. */
  isDoneWith(element: Element, parent: Element): boolean;
}

/** Builds the tree of a text that comes in pieces. No DTD is read, so no entity can reach a file or grow. */
export class XmlReader {
  readonly #parser = new SaxesParser();
  readonly #document: Element = { name: "", attributes: NO_ATTRIBUTES, children: [], text: "", line: 1 };
  readonly #ancestors: Element[] = [];
  #current = this.#document;
  #hasBegun = false;
  #blankLines = 0;
  #tagLine = 1;
  #charactersSinceTag = 0;

  constructor(private readonly watcher?: ElementWatcher) {
    const parser = this.#parser;
    parser.on("error", ({ message }) => {
      throw new LineProblem(this.#line, `This is not well-formed XML: ${message.replace(/^\d+:\d+: /, "")}`);
    });
    parser.on("doctype", (doctype) => {
      if (doctype.includes("<!ENTITY")) throw new LineProblem(this.#line, "Entities are not read. Remove the DOCTYPE.");
    });
    parser.on("opentagstart", () => {
      this.#tagLine = this.#line;
    });
    parser.on("opentag", (tag) => this.#open(tag));
    parser.on("text", (text) => this.#addText(text));
    parser.on("cdata", (text) => this.#addText(text));
    parser.on("closetag", () => this.#close());
  }

  write(piece: string): this {
    // XML allows nothing before its declaration, but people leave blank lines there.
    const text = this.#hasBegun ? piece : piece.trimStart();
    if (!this.#hasBegun) this.#blankLines += piece.slice(0, piece.length - text.length).split("\n").length - 1;
    this.#hasBegun ||= text !== "";
    if (this.#charactersSinceTag > MOST_CHARACTERS_BETWEEN_TAGS)
      throw new LineProblem(
        this.#tagLine,
        `More than ${MOST_CHARACTERS_BETWEEN_TAGS / 1e6} MB follow this tag before the next.`,
      );
    this.#charactersSinceTag += text.length;
    this.#parser.write(text);
    return this;
  }

  /** The root. */
  close(): Element {
    this.#parser.close();
    return this.#document.children[0] ?? this.#document;
  }

  get #line(): number {
    return this.#parser.line + this.#blankLines;
  }

  #open({ name, attributes }: SaxesTagPlain): void {
    const [parent, line] = [this.#current, this.#tagLine];
    if (this.#ancestors.push(parent) > MAX_XML_DEPTH)
      throw new LineProblem(line, `Elements are nested more than ${MAX_XML_DEPTH} deep.`);
    let named: Map<string, string> | undefined;
    for (const key in attributes) {
      named ??= new Map();
      if (!/^xmlns(:|$)/.test(key)) named.set(key === "xml:space" ? key : localName(key), attributes[key] ?? "");
    }
    this.#current = { name: localName(name), attributes: named ?? NO_ATTRIBUTES, children: [], text: "", line };
    this.#charactersSinceTag = 0;
    parent.children.push(this.#current);
    this.watcher?.onOpen(this.#current, parent);
  }

  /** The line ends between a million children must not pile up. */
  #addText(text: string): void {
    const element = this.#current;
    element.text = element.text === "" && !keepsSpace(element) ? text.trimStart() : element.text + text;
  }

  #close(): void {
    const element = this.#current;
    if (!keepsSpace(element)) element.text = element.text.trimEnd();
    this.#current = this.#ancestors.pop() ?? this.#document;
    if (this.watcher?.isDoneWith(element, this.#current)) this.#current.children.pop();
  }
}

function keepsSpace({ attributes }: Element): boolean {
  return attributes !== NO_ATTRIBUTES && attributes.get("xml:space") === "preserve";
}

/**
 * A mapping or a command file. One that was pasted from a web page has typographic quotes and no-break spaces in its
 * tags. The toolkit's own examples also cut closing tags short, as in `<id1>ID1</id>`.
 */
export function parseSettingsXml(text: string): Element {
  const straighten = (tag: string): string =>
    tag.replace(
      /"[^"“”]*(?:[“”][^"“”=>]*[“”][^"“”]*)*"|'[^']*'|[“”„″"]([^“”„″"]*)[“”„″"]|[‘’]([^‘’]*)[‘’]|\u00a0/g,
      (all, double, single) => {
        if (all === "\u00a0") return " ";
        return (double ?? single) === undefined ? all : `"${double ?? single}"`;
      },
    );
  const mended = text
    .replace(/<[^<>!?][^<>]*>/g, straighten)
    .replace(/(<(\w+)(?:\s[^<>]*)?(?<!\/)>\w+)<\/(\w+)>/g, (all, start, opened, closed) =>
      opened.startsWith(closed) ? `${start}</${opened}>` : all,
    );
  return new XmlReader().write(mended).close();
}
