import { groupBy } from "../../base/collections.ts";
import { suggest } from "../../base/suggest.ts";
import { count } from "../../base/words.ts";
import { CONTROL_RECORD, type Idoc, type IdocFields, type IdocSegment, isRaw, UNEXPLAINED_REST } from "./idoc.ts";
import { CONTROL_LAYOUT, fieldsOutside, type Layout, tooLong } from "./layout.ts";
import type { IdocSchema, IdocSegmentSchema } from "./schema.ts";

/** What SAP would refuse or cut, each with its place. Without a schema only the control record can be checked. */
export function checkIdoc(idoc: Idoc, schema?: IdocSchema): string[] {
  const control = checkFields(idoc.control, CONTROL_LAYOUT, CONTROL_RECORD);
  return schema ? [...control, ...checkSegments(idoc.segments, schema.segments, schema.name)] : control;
}

function checkFields(fields: IdocFields, layout: Layout, place: string): string[] {
  const long = layout.filter(({ name, length }) => (fields[name]?.length ?? 0) > length);
  const names = layout.map(({ name }) => name);
  const unknown = fieldsOutside(fields, layout).filter((name) => name !== UNEXPLAINED_REST);
  return [
    ...long.map((field) => `${place}: ${tooLong(field, fields[field.name] ?? "")}`),
    ...unknown.map((name) => `${place} has no field ${name}. ${suggest(name, names)}`.trimEnd()),
  ];
}

function checkSegments(segments: IdocSegment[], allowed: readonly IdocSegmentSchema[], place: string): string[] {
  const byType = groupBy(segments, ({ type }) => type);
  const types = allowed.map(({ type }) => type);
  const unknown = [...byType.keys()].filter((type) => !types.includes(type));
  return [
    ...unknown.map((type) => `${place} has no segment ${type}. ${suggest(type, types)}`.trimEnd()),
    ...allowed.flatMap((schema) => checkOccurrences(byType.get(schema.type) ?? [], schema, place)),
  ];
}

function checkOccurrences(segments: IdocSegment[], schema: IdocSegmentSchema, place: string): string[] {
  const { type, min, max } = schema;
  const faults = segments.flatMap((segment, index) => {
    const here = `${place}-${type}[${index + 1}]`;
    const own = isRaw(segment) ? [] : checkFields(segment.fields, schema.fields, here);
    return [...own, ...checkSegments(segment.segments, schema.segments, here)];
  });
  if (segments.length < min) faults.push(`${place} needs at least ${count(min, "segment")} ${type}.`);
  if (segments.length > max) {
    faults.push(`${place} takes at most ${count(max, "segment")} ${type}, but has ${segments.length}.`);
  }
  return faults;
}

/** SAP wants segments of one level in the order of their type. Unknown ones keep their place behind their predecessor. */
export function inSchemaOrder(segments: IdocSegment[], allowed: readonly IdocSegmentSchema[] = []): IdocSegment[] {
  if (segments.length < 2 || allowed.length === 0) return segments;
  let rank = 0;
  const ranked = segments.map((segment) => {
    if (allowed[rank]?.type !== segment.type) {
      const found = allowed.findIndex(({ type }) => type === segment.type);
      if (found >= 0) rank = found;
    }
    return { segment, rank };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ segment }) => segment);
}
