import { groupBy } from "../../base/collections.ts";
import type { AbapMessage } from "../errors.ts";
import { allSegments, type Idoc, type IdocFields, type IdocSegment } from "./idoc.ts";
import { layoutOf } from "./layout.ts";
import { applyIdocSchema, IdocSchema } from "./schema.ts";

const TEXT_LENGTH = 70;
const VARIABLE_LENGTH = 50;
const VARIABLES = [1, 2, 3, 4];
const MANY = Number.POSITIVE_INFINITY;

export const ALEAUD01 = new IdocSchema({ basicType: "ALEAUD01", messageType: "ALEAUD", description: "Audit report" }, [
  {
    type: "E1ADHDR",
    description: "Reports on one message type",
    min: 1,
    max: MANY,
    fields: layoutOf([
      ["MESTYP", 6, "Message type, if it is short"],
      ["MESCOD", 3, "Message variant"],
      ["MESFCT", 3, "Message function"],
      ["MESTYP_LNG", 30, "Message type"],
    ]),
    segments: [
      {
        type: "E1STATE",
        description: "Status of one IDoc",
        min: 1,
        max: MANY,
        fields: layoutOf([
          ["DOCNUM", 16, "Its sender's IDoc number"],
          ["STATUS", 2, "Status at the receiver"],
          ["STACOD", 8, "Status code"],
          ["STATXT", TEXT_LENGTH, "Text"],
          ...VARIABLES.map((n): [string, number, string] => [`STAPA${n}`, 20, `Variable ${n}, if it is short`]),
          ["STATYP", 1, "Type of the message"],
          ["STAMQU", 3, "Origin of the message"],
          ["STAMID", 20, "Message class"],
          ["STAMNO", 3, "Message number"],
          ...VARIABLES.map((n): [string, number, string] => [`STAPA${n}_LNG`, VARIABLE_LENGTH, `Variable ${n}`]),
        ]),
        segments: [
          {
            type: "E1PRTOB",
            description: "What the receiver made of it",
            min: 0,
            max: 1,
            fields: layoutOf([
              ["DOCNUM", 16, "The receiver's IDoc number"],
              ["LOGSYS", 10, "Logical system"],
              ["OBJTYPE", 10, "Object type"],
              ["OBJKEY", 70, "Object key"],
            ]),
            segments: [],
          },
        ],
      },
    ],
  },
]);

/** A receiver's word on one IDoc. */
export interface AuditEntry {
  messageType: string;
  /** The number that its sender gave it. */
  number: string;
  /** An inbound status, such as 53. */
  status: string;
  /** Parts that the receiver left out are empty. */
  message?: AbapMessage | undefined;
  receiverNumber?: string | undefined;
  objectType?: string | undefined;
  objectKey?: string | undefined;
}

export function isAudit({ control }: Pick<Idoc, "control">): boolean {
  return control.MESTYP === "ALEAUD" || control.IDOCTYP === ALEAUD01.name;
}

export function readAudit(idoc: Idoc): AuditEntry[] {
  const headers = allSegments(applyIdocSchema(idoc, ALEAUD01)).filter(({ type }) => type === "E1ADHDR");
  return headers.flatMap((header) =>
    header.segments
      .filter(({ type }) => type === "E1STATE")
      .map(({ fields, segments }) => {
        const made = segments.find(({ type }) => type === "E1PRTOB")?.fields;
        return {
          messageType: header.fields.MESTYP_LNG ?? header.fields.MESTYP ?? "",
          number: fields.DOCNUM ?? "",
          status: fields.STATUS ?? "",
          message: messageIn(fields),
          receiverNumber: made?.DOCNUM,
          objectType: made?.OBJTYPE,
          objectKey: made?.OBJKEY,
        };
      }),
  );
}

/** SAP sends the text as its message table has it, with & or &1 to &4 for the variables. */
function messageIn(fields: IdocFields): AbapMessage | undefined {
  const { STATYP = "", STAMID = "", STAMNO = "", STATXT = "" } = fields;
  const variables = VARIABLES.map((n) => fields[`STAPA${n}_LNG`] ?? fields[`STAPA${n}`] ?? "");
  while (variables.at(-1) === "") variables.pop();
  if (STAMID === "" && STATXT === "" && variables.length === 0) return undefined;
  let next = 0;
  const fill = (_: string, place: string): string => variables[place ? Number(place) - 1 : next++] ?? "";
  const text = variables.length === 0 ? STATXT : STATXT.replace(/&([1-4]?)/g, fill).trim() || variables.join(" ");
  return { type: STATYP, class: STAMID, number: STAMNO, variables, text };
}

/** `control` names the partners. */
export function auditIdoc(control: IdocFields, entries: readonly AuditEntry[]): Idoc {
  const segments = [...groupBy(entries, ({ messageType }) => messageType)].map(([type, group]) =>
    segment(
      "E1ADHDR",
      { MESTYP: type.length <= 6 ? type : undefined, MESTYP_LNG: type },
      group.map((entry) => stateOf(entry, control.SNDPRN)),
    ),
  );
  return { control: { ...control, IDOCTYP: ALEAUD01.name, MESTYP: "ALEAUD" }, segments };
}

function stateOf(entry: AuditEntry, system: string | undefined): IdocSegment {
  const { number, status, message, receiverNumber, objectType, objectKey } = entry;
  const made = { DOCNUM: receiverNumber, LOGSYS: system, OBJTYPE: objectType, OBJKEY: objectKey };
  return segment(
    "E1STATE",
    { DOCNUM: number, STATUS: status, ...(message && messageFields(message)) },
    (receiverNumber ?? objectKey) === undefined ? [] : [segment("E1PRTOB", made, [])],
  );
}

/** A text beyond STATXT travels in the four variables. It is a note for people, so what exceeds those ends in dots. */
function messageFields({ type, class: messageClass, number, text, variables }: AbapMessage): IdocFields {
  const own = { STATYP: type, STAMQU: messageClass && "SAP", STAMID: messageClass, STAMNO: number };
  const numbered = (parts: string[]): IdocFields =>
    Object.fromEntries(parts.slice(0, VARIABLES.length).map((part, index) => [`STAPA${index + 1}_LNG`, part]));
  const line = text.replace(/\s+/g, " ").trim();
  const fits = line.length <= TEXT_LENGTH && variables.every(({ length }) => length <= VARIABLE_LENGTH);
  if (fits) return { ...own, STATXT: line, ...numbered(variables) };
  // A field loses its trailing blanks, so no part may end in one.
  const parts = line.match(new RegExp(`.{0,${VARIABLE_LENGTH - 1}}\\S`, "g")) ?? [];
  if (parts.length > VARIABLES.length) parts[3] = `${parts[3]?.slice(0, VARIABLE_LENGTH - 3)}...`;
  return { ...own, STATXT: "&1&2&3&4", ...numbered(parts) };
}

function segment(type: string, values: Partial<IdocFields>, segments: IdocSegment[]): IdocSegment {
  const filled = Object.entries(values).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return { type, fields: Object.fromEntries(filled), segments };
}
