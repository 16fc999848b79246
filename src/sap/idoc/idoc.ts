import { Problem } from "../../base/problem.ts";

/** Values are SAP's text without trailing blanks. An empty field is absent. */
export type IdocFields = Record<string, string>;

export interface Idoc {
  /** The control record, EDI_DC40. */
  control: IdocFields;
  segments: IdocSegment[];
}

/**
 * A flat record is one long text that only a schema can cut into fields. Until one does, the segment is raw: it has the
 * record's own SEGNAM and SDATA. Text beyond the schema's last field, as a later release sends it, is in SDATA_REST.
 */
export interface IdocSegment {
  type: string;
  fields: IdocFields;
  segments: IdocSegment[];
}

export const CONTROL_RECORD = "EDI_DC40";
export const UNEXPLAINED_REST = "SDATA_REST";

/** SAP's deepest types have about ten levels. */
const MAX_SEGMENT_DEPTH = 24;

export function isRaw({ fields }: IdocSegment): boolean {
  return fields.SEGNAM !== undefined && fields.SDATA !== undefined;
}

/** Every segment, parents before their children. */
export function allSegments({ segments }: Pick<Idoc, "segments">): IdocSegment[] {
  return segments.flatMap((segment) => [segment, ...allSegments(segment)]);
}

/** The name of its XML root: the extension if it has one, else the basic type. */
export function idocTypeOf({ control }: Pick<Idoc, "control">): string {
  return control.CIMTYP || control.IDOCTYP || "";
}

/** Empty for a number that is only zeros, as an unnumbered IDoc's is in a table. */
export function significantNumber(number = ""): string {
  return number.replace(/^[0 ]+/, "");
}

/** For messages: "IDoc 4711". */
export function idocLabel({ control }: Pick<Idoc, "control">): string {
  const number = significantNumber(control.DOCNUM);
  return number ? `IDoc ${number}` : "The IDoc";
}

/** Input that is no IDoc, or an IDoc that does not fit the form asked for. */
export class IdocError extends Problem {
  override readonly name = "IdocError";

  constructor(
    readonly reason: string,
    readonly line?: number,
  ) {
    super("invalid_payload", line === undefined ? reason : `Line ${line}: ${reason}`);
  }
}

export function requireDepth(depth: number, line?: number): void {
  if (depth > MAX_SEGMENT_DEPTH) throw new IdocError(`Segments are nested more than ${MAX_SEGMENT_DEPTH} deep.`, line);
}

const NAME = /^(?!__)[A-Za-z_/][\w/]{0,39}$/;

/** Names end up in tags and as keys of objects. */
export function requireName(name: string, line?: number): string {
  if (NAME.test(name)) return name;
  throw new IdocError(`${JSON.stringify(name.slice(0, 50))} cannot be the name of a type, segment or field.`, line);
}
