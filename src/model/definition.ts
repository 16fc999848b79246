/**
 * A released model, as stored in the database and on devices: inheritance is flattened and defaults are filled in.
 * Stored releases never change, so a field added here must be optional.
 */
export interface ModelDefinition {
  name: string;
  classes: ClassDefinition[];
  views: ViewDefinition[];
  contexts: ContextDefinition[];
  /** Only as compiled. A release stores the new ones beside its definition. */
  migrations?: ModelMigration[];
}

export const PROPERTY_TYPES = ["string", "boolean", "integer", "double", "date", "datetime", "link"] as const;
export type PropertyType = (typeof PROPERTY_TYPES)[number];

export const ICONS = [
  "object",
  "site",
  "area",
  "system",
  "pump",
  "motor",
  "valve",
  "vessel",
  "instrument",
  "electrical",
  "package",
  "task",
] as const;
export type Icon = (typeof ICONS)[number];

/** A date is `YYYY-MM-DD`, a date-time ISO 8601 in UTC, a link the target's id. */
export type Value = string | number | boolean;

export interface ListItem {
  value: string | number;
  label: string;
}

export interface PropertyDefinition {
  name: string;
  type: PropertyType;
  label: string;
  required?: boolean;
  readOnly?: boolean;
  hidden?: boolean;
  multiline?: boolean;
  /** Each line of its value is a code by which a scan finds the object. */
  scan?: boolean;
  /** A pattern, so that "{UNIT}" gives each object its own. */
  unit?: string;
  target?: string;
  list?: ListItem[];
}

export interface PackageRole {
  role: "package";
  status: string;
}

/** An information task may hold a value, but has no status. */
export interface TaskRole {
  role: "task" | "information";
  package: string;
  value?: string;
}

export interface ClassDefinition {
  name: string;
  label: string;
  icon: Icon;
  /** The class itself, then its ancestors. */
  lineage: string[];
  abstract?: boolean;
  /** Each object of a relation class joins FROM to TO. */
  relation?: boolean;
  title: string;
  subtitle?: string;
  sort: string[];
  properties: PropertyDefinition[];
  work?: PackageRole | TaskRole;
}

/** Without `reverse`, an object hangs under its link's target, and a relation's TO hangs under its FROM. */
export type ViewItem =
  | { kind: "link"; class: string; property: string; reverse: boolean }
  | { kind: "relation"; class: string; reverse: boolean };

export interface ViewDefinition {
  name: string;
  label: string;
  /** Objects of these classes are roots unless they have a parent in the view. */
  roots: string[];
  items: ViewItem[];
}

export interface ContextDefinition {
  name: string;
  groups: string[];
}

/** Either moves a class's objects, or does something with one property's values. */
export interface MigrationStep {
  class: string;
  moveTo?: string | undefined;
  property?: string | undefined;
  renameTo?: string | undefined;
  values?: Record<string, Value | null> | undefined;
  multiply?: number | undefined;
  add?: number | undefined;
  keep?: true | undefined;
  toTrait?: string | undefined;
  drop?: true | undefined;
}

export interface ModelMigration {
  name: string;
  steps: MigrationStep[];
}

export interface Release {
  number: number;
  definition: ModelDefinition;
}

/** Properties that roles and relations bring with them. */
export const NOT_APPLICABLE = "NOT_APPLICABLE";
export const FINISHED_BY = "FINISHED_BY";
export const FINISHED_AT = "FINISHED_AT";
export const FROM = "FROM";
export const TO = "TO";
