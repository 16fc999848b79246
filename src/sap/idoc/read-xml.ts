import { SaxesParser, type SaxesTagPlain } from "saxes";
import { getOrCreate } from "../../base/collections.ts";
import { localName } from "../../base/xml.ts";
import { fromXmlName } from "../http/xml.ts";
import { CONTROL_RECORD, type Idoc, IdocError, type IdocSegment, requireDepth, requireName } from "./idoc.ts";

const MAX_WRAPPER_DEPTH = 32;

/** Finds the IDOC elements at any depth, so a SOAP envelope may be around them. No DTD or entity is ever read. */
export function readIdocXml(text: string): Idoc[] {
  return new XmlReader().read(text);
}

class XmlReader {
  readonly #parser = new SaxesParser();
  readonly #idocs: Idoc[] = [];
  /** Tags repeat, so each is translated and checked once. */
  readonly #names = new Map<string, string>();
  readonly #wrappers: string[] = [];
  /** The IDOC element, and the open segments in it. */
  readonly #open: IdocSegment[] = [];
  #field: string | undefined;
  #text = "";
  #skippedLines = 0;

  read(text: string): Idoc[] {
    const parser = this.#parser;
    const start = Math.max(text.search(/\S/), 0);
    this.#skippedLines = text.slice(0, start).split("\n").length - 1;
    const addText = (piece: string): void => {
      if (this.#field !== undefined) this.#text += piece;
      else if (this.#open.length > 0 && piece.trim() !== "") this.#strayText();
    };
    parser.on("error", ({ message }) =>
      this.#fail(`This is not well-formed XML: ${message.replace(/^\d+:\d+: /, "")}`),
    );
    parser.on("doctype", (doctype) => {
      if (doctype.includes("<!ENTITY")) this.#fail("Entities are not read. Remove the DOCTYPE.");
    });
    parser.on("opentag", (tag) => (this.#open.length > 0 ? this.#enter(tag) : this.#enterWrapper(tag)));
    parser.on("text", addText);
    parser.on("cdata", addText);
    parser.on("closetag", () => this.#leave());
    parser.write(text.slice(start)).close();
    if (this.#idocs.length === 0) throw new IdocError("This XML has no IDOC element.");
    return this.#idocs;
  }

  #enterWrapper(tag: SaxesTagPlain): void {
    const name = fromXmlName(localName(tag.name));
    if (name === "IDOC") this.#open.push({ type: name, fields: {}, segments: [] });
    else if (this.#wrappers.push(name) > MAX_WRAPPER_DEPTH) this.#fail("The elements are nested too deeply.");
  }

  #enter(tag: SaxesTagPlain): void {
    // Some senders leave out SEGMENT="1". What was taken for a field then turns out to have children.
    if (this.#field !== undefined) {
      if (this.#text.trim() !== "") this.#strayText();
      this.#enterSegment(this.#field);
    }
    const name =
      this.#names.get(tag.name) ??
      getOrCreate(this.#names, tag.name, () => requireName(fromXmlName(localName(tag.name)), this.#line));
    this.#text = "";
    if (this.#open.length === 1 || tag.attributes.SEGMENT !== undefined) this.#enterSegment(name);
    else this.#field = name;
  }

  #enterSegment(type: string): void {
    requireDepth(this.#open.length, this.#line);
    const segment = { type, fields: {}, segments: [] };
    this.#open.at(-1)?.segments.push(segment);
    this.#open.push(segment);
    this.#field = undefined;
  }

  #leave(): void {
    const segment = this.#open[this.#open.length - 1];
    if (!segment) this.#wrappers.pop();
    else if (this.#field !== undefined) this.#leaveField(segment, this.#field);
    else {
      this.#open.pop();
      if (this.#open.length === 0) this.#leaveIdoc(segment.segments);
    }
  }

  #leaveField({ type, fields }: IdocSegment, name: string): void {
    this.#field = undefined;
    // Leading blanks are part of a text, unless a pretty-printer has put the value on a line of its own.
    const value = this.#text.startsWith("\n") ? this.#text.trim() : this.#text.trimEnd();
    if (value === "") return;
    if (Object.hasOwn(fields, name)) this.#fail(`${type} has the field ${name} twice.`);
    fields[name] = value;
  }

  #leaveIdoc(segments: IdocSegment[]): void {
    const isControl = ({ type }: IdocSegment): boolean => type.startsWith(CONTROL_RECORD);
    const [record, second] = segments.filter(isControl);
    if (!record || second) this.#fail(`An IDOC element needs exactly one control record, ${CONTROL_RECORD}.`);
    const [inner] = record.segments;
    if (inner) this.#fail(`The segment ${inner.type} is inside the control record.`);
    const root = this.#wrappers.at(-1);
    if (root !== undefined) record.fields.IDOCTYP ??= root;
    this.#idocs.push({ control: record.fields, segments: segments.filter((each) => each !== record) });
  }

  get #line(): number {
    return this.#parser.line + this.#skippedLines;
  }

  #strayText(): never {
    this.#fail(`${this.#field ?? this.#open.at(-1)?.type} has text outside any field.`);
  }

  #fail(reason: string): never {
    throw new IdocError(reason, this.#line);
  }
}
