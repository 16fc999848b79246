import { z } from "zod";
import { isRecord } from "../../../base/collections.ts";
import type { RfcDriver } from "../../../sap/rfc/driver.ts";
import type { NodeRfcClientClass } from "../../../sap/rfc/node-rfc/driver.ts";

export interface RfcCode {
  /** What a destination's `rfc.driver` may name: a class shaped like node-rfc's `Client`, or a driver. */
  rfcDrivers?: Record<string, NodeRfcClientClass | RfcDriver>;
}

const driver = z.custom(
  (value) => typeof value === "function" || (isRecord(value) && typeof value.open === "function"),
  'This must be a class such as node-rfc\'s Client, or an object with "open".',
);

export const RFC_CODE_SHAPE = { rfcDrivers: z.record(z.string(), driver).optional() };
