import { groupBy } from "../../base/collections.ts";
import type { AbapRecord, FunctionDescription, Parameter } from "../abap/types.ts";
import { inSchemaOrder } from "./check.ts";
import {
  CONTROL_RECORD,
  type Idoc,
  IdocError,
  type IdocFields,
  type IdocSegment,
  idocLabel,
  isRaw,
  requireDepth,
  requireName,
  significantNumber,
  UNEXPLAINED_REST,
} from "./idoc.ts";
import { CONTROL_LAYOUT, DATA_LAYOUT, fieldsOutside, join, type Layout } from "./layout.ts";
import { applyIdocSchema, type IdocSchema, type IdocSegmentSchema, segmentTypeOf } from "./schema.ts";

/** The tables of IDOC_INBOUND_ASYNCHRONOUS: rows of EDI_DC40 and of EDI_DD40. */
export type IdocTables = { IDOC_CONTROL_REC_40: IdocFields[]; IDOC_DATA_REC_40: IdocFields[] };

/** Every field is described as text. On the wire that is the same as the dictionary's NUMC, dates and times. */
export const IDOC_INBOUND_ASYNCHRONOUS: FunctionDescription = {
  name: "IDOC_INBOUND_ASYNCHRONOUS",
  parameters: [
    tableOf("IDOC_CONTROL_REC_40", CONTROL_RECORD, CONTROL_LAYOUT),
    tableOf("IDOC_DATA_REC_40", "EDI_DD40", DATA_LAYOUT),
  ],
  exceptions: [],
};

function tableOf(name: string, row: string, layout: Layout): Parameter {
  const fields = layout.map(({ name, length }) => ({ name, type: { kind: "char" as const, length } }));
  const type = { kind: "table" as const, name: row, row: { kind: "structure" as const, name: row, fields } };
  return { name, direction: "tables", optional: false, type };
}

/** The tables are joined by DOCNUM, so an IDoc without one gets its position. */
export function idocsToTables(idocs: readonly Idoc[], schema?: IdocSchema): IdocTables {
  const numbered = idocs.map(({ control, segments }, index) => ({
    control: { ...control, DOCNUM: control.DOCNUM || String(index + 1).padStart(16, "0") },
    segments,
  }));
  if (new Set(numbered.map(({ control }) => control.DOCNUM)).size < idocs.length) {
    throw new IdocError("IDocs that travel together need different numbers.");
  }
  return {
    IDOC_CONTROL_REC_40: numbered.map(controlRow),
    IDOC_DATA_REC_40: numbered.flatMap((idoc) => dataRows(idoc, schema)),
  };
}

/** Takes the input of IDOC_INBOUND_ASYNCHRONOUS. Without a schema the segments stay raw. */
export function idocsFromTables(tables: AbapRecord, schema?: IdocSchema): Idoc[] {
  const controls = rowsOf(tables.IDOC_CONTROL_REC_40);
  const data = groupBy(rowsOf(tables.IDOC_DATA_REC_40), ({ DOCNUM }) => significantNumber(DOCNUM));
  const seen = new Set<string>();
  const idocs = controls.map((control) => {
    const key = significantNumber(control.DOCNUM);
    if (seen.has(key)) throw new IdocError(`Two control records have the number "${control.DOCNUM ?? ""}".`);
    seen.add(key);
    // A description from SAP's dictionary makes a date and a time of these.
    for (const name of ["CREDAT", "CRETIM"]) if (control[name]) control[name] = control[name].replace(/[-:]/g, "");
    const tree = new SegmentTree();
    for (const row of data.get(key) ?? []) tree.add(row);
    return { control, segments: tree.segments };
  });
  const [orphan] = [...data].filter(([key]) => !seen.has(key)).map(([, rows]) => rows[0]?.DOCNUM ?? "");
  if (orphan !== undefined) throw new IdocError(`The data records of IDoc "${orphan}" have no control record.`);
  return schema ? idocs.map((idoc) => applyIdocSchema(idoc, schema)) : idocs;
}

function rowsOf(table: AbapRecord[string]): IdocFields[] {
  return (Array.isArray(table) ? table : []).map((row) => {
    const texts = Object.entries(row ?? {}).map(([name, value]) => [name, String(value ?? "").trimEnd()]);
    return Object.fromEntries(texts.filter(([, text]) => text !== ""));
  });
}

/** Builds raw segments from data records. PSGNUM names the parent: HLEVEL is no depth, since the top has 01 and 02. */
export class SegmentTree {
  readonly segments: IdocSegment[] = [];
  readonly #byNumber = new Map<number, { segment: IdocSegment; depth: number }>();

  add({ SEGNAM = "", SEGNUM = "0", PSGNUM = "0", SDATA = "" }: IdocFields, line?: number): void {
    const segment = { type: segmentTypeOf(requireName(SEGNAM, line)), fields: { SEGNAM, SDATA }, segments: [] };
    if (!/^ *\d+$/.test(SEGNUM) || !/^ *\d+$/.test(PSGNUM)) {
      throw new IdocError(`${SEGNAM} has no numbers in columns 50 to 61. Have its columns moved?`, line);
    }
    const parent = this.#byNumber.get(Number(PSGNUM));
    if (!parent && Number(PSGNUM) !== 0) {
      throw new IdocError(
        `${SEGNAM} has segment ${Number(PSGNUM)} as its parent, which does not come before it.`,
        line,
      );
    }
    const depth = (parent?.depth ?? 0) + 1;
    requireDepth(depth, line);
    (parent?.segment ?? this).segments.push(segment);
    if (Number(SEGNUM) !== 0) this.#byNumber.set(Number(SEGNUM), { segment, depth });
  }
}

export function controlRow(idoc: Idoc): IdocFields {
  const row = { TABNAM: CONTROL_RECORD, ...idoc.control };
  fitted(row, CONTROL_LAYOUT, `${idocLabel(idoc)}, ${CONTROL_RECORD}`);
  return row;
}

export function dataRows(idoc: Idoc, schema: IdocSchema | undefined): IdocFields[] {
  const { MANDT = "", DOCNUM = "" } = idoc.control;
  const rows: IdocFields[] = [];
  const digits = (number: number, width = 6): string => String(number).padStart(width, "0");
  const add = (segment: IdocSegment, parent: number, level: number): void => {
    const known = schema?.segment(segment.type);
    const place = `${idocLabel(idoc)}, ${segment.type}`;
    const number = rows.length + 1;
    const position = { SEGNUM: digits(number), PSGNUM: digits(parent), HLEVEL: digits(level, 2) };
    const row = { MANDT, DOCNUM, ...position, ...recordOf(segment, known, place) };
    fitted(row, DATA_LAYOUT, place);
    rows.push(row);
    for (const child of inSchemaOrder(segment.segments, known?.segments)) add(child, number, level + 1);
  };
  inSchemaOrder(idoc.segments, schema?.segments).forEach((segment, index, all) => {
    // SAP gives level 1 to a header that stands once and has nothing below it.
    const isHeader = index === 0 && segment.segments.length === 0 && all[1]?.type !== segment.type;
    add(segment, 0, isHeader ? 1 : 2);
  });
  return rows;
}

function recordOf(segment: IdocSegment, known: IdocSegmentSchema | undefined, place: string): IdocFields {
  if (isRaw(segment)) return segment.fields;
  const { [UNEXPLAINED_REST]: rest = "", ...fields } = segment.fields;
  if (!known && Object.values(segment.fields).some(Boolean)) {
    throw new IdocError(
      `${place}: A flat record needs the width of each field, so this takes a schema with the segment.`,
    );
  }
  const SDATA = (fitted(fields, known?.fields ?? [], place) + rest).trimEnd();
  return { SEGNAM: known?.definition ?? requireName(segment.type), SDATA };
}

function fitted(fields: IdocFields, layout: Layout, place: string): string {
  const [unknown] = fieldsOutside(fields, layout);
  if (unknown)
    throw new IdocError(`${place}: The schema has no field ${unknown}, so it has no place in a flat record.`);
  return join(fields, layout, place);
}
