import type { IdocDescriptions } from "../../../api/hub.ts";
import { CONTROL_RECORD, type IdocFields } from "../../../sap/idoc/idoc.ts";
import { CONTROL_LAYOUT } from "../../../sap/idoc/layout.ts";
import { findIdocSchema, type IdocSchema, type IdocSegmentSchema } from "../../../sap/idoc/schema.ts";
import { STATUS_TEXTS } from "../../../sap/idoc/status.ts";
import type { IdocClaimSource } from "./schema.ts";

const CONTROL: IdocSegmentSchema = {
  type: CONTROL_RECORD,
  description: "Control record",
  min: 1,
  max: 1,
  fields: CONTROL_LAYOUT,
  segments: [],
};

/** The JSON Schema of the payload that a claimed IDoc becomes, if the project has the IDoc's schema. */
export function modelOf(claim: IdocClaimSource, schemas: IdocSchema[]): Record<string, unknown> | undefined {
  const control = { IDOCTYP: claim.basicType?.[0] ?? "", CIMTYP: claim.extension?.[0] ?? "" };
  const schema = findIdocSchema({ control }, schemas);
  return schema && { type: "object", properties: { [CONTROL_RECORD]: objectOf(CONTROL), ...listsOf(schema.segments) } };
}

function objectOf({ description, fields, segments }: IdocSegmentSchema): object {
  const texts = fields.map(({ name, length, description }) => [
    name,
    { type: "string", maxLength: length, description },
  ]);
  return { type: "object", description, properties: { ...Object.fromEntries(texts), ...listsOf(segments) } };
}

function listsOf(segments: readonly IdocSegmentSchema[]): object {
  return Object.fromEntries(segments.map((each) => [each.type, { type: "array", items: objectOf(each) }]));
}

export function describeIdoc(control: IdocFields, schemas: IdocSchema[]): IdocDescriptions {
  const schema = findIdocSchema({ control }, schemas);
  const withChildren = (segment: IdocSegmentSchema): IdocSegmentSchema[] => [
    segment,
    ...segment.segments.flatMap(withChildren),
  ];
  const segments = [CONTROL, ...(schema?.segments ?? [])].flatMap(withChildren).map(({ type, description, fields }) => {
    const texts = fields.flatMap((field) => (field.description ? [[field.name, field.description]] : []));
    return [type, { description: description ?? "", fields: Object.fromEntries(texts) }];
  });
  return { schema: schema?.name ?? null, segments: Object.fromEntries(segments), statuses: STATUS_TEXTS };
}
