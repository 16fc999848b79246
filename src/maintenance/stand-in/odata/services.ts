import { removeLeadingZeros } from "../../../sap/abap/index.ts";
import type { Confirmation, Notification, Reading } from "../posting.ts";
import type { Stored, Table } from "../records.ts";
import type { StandInSystem } from "../system.ts";
import { documentSet, type EntitySet, entitySet } from "./entity-set.ts";
import type { Scalar, Version } from "./values.ts";

export interface Service {
  name: string;
  version: Version;
  root: string;
  sets: EntitySet[];
}

const table =
  <Name extends Table>(name: Name) =>
  (system: StandInSystem): Stored<Name>[] => [...system.tables[name].values()];
const text = (value: Scalar | undefined): string => String(value ?? "");
const now = (): string => new Date().toISOString();

const locations = entitySet("FunctionalLocation", table("locations"), {
  FunctionalLocation: [30, ({ id }) => id],
  FunctionalLocationLabelName: [40, ({ id }) => id],
  FunctionalLocationName: [40, ({ name }) => name],
  SuperiorFunctionalLocation: [30, ({ parent }) => parent],
  LastChangeDateTime: ["instant", ({ changedAt }) => changedAt],
});

const equipment: EntitySet = {
  ...entitySet(
    "Equipment",
    table("equipment"),
    {
      Equipment: [18, ({ id }) => id],
      ValidityEndDate: ["date", () => "9999-12-31"],
      EquipmentName: [40, ({ name }) => name],
      TechnicalObjectType: [10, ({ type }) => type],
      FunctionalLocation: [30, ({ location }) => location],
      SuperordinateEquipment: [18, ({ parent }) => parent],
      AssetManufacturerName: [30, ({ manufacturer }) => manufacturer],
      ManufacturerPartTypeName: [20, ({ model }) => model],
      ManufacturerSerialNumber: [30, ({ serial }) => serial],
      LastChangeDateTime: ["instant", ({ changedAt }) => changedAt],
    },
    2,
  ),
  update(posting, row, changes) {
    const names = {
      EquipmentName: "name",
      TechnicalObjectType: "type",
      AssetManufacturerName: "manufacturer",
      ManufacturerPartTypeName: "model",
      ManufacturerSerialNumber: "serial",
    };
    const given = Object.entries(names).filter(([property]) => property in changes);
    posting.changeEquipment(
      text(row.Equipment),
      Object.fromEntries(given.map(([from, to]) => [to, text(changes[from])])),
    );
  },
};

const points = entitySet("MeasuringPoint", table("points"), {
  MeasuringPoint: [12, ({ id }) => id],
  MeasuringPointDescription: [40, ({ name }) => name],
  Equipment: [18, (point) => point.equipment],
  FunctionalLocation: [30, ({ location }) => location],
  MeasuringPointIsCounter: ["boolean", ({ isCounter }) => isCounter],
  MeasuringPointIsInactive: ["boolean", () => false],
  CharcValueUnit: [3, ({ unit }) => unit],
  MeasurementRangeUnit: [3, ({ unit }) => unit],
  MeasuringPointMinimumThreshold: ["double", ({ low }) => low ?? 0],
  MeasuringPointMaximumThreshold: ["double", ({ high }) => high ?? 0],
  CreationDate: ["date", () => "2024-01-08"],
  LastChangeDate: ["date", ({ changedAt }) => changedAt.slice(0, 10)],
});

const operations = entitySet(
  "MaintenanceOrderOperation",
  (system) => table("orders")(system).flatMap((order) => order.operations.map((each) => ({ ...each, order }))),
  {
    MaintenanceOrder: [12, ({ order }) => order.id],
    MaintenanceOrderOperation: [4, ({ id }) => id],
    MaintenanceOrderSubOperation: [4, () => ""],
    OperationDescription: [40, ({ name }) => name],
    MaintOrdOperationWorkDuration: ["decimal", ({ hours }) => hours],
    MaintOrdOpWorkDurationUnit: [3, () => "H"],
  },
  3,
);

const orders: EntitySet = {
  ...entitySet("MaintenanceOrder", table("orders"), {
    MaintenanceOrder: [12, ({ id }) => id],
    MaintenanceOrderDesc: [40, ({ name }) => name],
    MaintenanceOrderType: [4, ({ type }) => type],
    MaintPriority: [1, ({ priority }) => priority],
    Equipment: [18, (order) => order.equipment],
    FunctionalLocation: [30, ({ location }) => location],
    MainWorkCenter: [8, ({ workCenter }) => workCenter],
    MaintOrdBasicStartDate: ["date", ({ start }) => start],
    MaintOrdBasicEndDate: ["date", ({ end }) => end],
    SystemStatusText: [224, ({ status }) => status],
    LastChangeDateTime: ["instant", ({ changedAt }) => changedAt],
  }),
  children: operations,
};

const readings = documentSet<Reading>(
  "MeasurementDocument",
  "reading",
  {
    MeasurementDocument: [20, ({ document }) => document],
    MeasuringPoint: [12, ({ point }) => point],
    MsmtRdngDate: ["date", ({ date }) => date],
    MsmtRdngTime: ["time", ({ time }) => time],
    MeasurementReading: ["double", ({ value }) => value],
    MeasurementCounterReading: ["double", ({ value }) => value],
    MeasurementReadingEntryUoM: [3, ({ unit }) => unit],
    MeasurementDocumentText: [40, (reading) => reading.text],
    MsmtRdngByUser: [12, ({ by }) => by],
  },
  (given) => ({
    point: removeLeadingZeros(text(given.MeasuringPoint)),
    date: text(given.MsmtRdngDate ?? now().slice(0, 10)),
    time: text(given.MsmtRdngTime ?? now().slice(11, 19)),
    value: Number(given.MeasurementReading ?? given.MeasurementCounterReading ?? Number.NaN),
    unit: text(given.MeasurementReadingEntryUoM),
    text: text(given.MeasurementDocumentText),
    by: text(given.MsmtRdngByUser),
  }),
  (posting, path, reading) => posting.reading(path, reading),
);

const notifications = documentSet<Notification>(
  "MaintenanceNotification",
  "notification",
  {
    MaintenanceNotification: [12, ({ document }) => document],
    NotificationType: [2, ({ type }) => type],
    NotificationText: [40, (each) => each.text],
    MaintNotifLongTextForEdit: ["text", ({ longText }) => longText],
    MaintPriority: [1, ({ priority }) => priority],
    TechnicalObject: [40, (each) => each.equipment || each.location],
    TechObjIsEquipOrFuncnlLoc: [20, (each) => (each.equipment ? "EAMS_EQUI" : "EAMS_FL")],
    ReportedByUser: [12, ({ by }) => by],
  },
  (given) => ({
    type: text(given.NotificationType),
    text: text(given.NotificationText),
    longText: text(given.MaintNotifLongTextForEdit),
    priority: text(given.MaintPriority),
    equipment: given.TechObjIsEquipOrFuncnlLoc === "EAMS_EQUI" ? removeLeadingZeros(text(given.TechnicalObject)) : "",
    location: given.TechObjIsEquipOrFuncnlLoc === "EAMS_EQUI" ? "" : text(given.TechnicalObject),
    by: text(given.ReportedByUser),
  }),
  (posting, path, notification) => posting.notification(path, notification),
);

const confirmations = documentSet<Confirmation>(
  "MaintOrderConfirmation",
  "confirmation",
  {
    MaintOrderConf: [10, ({ document }) => text(document.split("/")[0])],
    MaintOrderConfCntrValue: [8, ({ document }) => text(document.split("/")[1])],
    MaintenanceOrder: [12, ({ order }) => order],
    MaintenanceOrderOperation: [4, ({ operation }) => operation],
    MaintenanceOrderSubOperation: [4, () => ""],
    ActualWorkQuantity: ["decimal", ({ hours }) => hours],
    ActualWorkQuantityUnit: [3, () => "H"],
    IsFinalConfirmation: ["boolean", ({ isFinal }) => isFinal],
    PostingDate: ["date", ({ date }) => date],
    ConfirmationText: [40, (each) => each.text],
  },
  (given) => ({
    order: removeLeadingZeros(text(given.MaintenanceOrder)),
    operation: text(given.MaintenanceOrderOperation),
    hours: Number(given.ActualWorkQuantity ?? 0) / (given.ActualWorkQuantityUnit === "MIN" ? 60 : 1),
    isFinal: given.IsFinalConfirmation === true,
    date: text(given.PostingDate ?? now().slice(0, 10)),
    text: text(given.ConfirmationText),
  }),
  (posting, path, confirmation) => posting.confirmation(path, confirmation),
);

const v2 = (name: string, ...sets: EntitySet[]): Service => ({
  name,
  version: 2,
  root: `/sap/opu/odata/sap/${name}`,
  sets,
});

function v4(set: EntitySet): Service {
  const name = set.name.toLowerCase();
  return {
    name: `api_${name}`,
    version: 4,
    root: `/sap/opu/odata4/sap/api_${name}/srvd_a2x/sap/${name}/0001`,
    sets: [set],
  };
}

/** SAP's names and addresses, with only the properties that plant maintenance needs here. */
export const SERVICES: Service[] = [
  v2("API_FUNCTIONALLOCATION", locations),
  v2("API_EQUIPMENT", equipment),
  v2("API_MAINTENANCEORDER", orders, operations),
  v2("API_MAINTNOTIFICATION", notifications),
  v2("API_MAINTORDERCONFIRMATION", confirmations),
  v4(points),
  v4(readings),
];
