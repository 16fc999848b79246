import type { Value } from "../model/definition.ts";
import { removeLeadingZeros } from "../sap/abap/index.ts";

/** By the model's property names. Null clears a value, and one that is left out stays. */
export type IncomingValues = Record<string, Value | null>;

export interface AssetKey {
  class: "Location" | "Equipment";
  code: string;
}

export interface IncomingAsset extends AssetKey {
  values: IncomingValues;
  /** Null takes it from where it is. */
  parent?: AssetKey | null | undefined;
  /** For a sender that knows only roughly where it is. */
  parentIfNone?: AssetKey | null | undefined;
}

export interface IncomingPoint {
  point: string;
  asset: AssetKey | null;
  values: IncomingValues;
}

export interface IncomingOrder {
  order: string;
  asset: AssetKey | null;
  /** SAP's system status, such as "REL CNF PRC". */
  status: string;
  /** Sorts as the sender's changes do. An order with a lower one than the stored order's is passed over. */
  version?: string | undefined;
  values: IncomingValues;
  operations: { step: string; values: IncomingValues }[];
}

/** What a message from SAP says, whichever way it came. */
export interface Incoming {
  assets?: IncomingAsset[];
  points?: IncomingPoint[];
  order?: IncomingOrder;
}

/** The equipment if one is named, and else the functional location. */
export function assetKey(equipment: string | null | undefined, location: string | null | undefined): AssetKey | null {
  if (equipment) return { class: "Equipment", code: removeLeadingZeros(equipment) };
  return location ? { class: "Location", code: location } : null;
}

/** Sub-operations sort after their operation. */
export function stepOf(operation: string, subOperation: string | null | undefined): string {
  return subOperation ? `${operation}/${subOperation}` : operation;
}

/** Null for none, and for a unit such as days, whose hours only the work centre knows. */
export function toHours(amount: string | number | null | undefined, unit: string | null | undefined): number | null {
  const perHour = /^(H|HR|HUR|STD)$/i.test(unit ?? "") ? 1 : /^MIN$/i.test(unit ?? "") ? 60 : Number.NaN;
  return Math.round((Number(amount) / perHour) * 100) / 100 || null;
}
