import { Problem } from "../base/problem.ts";
import type { Value } from "../model/definition.ts";
import { type Traits, traitValues } from "./traits.ts";

/** An empty value is absent. */
export type Values = Readonly<Record<string, Value>>;

/** An object as the CLI, the HTTP API and `walkdown/device` give it out. */
export interface PlantObject {
  readonly id: string;
  readonly class: string;
  readonly values: Values;
  readonly traits: Values;
}

/** How far the newest message about an object has got in one interface. */
export interface Delivery {
  state: "waiting" | "delivered" | "failed" | "dismissed";
  message: number;
  at: string;
  /** The receiver's document number, if it gave one. */
  reference?: string;
  reason?: string;
  /** The receiver said no, in the words of `reason`; or nobody knows whether it has it. */
  failure?: "refused" | "inDoubt" | undefined;
}

/** What the user who got an object may not do with it. */
export interface ObjectRights {
  readOnly?: true;
  /** The properties for which the opposite holds. */
  except?: string[];
  /** The properties whose values were left out. */
  withheld?: string[];
}

/** An object as it is stored and synced. Never changed in place. */
export interface ContentObject {
  readonly id: string;
  readonly class: string;
  readonly values: Values;
  /** Absent when there are none. */
  readonly traits?: Traits | undefined;
  /** The change number of its last write on the server; 0 until it has one. */
  readonly change: number;
  /** By interface name. Only the server writes these. */
  readonly deliveries?: Readonly<Record<string, Delivery>> | undefined;
  /** Only as shown to a user. Absent when they may do everything. */
  readonly rights?: ObjectRights | undefined;
}

export type Lookup = (id: string) => ContentObject | undefined;

export function existingObject(lookup: Lookup, id: string): ContentObject {
  const object = lookup(id);
  if (!object) throw new Problem("not_found", `There is no object ${id}.`);
  return object;
}

export function toPlantObject(object: ContentObject): PlantObject {
  return { id: object.id, class: object.class, values: { ...object.values }, traits: traitValues(object.traits) };
}

export function linkOf(object: ContentObject, property: string): string | undefined {
  const target = object.values[property];
  return typeof target === "string" ? target : undefined;
}

export function mayRead({ rights }: ContentObject, property: string): boolean {
  return !rights?.withheld?.includes(property);
}

export function mayWrite(object: ContentObject, property?: string): boolean {
  const { readOnly = false, except = [] } = object.rights ?? {};
  return property === undefined ? !readOnly : mayRead(object, property) && except.includes(property) === readOnly;
}
