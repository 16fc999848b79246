import { isRecord } from "../../base/collections.ts";
import { quote } from "../../base/words.ts";
import {
  CONTROL_RECORD,
  type Idoc,
  IdocError,
  type IdocFields,
  type IdocSegment,
  requireDepth,
  requireName,
} from "./idoc.ts";

/** A segment's fields, and under each type of child segment a list, however many there are. */
export interface SegmentPayload {
  [name: string]: string | SegmentPayload[];
}

/** An IDoc in the shape that reads well in code and paths: `E1ORHDR[1]-AUFNR`, `EDI_DC40-DOCNUM`. */
export interface IdocPayload {
  EDI_DC40: IdocFields;
  [type: string]: IdocFields | SegmentPayload[];
}

export function idocToPayload({ control, segments }: Idoc): IdocPayload {
  return { EDI_DC40: control, ...listsOf(segments) };
}

function listsOf(segments: IdocSegment[]): Record<string, SegmentPayload[]> {
  const lists = new Map<string, SegmentPayload[]>();
  for (const { type, fields, segments: children } of segments) {
    const clash = children.find((child) => Object.hasOwn(fields, child.type));
    if (clash) throw new IdocError(`${type} has both a field and a segment named ${clash.type}.`);
    const list = lists.get(type) ?? [];
    list.push({ ...fields, ...listsOf(children) });
    lists.set(type, list);
  }
  return Object.fromEntries(lists);
}

/** Also takes what people write: one segment without its list, numbers, true for X, and null for nothing. */
export function idocFromPayload(payload: unknown): Idoc {
  if (!isRecord(payload)) throw new IdocError(`An IDoc is an object of segments, not ${quote(payload)}.`);
  const { [CONTROL_RECORD]: control = {}, ...rest } = payload;
  const { fields, segments } = segmentOf("The IDoc", rest, 0);
  const [loose] = Object.keys(fields);
  if (loose) throw new IdocError(`The field ${loose} is outside any segment.`);
  return { control: fieldsFrom(control, CONTROL_RECORD), segments };
}

function segmentOf(type: string, content: unknown, depth: number): IdocSegment {
  if (!isRecord(content)) throw new IdocError(`The segment ${type} is an object of fields, not ${quote(content)}.`);
  requireDepth(depth);
  const entries = Object.entries(content);
  const isChild = ([, value]: [string, unknown]): boolean => typeof value === "object" && value !== null;
  return {
    type,
    fields: fieldsFrom(Object.fromEntries(entries.filter((entry) => !isChild(entry))), type),
    segments: entries
      .filter(isChild)
      .flatMap(([name, value]) => [value].flat().map((child) => segmentOf(requireName(name), child, depth + 1))),
  };
}

export function fieldsFrom(values: unknown, place: string): IdocFields {
  if (!isRecord(values)) throw new IdocError(`${place} needs an object of fields, not ${quote(values)}.`);
  const fields: IdocFields = {};
  for (const [name, value] of Object.entries(values)) {
    const text = textOf(value);
    if (text === undefined) throw new IdocError(`${place}: Give ${name} as text. ${quote(value)} has no exact form.`);
    // An empty SDATA still marks its segment as raw.
    if (text !== "" || name === "SDATA") fields[requireName(name)] = text;
  }
  return fields;
}

function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value.trimEnd();
  if (value === null || value === undefined || typeof value === "boolean") return value ? "X" : "";
  const isExact = typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER && !/e/.test(String(value));
  return isExact ? String(value) : undefined;
}
