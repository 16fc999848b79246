import type { Selector } from "./publishing.ts";

export interface QueryDefinition extends Selector {
  name: string;
  label: string;
  /** What a template may call it by. */
  uid?: string | undefined;
  /** A condition besides `where`. */
  when?: string | undefined;
  /** The properties that a user may narrow it by. */
  search: string[];
  /** It finds data templates, which are offered wherever their class can be added. */
  templates?: boolean | undefined;
}

/** Narrows a link's choices to those whose `matches` equals the nearest `property` on or above the object. */
export interface Dependency {
  property: string;
  /** Only objects of this class count. */
  of?: string | undefined;
  matches: string;
  /** The value holds several, with semicolons between. */
  split?: boolean | undefined;
  /** An empty value narrows nothing. Otherwise it leaves the choices whose `matches` is empty. */
  ignoreNull?: boolean | undefined;
}

export const COLLECTIONS = ["children", "properties", "documents"] as const;
export type Collection = (typeof COLLECTIONS)[number];

export const INPUT_KINDS = ["text", "choice", "range", "flag"] as const;

export interface FilterInput {
  name: string;
  label: string;
  as: (typeof INPUT_KINDS)[number];
  /** Any of them may match. With none, the title and the subtitle do. */
  properties: string[];
  /** An expression instead of the kind's own comparison. */
  compare?: string | undefined;
}

/** One of the lists into which an object's children, properties or documents are filtered. */
export interface FilterDefinition {
  name: string;
  label: string;
  of: Collection;
  when?: string | undefined;
  /** One input that matches is enough. */
  any?: boolean | undefined;
  inputs: FilterInput[];
}

/** What an expression about an object may name, besides the object's properties. */
export const OBJECT_NAMES = [
  "Item",
  "Context",
  "Content",
  "Values",
  "PropertyItems",
  "Properties",
  "Title",
  "SubTitle",
] as const;

export const INPUT_NAMES = ["INPUT", "FILTER_VALUE"];

export const CONDITIONS = ["visibleIf", "editableIf", "validIf"] as const;
