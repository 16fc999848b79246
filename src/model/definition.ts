import type { ClassTemplates, ProfileDefinition, TemplateTexts } from "./customising.ts";
import type { Dependency, FilterDefinition, QueryDefinition } from "./finding.ts";
import type { ContextDefinition, Right, RightsRule, Selector } from "./publishing.ts";

/**
 * A released model, as stored in the database and on devices: inheritance is flattened and defaults are filled in.
 * Stored releases never change, so a field added here must be optional.
 */
export interface ModelDefinition {
  name: string;
  classes: ClassDefinition[];
  views: ViewDefinition[];
  contexts: ContextDefinition[];
  rights?: RightsRule[] | undefined;
  queries?: QueryDefinition[] | undefined;
  /** For dynamic lists: every way up in any view, so that they give the same choices in each context. */
  parentLines?: ViewItem[] | undefined;
  /** By language: the model's labels and patterns on the left, their translations on the right. */
  translations?: Record<string, Record<string, string>> | undefined;
  /** In megabytes. */
  maxFileSize?: number | undefined;
  profiles?: ProfileDefinition[] | undefined;
  templates?: TemplateTexts | undefined;
  strictTemplates?: boolean | undefined;
  /** Only as compiled. A release stores the new ones beside its definition. */
  migrations?: ModelMigration[];
}

export const PROPERTY_TYPES = [
  "string",
  "boolean",
  "integer",
  "double",
  "date",
  "datetime",
  "link",
  "geo",
  "signature",
  "drawing",
  "file",
  "chart",
  "xml",
  "bytes",
  "live",
] as const;
export type PropertyType = (typeof PROPERTY_TYPES)[number];

export const RANGE_TYPES: readonly PropertyType[] = ["integer", "double", "date", "datetime"];
export const COMPARABLE_TYPES: readonly PropertyType[] = ["string", "boolean", "link", ...RANGE_TYPES];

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
  "document",
  "fault",
] as const;
export type Icon = (typeof ICONS)[number];

/** A date is `YYYY-MM-DD`, a date-time ISO 8601 in UTC, a link the target's id. The other types are text too. */
export type Value = string | number | boolean;

export interface ListItem {
  value: string | number;
  label: string;
}

/** A bound is a number, or "{PROPERTY}" for one that each object has of its own. */
export interface Bounds {
  min?: number | string | undefined;
  max?: number | string | undefined;
}

/**
 * A property with several values keeps each in a part, which is a hidden property of its own. Parts therefore merge,
 * conflict, import and migrate one by one.
 */
export interface Part {
  of: string;
  kind: "language" | "min" | "max" | "slot" | "by" | "at" | "thumbnail";
  /** The language, or the slot's name. */
  key?: string;
}

export interface PropertyDefinition {
  name: string;
  type: PropertyType;
  label: string;
  required?: boolean;
  readOnly?: boolean;
  hidden?: boolean;
  priority?: number;
  multiline?: boolean;
  /** Each line of its value is a code by which a scan finds the object. */
  scan?: boolean;
  /** A pattern, so that "{UNIT}" gives each object its own. */
  unit?: string;
  /** A class, a classification, or `ANY_CLASS`. */
  target?: string;
  list?: ListItem[];
  /** The property whose lines are this object's own choices. */
  options?: string;
  limits?: Bounds;
  warn?: Bounds;
  length?: Bounds;
  default?: Value;
  initial?: Value;
  multilingual?: string[];
  range?: "minMax" | "minNormMax";
  indexed?: string[];
  validated?: boolean;
  reauthenticate?: boolean;
  /** For a live value: the name of its server. */
  source?: string;
  /** These four are expressions: three about the object, `choiceIf` about a link's target. */
  visibleIf?: string;
  editableIf?: string;
  validIf?: string;
  choiceIf?: string;
  /** What the user reads when `validIf` does not hold. */
  message?: string;
  dependsOn?: Dependency[];
  copy?: boolean;
  owner?: "field" | "source";
  part?: Part;
  /** The classification that it came with. */
  classification?: string;
}

/** All but `role` and `confirm` name properties. */
export interface PackageRole {
  role: "package";
  status: string;
  confirm?: boolean | undefined;
  parent?: string | undefined;
  weight?: string | undefined;
  assignee?: string | undefined;
  due?: string | undefined;
}

export const TASK_KINDS = [
  "measurement",
  "check",
  "inspection",
  "progress",
  "pick",
  "calculation",
  "switch",
  "switchEnd",
] as const;

/** An information task may hold a value, but has no status. All but `role`, `kind` and `problem` name properties. */
export interface TaskRole {
  role: "task" | "information";
  package: string;
  value?: string;
  kind?: (typeof TASK_KINDS)[number] | undefined;
  /** The results that mean that something is wrong. */
  problem?: Value[] | undefined;
  weight?: string | undefined;
  step?: string | undefined;
  after?: string | undefined;
  group?: string | undefined;
  groupLimit?: string | undefined;
  point?: string | undefined;
}

export interface ClassDefinition {
  name: string;
  label: string;
  icon: Icon;
  /** What an XML mapping may call it by. */
  uid?: string | undefined;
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
  classifications?: string[] | undefined;
  /** The classes that the field may put under its objects. Absent for any. */
  children?: string[] | undefined;
  deletable?: boolean | undefined;
  /** False keeps its objects out of the copies of branches above them. */
  copy?: boolean | undefined;
  filters?: FilterDefinition[] | undefined;
  templates?: ClassTemplates | undefined;
  /** These two only as published to a user. */
  creatable?: false | undefined;
  traits?: Right | undefined;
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
  /** What these select is a root wherever else it stands. */
  selected?: Selector[] | undefined;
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

export const ANY_CLASS = "*";

/** Properties that roles and relations bring with them. */
export const NOT_APPLICABLE = "NOT_APPLICABLE";
export const FINISHED_BY = "FINISHED_BY";
export const FINISHED_AT = "FINISHED_AT";
export const CONFIRMED_BY = "CONFIRMED_BY";
export const CONFIRMED_AT = "CONFIRMED_AT";
export const FROM = "FROM";
export const TO = "TO";
