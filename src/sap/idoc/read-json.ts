import { isRecord } from "../../base/collections.ts";
import { messageOf } from "../../base/problem.ts";
import { CONTROL_RECORD, type Idoc, IdocError, type IdocSegment, requireDepth, requireName } from "./idoc.ts";
import { fieldsFrom, idocFromPayload } from "./payload.ts";

/** One IDoc or a list, each as `{control, segments}` or as a hub message's payload. */
export function readIdocJson(text: string): Idoc[] {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new IdocError(`This is not valid JSON: ${messageOf(error)}.`);
  }
  const idocs = [value].flat().map(idocFromJson);
  if (idocs.length === 0) throw new IdocError("There is no IDoc in this: the list is empty.");
  return idocs;
}

function idocFromJson(value: unknown): Idoc {
  if (isRecord(value) && CONTROL_RECORD in value) return idocFromPayload(value);
  if (!isRecord(value) || !("control" in value)) throw new IdocError('An IDoc in JSON has "control" and "segments".');
  return { control: fieldsFrom(value.control, "control"), segments: segmentsFrom(value.segments, 1) };
}

function segmentsFrom(list: unknown = [], depth: number): IdocSegment[] {
  if (!Array.isArray(list)) throw new IdocError('"segments" must be a list.');
  return list.map((each: unknown) => {
    requireDepth(depth);
    if (!isRecord(each) || typeof each.type !== "string") throw new IdocError('Each segment needs a "type".');
    const type = requireName(each.type);
    return { type, fields: fieldsFrom(each.fields ?? {}, type), segments: segmentsFrom(each.segments, depth + 1) };
  });
}
