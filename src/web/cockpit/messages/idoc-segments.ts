import type { IdocDescriptions } from "../../../api/hub.ts";
import { isRecord, own } from "../../../base/collections.ts";
import type { Json } from "../../../base/json.ts";

export const CONTROL = "EDI_DC40";

export type ShownIdoc = Record<string, Json> & { [CONTROL]: Record<string, Json> };

export interface SegmentView {
  type: string;
  /** Among those of its type, as an index path counts. Absent when it is the only one. */
  number: number | undefined;
  description: string;
  /** What tells it from its neighbours while it is closed. */
  glimpse: string;
  fields: { name: string; value: string; description: string }[];
  segments: SegmentView[];
}

/** The payload itself, or what a business object's envelope holds. */
export function idocIn(payload: Json): ShownIdoc | undefined {
  return [payload, isRecord(payload) ? payload.payload : null].find(
    (each): each is ShownIdoc => isRecord(each) && isRecord(each[CONTROL]),
  );
}

export function segmentsOf(parent: Record<string, Json>, descriptions: IdocDescriptions | undefined): SegmentView[] {
  return Object.entries(parent).flatMap(([type, content]) => {
    const all = [content].flat().filter((each) => isRecord(each));
    const known = own(descriptions?.segments, type);
    return all.map((segment, index) => {
      const fields = Object.entries(segment)
        .filter(([, value]) => typeof value !== "object")
        .map(([name, value]) => {
          const isStatus = name === "STATUS" && (type === CONTROL || type === "E1STATE");
          const meaning = isStatus && own(descriptions?.statuses, String(value));
          return {
            name,
            value: meaning ? `${value} (${meaning})` : String(value),
            description: own(known?.fields, name) ?? "",
          };
        });
      const telling = type === CONTROL ? fields.filter(({ name }) => /^(DOCNUM|MESTYP|SNDPRN)$/.test(name)) : fields;
      return {
        type,
        number: all.length > 1 ? index + 1 : undefined,
        description: known?.description ?? "",
        glimpse: telling
          .slice(0, 3)
          .map(({ value }) => value.slice(0, 40))
          .join(" · "),
        fields,
        segments: segmentsOf(segment, descriptions),
      };
    });
  });
}

/** A segment that matches stays whole. Of any other, the fields that match and the way down to them. */
export function matching(segments: SegmentView[], text: string): SegmentView[] {
  const wanted = text.toLowerCase();
  const has = (...texts: string[]): boolean => texts.some((each) => each.toLowerCase().includes(wanted));
  return segments.flatMap((segment) => {
    if (has(segment.type, segment.description)) return [segment];
    const fields = segment.fields.filter(({ name, value, description }) => has(name, value, description));
    const below = matching(segment.segments, text);
    return fields.length + below.length > 0 ? [{ ...segment, fields, segments: below }] : [];
  });
}
