import { CONTROL_RECORD, type Idoc, IdocError, type IdocFields, idocLabel, significantNumber } from "./idoc.ts";
import { CONTROL_LAYOUT, cut, DATA_LAYOUT, join, type Layout, SEGMENT_DATA_LENGTH, widthOf } from "./layout.ts";
import { controlRow, dataRows, SegmentTree } from "./rows.ts";
import type { IdocSchema } from "./schema.ts";

const CONTROL_WIDTH = widthOf(CONTROL_LAYOUT);
const DATA_WIDTH = widthOf(DATA_LAYOUT);
const HEADER_WIDTH = DATA_WIDTH - SEGMENT_DATA_LENGTH;
/** Old DOS programs end a file with it. */
const END_OF_FILE = "\x1a";

/** The segments stay raw. */
export function readIdocFlat(text: string): Idoc[] {
  const idocs: Idoc[] = [];
  let tree = new SegmentTree();
  recordsOf(text.replaceAll("\0", " ")).forEach((padded, index) => {
    const record = padded.trimEnd();
    const line = index + 1;
    if (record === "" || record === END_OF_FILE) return;
    if (record.startsWith(CONTROL_RECORD)) {
      tree = new SegmentTree();
      idocs.push({ control: cutRecord(record, CONTROL_LAYOUT, line), segments: tree.segments });
      return;
    }
    const idoc = idocs.at(-1);
    if (!idoc) throw new IdocError(whyNoIdoc(record), line);
    if (padded.length < HEADER_WIDTH) throw new IdocError("The record ends before its data. Is the file whole?", line);
    if (padded.length < DATA_WIDTH && padded.endsWith(" ") && Buffer.byteLength(padded) === DATA_WIDTH) {
      throw new IdocError("The record's columns count bytes, not characters. Set the port to Unicode format.", line);
    }
    const row = cutRecord(record, DATA_LAYOUT, line);
    requireSameIdoc(row, idoc, line);
    tree.add(row, line);
  });
  if (idocs.length === 0) throw new IdocError("There is no IDoc in this: it is empty.");
  return idocs;
}

/** A file port can write records of full width with nothing between them. */
function recordsOf(text: string): string[] {
  const lines = text.split(/\r\n?|\n/);
  const [first = ""] = lines;
  if (first.trimEnd().length <= CONTROL_WIDTH || lines.slice(1).some((line) => line.trim() !== "")) return lines;
  const records = [];
  for (let start = 0, width = 0; start < first.length; start += width) {
    width = first.startsWith(CONTROL_RECORD, start) ? CONTROL_WIDTH : DATA_WIDTH;
    records.push(first.slice(start, start + width));
  }
  return records;
}

function cutRecord(record: string, layout: Layout, line: number): IdocFields {
  const width = layout === CONTROL_LAYOUT ? CONTROL_WIDTH : DATA_WIDTH;
  if (record.length <= width) return cut(record, layout);
  throw new IdocError(
    `The record has ${record.length} characters, but ${width} is the most. Is the encoding right?`,
    line,
  );
}

function whyNoIdoc(record: string): string {
  return /^EDI_DC\b/.test(record)
    ? "These are the record types of SAP release 3. Set the port to those of release 4."
    : `This is no IDoc: a flat file starts with ${CONTROL_RECORD}, XML with "<" and JSON with "[".`;
}

/** Where a control record is lost, two IDocs must not pass for one. */
function requireSameIdoc({ SEGNAM, DOCNUM = "" }: IdocFields, idoc: Idoc, line: number): void {
  const [own, expected] = [significantNumber(DOCNUM), significantNumber(idoc.control.DOCNUM)];
  if (own === "" || expected === "" || own === expected) return;
  throw new IdocError(
    `${SEGNAM} has the IDoc number "${DOCNUM}", but follows the control record of ${expected}.`,
    line,
  );
}

/** Records have their full width, and end in a line feed. Only raw segments can be written without a schema. */
export function writeIdocFlat(idocs: readonly Idoc[], schema?: IdocSchema): string {
  return idocs
    .flatMap((idoc) => {
      const write = (row: IdocFields, layout: Layout): string => {
        const place = `${idocLabel(idoc)}, ${row.SEGNAM ?? CONTROL_RECORD}`;
        const record = join(row, layout, place);
        if (/[\r\n]/.test(record)) throw new IdocError(`${place}: A flat file cannot hold a value with a line break.`);
        return `${record}\n`;
      };
      return [write(controlRow(idoc), CONTROL_LAYOUT), ...dataRows(idoc, schema).map((row) => write(row, DATA_LAYOUT))];
    })
    .join("");
}
