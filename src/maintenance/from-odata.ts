import { removeLeadingZeros } from "../sap/abap/index.ts";
import { assetKey, type Incoming, stepOf, toHours } from "./incoming.ts";

/** An entity that has the properties named, and perhaps any other. */
type Entity<Required extends string> = Record<Required, string> & Partial<Record<string, string | null>>;

export function locationFromOData(location: Entity<"FunctionalLocation">): Incoming {
  const code = location.FunctionalLocation;
  const values = { NAME: location.FunctionalLocationName || location.FunctionalLocationLabelName || code };
  return { assets: [{ class: "Location", code, values, parent: assetKey(null, location.SuperiorFunctionalLocation) }] };
}

export function equipmentFromOData(equipment: Entity<"Equipment">): Incoming {
  const code = removeLeadingZeros(equipment.Equipment);
  const values = {
    NAME: equipment.EquipmentName || code,
    TYPE: equipment.TechnicalObjectType || null,
    MANUFACTURER: equipment.AssetManufacturerName || null,
    MODEL: equipment.ManufacturerPartTypeName || null,
    SERIAL: equipment.ManufacturerSerialNumber || null,
  };
  const parent = assetKey(equipment.SuperordinateEquipment, equipment.FunctionalLocation);
  return { assets: [{ class: "Equipment", code, values, parent }] };
}

export function pointFromOData(point: Entity<"MeasuringPoint">): Incoming {
  // SAP gives 0 for a limit that is not set.
  const values = {
    NAME: point.MeasuringPointDescription || point.MeasuringPoint,
    UNIT: point.MeasurementRangeUnit || point.CharcValueUnit || null,
    IS_COUNTER: Boolean(point.MeasuringPointIsCounter),
    LOW: Number(point.MeasuringPointMinimumThreshold) || null,
    HIGH: Number(point.MeasuringPointMaximumThreshold) || null,
    INACTIVE: Boolean(point.MeasuringPointIsInactive),
  };
  const asset = assetKey(point.Equipment, point.FunctionalLocation);
  return { points: [{ point: removeLeadingZeros(point.MeasuringPoint), asset, values }] };
}

export function orderFromOData(
  order: Entity<"MaintenanceOrder"> & { to_MaintenanceOrderOperation?: Entity<"MaintenanceOrderOperation">[] },
): Incoming {
  const operations = order.to_MaintenanceOrderOperation;
  // Taking it for an order without operations would withdraw those that it has.
  if (!Array.isArray(operations))
    throw new Error('The order lacks its operations. Expand "to_MaintenanceOrderOperation".');
  return {
    order: {
      order: removeLeadingZeros(order.MaintenanceOrder),
      asset: assetKey(order.Equipment, order.FunctionalLocation),
      status: order.SystemStatusText ?? "",
      values: {
        NAME: order.MaintenanceOrderDesc || null,
        TYPE: order.MaintenanceOrderType || null,
        PRIORITY: order.MaintPriority || null,
        WORK_CENTER: order.MainWorkCenter || null,
        DUE: order.MaintOrdBasicEndDate?.slice(0, 10) || null,
      },
      operations: operations.map((operation) => ({
        step: stepOf(operation.MaintenanceOrderOperation, operation.MaintenanceOrderSubOperation),
        values: {
          NAME: operation.OperationDescription || null,
          PLANNED: toHours(operation.MaintOrdOperationWorkDuration, operation.MaintOrdOpWorkDurationUnit),
        },
      })),
    },
  };
}
