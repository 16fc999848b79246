import { removeLeadingZeros } from "../sap/abap/index.ts";
import type { IdocPayload, SegmentPayload } from "../sap/idoc/index.ts";
import { assetKey, type Incoming, type IncomingAsset, type IncomingPoint, stepOf, toHours } from "./incoming.ts";

const EQUIPMENT_FIELDS = {
  NAME: "DESCRIPT",
  TYPE: "OBJECTTYPE",
  MANUFACTURER: "MANFACTURE",
  MODEL: "MANMODEL",
  SERIAL: "MANSERNO",
};
const OBJECT_FIELDS = { NAME: "EQKTX", MANUFACTURER: "HERST", MODEL: "TYPBZ", SERIAL: "SERGE" };

function field(segment: SegmentPayload | undefined, name: string): string | null {
  const value = segment?.[name];
  return (typeof value === "string" && value.trim()) || null;
}

function children(parent: IdocPayload | SegmentPayload, type: string): SegmentPayload[] {
  const list = parent[type];
  return Array.isArray(list) ? list : [];
}

function head(idoc: IdocPayload, type: string, key: string): [SegmentPayload, string] {
  const [segment] = children(idoc, type);
  const number = field(segment, key);
  if (!segment || !number) throw new Error(`The IDoc has no segment ${type} with ${key}.`);
  return [segment, removeLeadingZeros(number)];
}

function pick(
  segment: SegmentPayload | undefined,
  names: Record<string, string>,
  isMeant = (name: string): boolean => field(segment, name) !== null,
): IncomingAsset["values"] {
  const meant = Object.entries(names).filter(([, name]) => isMeant(name));
  return Object.fromEntries(meant.map(([property, name]) => [property, field(segment, name)]));
}

/** EQUIPMENT_CHANGE02. Only the flagged fields change; without a segment of flags, those that have a value. */
export function equipmentFromIdoc(idoc: IdocPayload): Incoming {
  const [change, code] = head(idoc, "E1EQUIPMENT_CHANGE", "EQUIPMENT");
  const [[general], [flags], [specific]] = [
    children(change, "E1BP_ITOB"),
    children(change, "E1BP_ITOBX"),
    children(change, "E1BP_ITOB_EQ_ONLY"),
  ];
  const values = pick(general, EQUIPMENT_FIELDS, flags && ((name) => field(flags, name) === "X"));
  if (values.NAME === null) values.NAME = code;
  const parent = assetKey(field(specific, "READ_SUPEQ"), field(specific, "READ_FLOC")) ?? undefined;
  return { assets: [{ class: "Equipment", code, values, parent }] };
}

/** IORDER01: the order with its operations, and its objects with their measuring points. */
export function orderFromIdoc(idoc: IdocPayload): Incoming {
  const [header, order] = head(idoc, "E1ORHDR", "AUFNR");
  const objects = children(header, "E1ORTOB");
  const { CREDAT, CRETIM = "", DOCNUM = "" } = idoc.EDI_DC40;
  const due = field(header, "GLTRP")?.match(/^(?!0000)(\d{4})(\d\d)(\d\d)$/);
  return {
    assets: objects.flatMap(assetsOf),
    points: objects.flatMap(pointsOf),
    order: {
      order,
      asset: assetKey(field(header, "EQUNR"), field(header, "STRNO")),
      status: field(header, "STTXT") ?? "",
      version: CREDAT && `${CREDAT}${CRETIM} ${DOCNUM.padStart(16, "0")}`,
      values: {
        NAME: field(header, "KTEXT"),
        TYPE: field(header, "AUART"),
        PRIORITY: field(header, "PRIOK"),
        WORK_CENTER: field(header, "ARBPL"),
        DUE: due?.slice(1).join("-") ?? null,
      },
      operations: children(header, "E1OROPR").map((operation) => {
        const step = field(operation, "VORNR");
        if (!step) throw new Error("An operation of the IDoc has no VORNR.");
        return {
          step: stepOf(step, field(operation, "UVORN")),
          values: {
            NAME: field(operation, "LTXA1"),
            PLANNED: toHours(field(operation, "ARBEI"), field(operation, "ARBEH")),
          },
        };
      }),
    },
  };
}

function assetsOf(object: SegmentPayload): IncomingAsset[] {
  const location = assetKey(null, field(object, "STRNO"));
  const equipment = assetKey(field(object, "EQUNR"), null);
  return [
    ...(location ? [{ ...location, values: pick(object, { NAME: "PLTXT" }) }] : []),
    ...(equipment ? [{ ...equipment, values: pick(object, OBJECT_FIELDS), parentIfNone: location }] : []),
  ];
}

function pointsOf(object: SegmentPayload): IncomingPoint[] {
  return children(object, "E1ORTOB_MSRPOINT").flatMap((segment) => {
    const point = field(segment, "POINT");
    const asset =
      assetKey(field(segment, "EQUNR"), field(segment, "STRNO")) ??
      assetKey(field(object, "EQUNR"), field(object, "STRNO"));
    // The segment has no flag for a counter, but only a counter has an overflow reading or an annual estimate.
    const isCounter = ["CJUMC", "PYEAC"].some((name) => /[1-9]/.test(field(segment, name) ?? ""));
    const values = { ...pick(segment, { NAME: "PTTXT", UNIT: "UNITC" }), ...(isCounter && { IS_COUNTER: true }) };
    return point ? [{ point: removeLeadingZeros(point), asset, values }] : [];
  });
}
