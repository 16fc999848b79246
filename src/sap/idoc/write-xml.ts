import { messageOf } from "../../base/problem.ts";
import { escapeXml, toXmlName, XML_DECLARATION } from "../http/xml.ts";
import { inSchemaOrder } from "./check.ts";
import {
  CONTROL_RECORD,
  type Idoc,
  IdocError,
  type IdocSegment,
  idocLabel,
  idocTypeOf,
  isRaw,
  requireName,
  UNEXPLAINED_REST,
} from "./idoc.ts";
import { CONTROL_LAYOUT, type IdocFieldSchema, type Layout, tooLong } from "./layout.ts";
import type { IdocSchema, IdocSegmentSchema } from "./schema.ts";

export interface IdocXmlOptions {
  /** Puts segments and fields in their order, and refuses a value that is too long. */
  schema?: IdocSchema | undefined;
  /** One element a line. */
  indent?: boolean | undefined;
}

/** Middleware puts long partner names into XML control records, so their lengths are left to `checkIdoc`. */
const CONTROL_ORDER: Layout = CONTROL_LAYOUT.map(({ name }) => ({ name, length: Number.POSITIVE_INFINITY }));

/** Pieces that are joined while they are young cost the garbage collector little. */
const PIECES_PER_CHUNK = 256;

/** One document, so all IDocs must be of one type. */
export function writeIdocXml(idocs: readonly Idoc[], options: IdocXmlOptions = {}): string {
  return `${XML_DECLARATION}\n${idocElement(idocs, options)}\n`;
}

export function idocElement(idocs: readonly Idoc[], options: IdocXmlOptions, attributes = ""): string {
  const [type, other] = new Set(idocs.map(idocTypeOf));
  if (!type) throw new IdocError("XML is named after the basic type, and there is no IDoc with an IDOCTYP.");
  if (other !== undefined) throw new IdocError(`One XML document cannot hold both ${type} and ${other}.`);
  return `<${tagOf(type)}${attributes}>${new XmlWriter(options).write(idocs)}</${tagOf(type)}>`;
}

function tagOf(name: string): string {
  return toXmlName(requireName(name));
}

/** How one field is written. */
interface Slot {
  open: string;
  close: string;
  position: number;
  field: IdocFieldSchema | undefined;
}

/** What the writer keeps for a segment type, since types repeat. */
interface Form {
  open: string;
  close: string;
  known: Pick<IdocSegmentSchema, "fields" | "segments"> | undefined;
  slots: Map<string, Slot>;
}

class XmlWriter {
  readonly #forms = new Map<string, Form>();
  readonly #margins: string[] = [];
  readonly #chunks: string[] = [];
  #pieces: string[] = [];
  #label = "";

  constructor(private readonly options: IdocXmlOptions) {}

  write(idocs: readonly Idoc[]): string {
    for (const idoc of idocs) {
      this.#label = idocLabel(idoc);
      this.#pieces.push(this.#margin(1), '<IDOC BEGIN="1">');
      // A Unicode file port says EDI_DC40_U, which XML does not know.
      this.#segment({ type: CONTROL_RECORD, fields: { ...idoc.control, TABNAM: CONTROL_RECORD }, segments: [] }, 2);
      for (const segment of inSchemaOrder(idoc.segments, this.options.schema?.segments)) this.#segment(segment, 2);
      this.#pieces.push(this.#margin(1), "</IDOC>");
    }
    return [...this.#chunks, ...this.#pieces, this.#margin(0)].join("");
  }

  #segment(segment: IdocSegment, depth: number): void {
    const { type, fields, segments } = segment;
    if (fields[UNEXPLAINED_REST] !== undefined || (isRaw(segment) && fields.SDATA !== "")) {
      this.#fail(type, "XML needs a name for each field, so this takes a schema that has the whole segment.");
    }
    const form = this.#forms.get(type) ?? this.#newForm(type);
    const margin = this.#margin(depth);
    const own = isRaw(segment) ? "" : this.#fields(segment, form, Object.keys(fields), this.#margin(depth + 1));
    this.#pieces.push(margin + form.open + own);
    for (const child of inSchemaOrder(segments, form.known?.segments)) this.#segment(child, depth + 1);
    this.#pieces.push(own === "" && segments.length === 0 ? form.close : margin + form.close);
    if (this.#pieces.length < PIECES_PER_CHUNK) return;
    this.#chunks.push(this.#pieces.join(""));
    this.#pieces = [];
  }

  /** In the layout's order, which they mostly have. Those of a later release come last, where SAP appends them. */
  #fields(segment: IdocSegment, form: Form, names: string[], margin: string): string {
    let xml = "";
    let previous = 0;
    for (const name of names) {
      const { open, close, position, field } = slotOf(form, name);
      if (position < previous) {
        const sorted = names.toSorted((a, b) => slotOf(form, a).position - slotOf(form, b).position);
        return this.#fields(segment, form, sorted, margin);
      }
      previous = position;
      const value = segment.fields[name];
      if (!value) continue;
      if (field && value.length > field.length) this.#fail(segment.type, tooLong(field, value));
      xml += margin + open + this.#escape(segment.type, name, value) + close;
    }
    return xml;
  }

  #escape(type: string, name: string, value: string): string {
    try {
      return escapeXml(value);
    } catch (error) {
      this.#fail(`${type}-${name}`, messageOf(error));
    }
  }

  #newForm(type: string): Form {
    const known =
      type === CONTROL_RECORD ? { fields: CONTROL_ORDER, segments: [] } : this.options.schema?.segment(type);
    const form = { open: `<${tagOf(type)} SEGMENT="1">`, close: `</${tagOf(type)}>`, known, slots: new Map() };
    this.#forms.set(type, form);
    return form;
  }

  #margin(depth: number): string {
    this.#margins[depth] ??= this.options.indent ? `\n${"  ".repeat(depth)}` : "";
    return this.#margins[depth];
  }

  #fail(type: string, reason: string): never {
    throw new IdocError(`${this.#label}, ${type}: ${reason}`);
  }
}

function slotOf({ known, slots }: Form, name: string): Slot {
  let slot = slots.get(name);
  if (!slot) {
    const layout = known?.fields ?? [];
    const field = layout.find((each) => each.name === name);
    const position = field ? layout.indexOf(field) : layout.length;
    slot = { open: `<${tagOf(name)}>`, close: `</${tagOf(name)}>`, position, field };
    slots.set(name, slot);
  }
  return slot;
}
