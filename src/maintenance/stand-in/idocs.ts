import { addLeadingZeros } from "../../sap/abap/index.ts";
import { type Idoc, idocFromPayload } from "../../sap/idoc/index.ts";
import type { Records } from "./records.ts";
import { LOGON, type StandInSystem } from "./system.ts";

type Equipment = Records["equipment"][number];
type Order = Records["orders"][number];

let lastNumber = 0;

/** The IDocs that tell of these records. Locations and measuring points have none: they travel inside an order's. */
export function idocsFor(system: StandInSystem, { equipment = [], orders = [] }: Partial<Records>): Idoc[] {
  return [
    ...equipment.map((each) =>
      idoc("EQUIPMENT_CHANGE", "EQUIPMENT_CHANGE02", { E1EQUIPMENT_CHANGE: equipmentSegment(each) }),
    ),
    ...orders.map((each) => idoc("IORDER", "IORDER01", { E1ORHDR: orderSegment(system, each) })),
  ];
}

function idoc(MESTYP: string, IDOCTYP: string, segments: object): Idoc {
  // From the clock, so that no number comes again after a restart.
  lastNumber = Math.max(lastNumber + 1, Date.now());
  const [CREDAT, CRETIM] = new Date().toISOString().slice(0, 19).replace(/[-:]/g, "").split("T");
  const EDI_DC40 = {
    ...{ TABNAM: "EDI_DC40", MANDT: LOGON.client, DOCNUM: addLeadingZeros(String(lastNumber), 16), DIRECT: "1" },
    ...{ IDOCTYP, MESTYP, CREDAT, CRETIM },
    ...{ SNDPOR: `SAP${LOGON.systemId}`, SNDPRT: "LS", SNDPRN: `${LOGON.systemId}CLNT${LOGON.client}` },
    ...{ RCVPOR: "WALKDOWN", RCVPRT: "LS", RCVPRN: "WALKDOWN" },
  };
  return idocFromPayload({ EDI_DC40, ...segments });
}

function equipmentSegment({ id, name, type, manufacturer, serial, model, parent, location }: Equipment): object {
  const general = { OBJECTTYPE: type, MANFACTURE: manufacturer, MANSERNO: serial, MANMODEL: model, DESCRIPT: name };
  return {
    EQUIPMENT: addLeadingZeros(id, 18),
    E1BP_ITOB: general,
    E1BP_ITOBX: Object.fromEntries(Object.keys(general).map((field) => [field, "X"])),
    E1BP_ITOB_EQ_ONLY: { READ_SUPEQ: addLeadingZeros(parent, 18), READ_FLOC: location },
  };
}

function orderSegment({ tables }: StandInSystem, order: Order): object {
  const object = { STRNO: order.location, EQUNR: addLeadingZeros(order.equipment, 18) };
  const points = [...tables.points.values()].filter(({ equipment, location }) =>
    order.equipment ? equipment === order.equipment : location !== "" && location === order.location,
  );
  return {
    AUFNR: addLeadingZeros(order.id, 12),
    ...object,
    ...{ KTEXT: order.name, AUART: order.type, STTXT: order.status, PRIOK: order.priority },
    ...{ GSTRP: order.start?.replaceAll("-", ""), GLTRP: order.end?.replaceAll("-", ""), ARBPL: order.workCenter },
    E1ORTOB: {
      ...{ STRNO: object.STRNO, PLTXT: tables.locations.get(order.location)?.name },
      ...{ EQUNR: object.EQUNR, EQKTX: tables.equipment.get(order.equipment)?.name },
      E1ORTOB_MSRPOINT: points.map(({ id, name, unit, isCounter }) => ({
        ...object,
        ...{ POINT: addLeadingZeros(id, 12), PTTXT: name, UNITC: unit, PYEAC: isCounter ? "8000" : "" },
      })),
    },
    E1OROPR: order.operations.map(({ id, name, hours }) => ({
      VORNR: id,
      LTXA1: name,
      ARBEI: hours.toFixed(1),
      ARBEH: "HUR",
    })),
  };
}
