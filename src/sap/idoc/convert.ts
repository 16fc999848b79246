import { writeIdocFlat } from "./flat.ts";
import { allSegments, type Idoc, IdocError, type IdocSegment, idocTypeOf, isRaw, UNEXPLAINED_REST } from "./idoc.ts";
import { applyIdocSchema, findIdocSchema, type IdocSchema } from "./schema.ts";
import { writeIdocXml } from "./write-xml.ts";

export const IDOC_FORMS = ["json", "xml", "flat"] as const;
export type IdocForm = (typeof IDOC_FORMS)[number];

export interface Conversion {
  text: string;
  /** What was assumed, and what could not be cut into fields. */
  notices: string[];
}

/** Takes IDocs as they were read without a schema, and finds one for each. */
export function convertIdocs(idocs: readonly Idoc[], form: IdocForm, schemas: readonly IdocSchema[]): Conversion {
  if (schemas.length === 0) requireNoSchemaNeeded(idocs, form);
  const pairs = idocs.map((idoc) => ({ idoc, schema: schemaFor(idoc, schemas) }));
  const borrowed = pairs.flatMap(({ idoc, schema }) =>
    schema && schema.name !== idocTypeOf(idoc) ? `${idocTypeOf(idoc)} was read with the schema of ${schema.name}.` : [],
  );
  const notices = [...new Set(borrowed)];
  // Raw records go into a flat file as they are, and so keep the versions in their names.
  if (form === "flat")
    return { text: pairs.map(({ idoc, schema }) => writeIdocFlat([idoc], schema)).join(""), notices };

  const explained = pairs.map(({ idoc, schema }) => (schema ? applyIdocSchema(idoc, schema) : idoc));
  if (form === "xml") return { text: writeIdocXml(explained, { schema: pairs[0]?.schema, indent: true }), notices };
  return { text: `${JSON.stringify(explained, null, 2)}\n`, notices: [...notices, ...gapsIn(explained, schemas)] };
}

function requireNoSchemaNeeded(idocs: readonly Idoc[], form: IdocForm): void {
  const needsSchema = (segment: IdocSegment): boolean =>
    isRaw(segment) ? form === "xml" : form === "flat" && Object.keys(segment.fields).length > 0;
  const idoc = idocs.find((each) => allSegments(each).some(needsSchema));
  if (!idoc) return;
  const advice = `Pass --schema with the XSD of ${idocTypeOf(idoc)} from WE60.`;
  throw new IdocError(`Going between flat records and named fields takes a schema. ${advice}`);
}

/** Types share segments, so a schema of another type helps too. One that shares none was given by mistake. */
function schemaFor(idoc: Idoc, schemas: readonly IdocSchema[]): IdocSchema | undefined {
  const shares = (schema: IdocSchema): boolean => idoc.segments.some(({ type }) => schema.segment(type));
  const schema = findIdocSchema(idoc, schemas) ?? schemas.find(shares);
  if (schema || schemas.length === 0) return schema;
  const names = schemas.map(({ name }) => name).join(" or ");
  throw new IdocError(`This is ${idocTypeOf(idoc)}, which has no segment in common with the schema of ${names}.`);
}

function gapsIn(idocs: Idoc[], schemas: readonly IdocSchema[]): string[] {
  const segments = idocs.flatMap(allSegments);
  const typesOf = (test: (segment: IdocSegment) => boolean): string =>
    [...new Set(segments.filter(test).map(({ type }) => type))].join(", ");
  const [raw, longer] = [typesOf(isRaw), typesOf(({ fields }) => UNEXPLAINED_REST in fields)];
  const whenRaw =
    schemas.length === 0
      ? "Without a schema, each segment's text is in the one field SDATA. Pass --schema with the XSD from WE60."
      : `The schema lacks ${raw}. The text of each is in the one field SDATA.`;
  const whenLonger = `${longer}: The text goes on behind the schema's last field. The rest is in ${UNEXPLAINED_REST}.`;
  return [raw && whenRaw, longer && whenLonger].filter(Boolean);
}
