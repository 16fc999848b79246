import type { AbapType, FunctionDescription, Parameter, StructureType, TableType } from "../../sap/abap/index.ts";

/** A number is a CHAR of that length. */
type Types = Record<string, number | AbapType>;

const DATE = { kind: "date" } as const;
const numc = (length: number): AbapType => ({ kind: "numc", length });

function fieldsOf(types: Types = {}): StructureType["fields"] {
  return Object.entries(types).map(([name, type]) => ({
    name,
    type: typeof type === "number" ? { kind: "char", length: type } : type,
  }));
}

const structure = (name: string, types: Types): StructureType => ({ kind: "structure", name, fields: fieldsOf(types) });
const tableOf = (row: StructureType): TableType => ({ kind: "table", name: row.name, row });

function describe(
  name: string,
  sides: Partial<Record<Parameter["direction"], Types>>,
  exceptions: string[] = [],
): FunctionDescription {
  const parameters = (["import", "export", "tables"] as const).flatMap((direction) =>
    fieldsOf(sides[direction]).map((field) => ({ ...field, direction, optional: true })),
  );
  return { name, parameters, exceptions };
}

const VARIABLES = { MESSAGE_V1: 50, MESSAGE_V2: 50, MESSAGE_V3: 50, MESSAGE_V4: 50 };

const BAPIRET2 = structure("BAPIRET2", {
  ...{ TYPE: 1, ID: 20, NUMBER: numc(3), MESSAGE: 220, LOG_NO: 20, LOG_MSG_NO: numc(6), ...VARIABLES },
  ...{ PARAMETER: 32, ROW: { kind: "int4" }, FIELD: 30, SYSTEM: 10 },
});

const NOTIFICATION = { EQUIPMENT: 18, FUNCT_LOC: 30, SHORT_TEXT: 40, PRIORITY: 1, REPORTEDBY: 12 };
const NOTIFICATION_EXPORT = structure("BAPI2080_NOTHDRE", { NOTIF_NO: 12, NOTIF_TYPE: 2, ...NOTIFICATION });

const TIME_TICKET = structure("BAPI_ALM_TIMECONFIRMATION", {
  ...{ ORDERID: 12, OPERATION: 4, SUB_OPER: 4, FIN_CONF: 1, POSTG_DATE: DATE, CONF_TEXT: 40 },
  ...{ ACT_WORK: { kind: "packed", length: 7, decimals: 1 }, UN_WORK: 3 },
});

const CONFIRMATION_RETURN = structure("BAPI_ALM_RETURN", {
  ...{ TYPE: 1, MESSAGE_ID: 20, MESSAGE_NUMBER: numc(3), MESSAGE: 220, ...VARIABLES },
  ...{ FLG_LOCKED: 1, CONF_NO: numc(10), CONF_CNT: numc(8) },
});

/** SAP's names, with only the parameters and fields that the stand-in uses. A real system's have many more. */
export const DESCRIPTIONS = {
  echo: describe("STFC_CONNECTION", { import: { REQUTEXT: 255 }, export: { ECHOTEXT: 255, RESPTEXT: 255 } }),
  commit: describe("BAPI_TRANSACTION_COMMIT", { import: { WAIT: 1 }, export: { RETURN: BAPIRET2 } }),
  rollback: describe("BAPI_TRANSACTION_ROLLBACK", { export: { RETURN: BAPIRET2 } }),
  equipment: describe("BAPI_EQUI_GETDETAIL", {
    import: { EQUIPMENT: 18 },
    export: {
      DATA_GENERAL_EXP: structure("BAPI_ITOB", {
        OBJECTTYPE: 10,
        MANFACTURE: 30,
        MANSERNO: 30,
        MANMODEL: 20,
        DESCRIPT: 40,
      }),
      RETURN: BAPIRET2,
    },
  }),
  reading: describe(
    "MEASUREM_DOCUM_RFC_SINGLE_001",
    {
      import: {
        ...{ MEASUREMENT_POINT: 12, READING_DATE: DATE, READING_TIME: { kind: "time" }, SHORT_TEXT: 40, READER: 12 },
        ...{ RECORDED_VALUE: 22, RECORDED_UNIT: 6, CHECK_CUSTOM_DUPREC: 1, COMMIT_WORK: 1, WAIT_AFTER_COMMIT: 1 },
      },
      export: { MEASUREMENT_DOCUMENT: 20, CUSTOM_DUPREC_OCCURED: 1 },
    },
    ["POINT_NOT_FOUND", "POINT_LOCKED", "TIMESTAMP_IN_FUTURE", "UNIT_UNFIT", "VALUE_NOT_FLTP", "VALUE_UNFIT"],
  ),
  createNotification: describe("BAPI_ALM_NOTIF_CREATE", {
    import: { NOTIF_TYPE: 2, NOTIFHEADER: structure("BAPI2080_NOTHDRI", NOTIFICATION) },
    export: { NOTIFHEADER_EXPORT: NOTIFICATION_EXPORT },
    tables: {
      LONGTEXTS: tableOf(
        structure("BAPI2080_NOTFULLTXTI", { OBJTYPE: 10, OBJKEY: numc(8), FORMAT_COL: 2, TEXT_LINE: 132 }),
      ),
      RETURN: tableOf(BAPIRET2),
    },
  }),
  saveNotification: describe("BAPI_ALM_NOTIF_SAVE", {
    import: { NUMBER: 12 },
    export: { NOTIFHEADER: NOTIFICATION_EXPORT },
    tables: { RETURN: tableOf(BAPIRET2) },
  }),
  confirmation: describe("BAPI_ALM_CONF_CREATE", {
    export: { RETURN: BAPIRET2 },
    tables: { TIMETICKETS: tableOf(TIME_TICKET), DETAIL_RETURN: tableOf(CONFIRMATION_RETURN) },
  }),
};
