import { quote } from "../../base/words.ts";
import { IdocError, type IdocFields } from "./idoc.ts";

export interface IdocFieldSchema {
  name: string;
  length: number;
  description?: string | undefined;
}

/** Fields of fixed width, side by side. */
export type Layout = readonly IdocFieldSchema[];

export function layoutOf(rows: [name: string, length: number, description?: string][]): Layout {
  return rows.map(([name, length, description]) => ({ name, length, description }));
}

export const CONTROL_LAYOUT = layoutOf([
  ["TABNAM", 10, "Record structure"],
  ["MANDT", 3, "Client"],
  ["DOCNUM", 16, "IDoc number"],
  ["DOCREL", 4, "Sender's SAP release"],
  ["STATUS", 2, "Status"],
  ["DIRECT", 1, "Direction: 1 out of SAP, 2 into SAP"],
  ["OUTMOD", 1, "Output mode"],
  ["EXPRSS", 1, "Process at once"],
  ["TEST", 1, "Test IDoc"],
  ["IDOCTYP", 30, "Basic type"],
  ["CIMTYP", 30, "Extension"],
  ["MESTYP", 30, "Message type"],
  ["MESCOD", 3, "Message variant"],
  ["MESFCT", 3, "Message function"],
  ["STD", 1, "EDI standard"],
  ["STDVRS", 6, "Version of the EDI standard"],
  ["STDMES", 6, "EDI message type"],
  ["SNDPOR", 10, "Sender's port"],
  ["SNDPRT", 2, "Sender's partner type"],
  ["SNDPFC", 2, "Sender's partner function"],
  ["SNDPRN", 10, "Sender"],
  ["SNDSAD", 21, "Sender's address"],
  ["SNDLAD", 70, "Sender's logical address"],
  ["RCVPOR", 10, "Receiver's port"],
  ["RCVPRT", 2, "Receiver's partner type"],
  ["RCVPFC", 2, "Receiver's partner function"],
  ["RCVPRN", 10, "Receiver"],
  ["RCVSAD", 21, "Receiver's address"],
  ["RCVLAD", 70, "Receiver's logical address"],
  ["CREDAT", 8, "Date of creation"],
  ["CRETIM", 6, "Time of creation"],
  ["REFINT", 14, "EDI interchange"],
  ["REFGRP", 14, "EDI message group"],
  ["REFMES", 14, "EDI message"],
  ["ARCKEY", 70, "Archive key or message id"],
  ["SERIAL", 20, "Serialisation"],
]);

export const SEGMENT_DATA_LENGTH = 1000;

/** EDI_DD40. */
export const DATA_LAYOUT = layoutOf([
  ["SEGNAM", 30],
  ["MANDT", 3],
  ["DOCNUM", 16],
  ["SEGNUM", 6],
  ["PSGNUM", 6],
  ["HLEVEL", 2],
  ["SDATA", SEGMENT_DATA_LENGTH],
]);

export function widthOf(layout: Layout): number {
  return layout.reduce((sum, { length }) => sum + length, 0);
}

/** A text may end early, since blanks at the end of a record are often left off. */
export function cut(text: string, layout: Layout): IdocFields {
  const fields: IdocFields = {};
  let offset = 0;
  for (const { name, length } of layout) {
    if (offset >= text.length) break;
    const value = text.slice(offset, offset + length).trimEnd();
    if (value !== "") fields[name] = value;
    offset += length;
  }
  return fields;
}

export function join(fields: IdocFields, layout: Layout, place: string): string {
  let text = "";
  for (const field of layout) {
    const value = fields[field.name] ?? "";
    if (value.length > field.length) throw new IdocError(`${place}: ${tooLong(field, value)}`);
    text += value.padEnd(field.length);
  }
  return text;
}

export function tooLong({ name, length }: IdocFieldSchema, value: string): string {
  return `${name} takes ${length} characters, but ${quote(value)} has ${value.length}.`;
}

export function fieldsOutside(fields: IdocFields, layout: Layout): string[] {
  return Object.keys(fields).filter((name) => fields[name] && !layout.some((field) => field.name === name));
}
