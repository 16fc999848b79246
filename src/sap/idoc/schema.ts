import { allSegments, type Idoc, type IdocSegment, isRaw, UNEXPLAINED_REST } from "./idoc.ts";
import { cut, type Layout, widthOf } from "./layout.ts";

export interface IdocSegmentSchema {
  type: string;
  /** The versioned name for flat records, such as E2EDK01005, if the schema tells it. */
  definition?: string | undefined;
  description?: string | undefined;
  min: number;
  max: number;
  fields: Layout;
  segments: readonly IdocSegmentSchema[];
}

export interface IdocType {
  basicType: string;
  extension?: string | undefined;
  messageType?: string | undefined;
  description?: string | undefined;
}

/** The segments of a basic type or an extension. A segment type has one place in it. */
export class IdocSchema {
  readonly #byType = new Map<string, { segment: IdocSegmentSchema; parent: string | undefined }>();

  constructor(
    readonly type: IdocType,
    readonly segments: readonly IdocSegmentSchema[],
  ) {
    const note = (segment: IdocSegmentSchema, parent?: string): void => {
      this.#byType.set(segment.type, { segment, parent });
      for (const child of segment.segments) note(child, segment.type);
    };
    for (const segment of segments) note(segment);
  }

  get name(): string {
    return this.type.extension ?? this.type.basicType;
  }

  segment(type: string): IdocSegmentSchema | undefined {
    return this.#byType.get(type)?.segment;
  }

  parentOf(type: string): string | undefined {
    return this.#byType.get(type)?.parent;
  }
}

/**
 * The schema of an IDoc's extension, else of its basic type, else of the latest other version of that type. SAP keeps
 * one definition of a segment for all types and only appends to it, so a neighbour explains the segments that it has.
 */
export function findIdocSchema(
  { control }: Pick<Idoc, "control">,
  schemas: readonly IdocSchema[],
): IdocSchema | undefined {
  const familyOf = (name = ""): string => name.replace(/\d+$/, "");
  const named = (name: string | undefined): IdocSchema | undefined => schemas.find((each) => each.name === name);
  return (
    named(control.CIMTYP) ??
    named(control.IDOCTYP) ??
    schemas
      .filter(({ type }) => familyOf(type.basicType) === familyOf(control.IDOCTYP))
      .sort((a, b) => b.type.basicType.localeCompare(a.type.basicType))[0]
  );
}

/** E2EDK01005 and E2EDK01 are definitions of E1EDK01, Z2TAG000 is one of Z1TAG, and ZTAG000 one of ZTAG. */
export function segmentTypeOf(definition: string, schema?: IdocSchema): string {
  const [, namespace = "", name = ""] = /^(\/\w+\/)?(.*)$/.exec(definition) ?? [];
  const whole = namespace + name.replace(/^([EYZ])2/, (_, letter) => `${letter}1`);
  const unversioned = whole.replace(/(?<=.)\d{3}$/, "");
  const known = [definition, unversioned, whole].find((type) => schema?.segment(type));
  if (known) return known;
  // Types pass for their newest definition. Definitions from before versions had seven characters, as E2P0001 has.
  return /^[EYZ]1/.test(name) || (/^E2/.test(name) && name.length <= 7) ? whole : unversioned;
}

/** Cuts raw segments into fields, as far as the schema knows them. Nothing is dropped. */
export function applyIdocSchema(idoc: Idoc, schema: IdocSchema): Idoc {
  if (!allSegments(idoc).some(isRaw)) return idoc;
  const explain = (segment: IdocSegment): IdocSegment => {
    const segments = segment.segments.map(explain);
    const { SEGNAM = "", SDATA = "" } = segment.fields;
    const known = isRaw(segment) && schema.segment(segmentTypeOf(SEGNAM, schema));
    if (!known) return { ...segment, segments };
    const fields = cut(SDATA, known.fields);
    const rest = SDATA.slice(widthOf(known.fields));
    if (rest !== "") fields[UNEXPLAINED_REST] = rest;
    return { type: known.type, fields, segments };
  };
  return { control: idoc.control, segments: nest(idoc.segments.map(explain), schema) };
}

/** SAP works out the hierarchy of what it receives, so many programs list all segments at the top. */
function nest(segments: IdocSegment[], schema: IdocSchema): IdocSegment[] {
  const latest = new Map<string | undefined, IdocSegment>();
  return segments.filter((segment) => {
    const parent = latest.get(schema.parentOf(segment.type));
    parent?.segments.push(segment);
    latest.set(segment.type, segment);
    return !parent;
  });
}
