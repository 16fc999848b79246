import { own } from "../base/collections.ts";
import type { ContentObject } from "../content/objects.ts";
import { resultProperty, taskRole } from "../content/work.ts";
import { END, START, TEMPLATE_PROPERTIES } from "../model/classifications.ts";
import type { ClassTemplates } from "../model/customising.ts";
import type { PropertyDefinition, PropertyType } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { Library } from "./library.ts";
import { templateKey } from "./names.ts";
import type { Selector, Spot, Subject } from "./subject.ts";
import type { Template } from "./template.ts";

export const SELECTOR_BY_TAG: Record<string, Selector> = {
  ChildItemTemplateSelector: "childItem",
  RootItemTemplateSelector: "rootItem",
  ChildAreaTemplateSelector: "childArea",
  ContentAreaTemplateSelector: "contentArea",
  PropertyDirectItemTemplateSelector: "propertyItem",
  TaskPropertyTemplateSelector: "taskProperty",
  PropertyEditorItemTemplateSelector: "editor",
  HotSpotTemplateSelector: "hotSpot",
  ProfileItemTemplateSelector: "profileItem",
};

const TYPE_WORDS: Partial<Record<PropertyType, string>> = {
  boolean: "Bool",
  string: "String",
  integer: "Int",
  double: "Double",
  date: "DateTime",
  datetime: "DateTime",
  link: "Guid",
  geo: "GeoData",
};
const EDITOR_WORDS = { ...TYPE_WORDS, geo: "Geo", signature: "Signature", chart: "Chart" };

const SPOT_WORDS: Record<Spot["kind"], string> = {
  link: "Link",
  object: "Object",
  input: "Input",
  signature: "Signature",
  media: "Media",
};

const NAMED_BY: Partial<Record<Selector, keyof ClassTemplates>> = {
  childItem: "item",
  rootItem: "item",
  childArea: "childArea",
  contentArea: "contentArea",
};

const each = (prefix: string, words: object, ...more: string[]): string[] =>
  [...Object.values(words), ...more].map((word) => prefix + word);

const DEFAULT_NAMES: Record<Selector, string[]> = {
  childItem: ["ChildItem", "TaskItem", "ProjectItem"],
  rootItem: ["MainItem"],
  childArea: ["ChildArea"],
  contentArea: ["ContentArea"],
  indicators: ["ObjectIndicators"],
  propertyItem: ["PropertyItem", ...each("PropertyDirectItem", TYPE_WORDS, "List", "MinMax", "NotSupported")],
  taskProperty: each("TaskProperty", TYPE_WORDS, "List", ""),
  editor: each("Edit", EDITOR_WORDS, "MinMax", "NotSupported"),
  hotSpot: ["AngularLink", "RoundLink", "Object", "Input", "Signature", "Media", "Default"].map(
    (word) => `${word}HotSpot`,
  ),
  profileItem: ["ProfileItem", "ProfileFolder"],
};

const SELECTOR_BY_DEFAULT = new Map(
  Object.entries(DEFAULT_NAMES).flatMap(([selector, names]) =>
    names.map((name) => [templateKey(name), selector as Selector]),
  ),
);

/** For a name that the app has a template of its own for: the kind of area. */
export function selectorOfDefault(name: string): Selector | undefined {
  return SELECTOR_BY_DEFAULT.get(templateKey(name));
}

export interface Rules {
  model: Model;
  library: Library;
  isStrict: boolean;
  /** The user cannot change this now. */
  isLocked(object: ContentObject, property: PropertyDefinition): boolean;
}

export interface Choice {
  /** What developer mode calls the area. */
  name: string;
  /** Absent where the app draws it. */
  template?: Template | undefined;
  /** The template of that name had to be there. */
  isMissing?: boolean | undefined;
  /** The object has named it. */
  isOwn?: boolean | undefined;
}

/** A name that an object gives is optional unless the policy is strict. With a suffix, none is. */
export function choose(rules: Rules, selector: Selector, subject: Subject, suffix = ""): Choice {
  const { library, isStrict } = rules;
  const defaults = defaultNames(rules, selector, subject);
  const custom = "object" in subject ? customName(rules.model, selector, subject.object) : undefined;
  const wanted = suffix ? `${custom ?? defaults[0]}${suffix}` : custom;
  if (wanted !== undefined) {
    const template = library.find(wanted);
    if (template || suffix || isStrict) return { name: wanted, template, isMissing: !template, isOwn: !!custom };
  }
  for (const name of defaults) {
    const template = library.find(name);
    if (template) return { name, template };
  }
  return { name: defaults[0] ?? "" };
}

function customName(model: Model, selector: Selector, object: ContentObject): string | undefined {
  const slot = NAMED_BY[selector];
  if (!slot) return undefined;
  const property = TEMPLATE_PROPERTIES[slot];
  const given = own(object.values, property) ?? model.findProperty(object.class, property)?.default;
  return String(given ?? "").trim() || model.class(object.class).templates?.[slot];
}

/** The first is the area's own name. The others stand in for it. */
function defaultNames(rules: Rules, selector: Selector, subject: Subject): string[] {
  if ("spot" in subject) {
    const { kind, shape } = subject.spot;
    const form = kind !== "link" ? "" : shape === "round" ? "Round" : "Angular";
    return [`${form}${SPOT_WORDS[kind]}HotSpot`, "DefaultHotSpot"];
  }
  if (!("object" in subject)) return ["profile" in subject ? "ProfileItem" : "ProfileFolder"];
  if (selector === "indicators") return ["ObjectIndicators"];
  if (selector === "childArea") return ["ChildArea"];
  if (selector === "contentArea") return ["ContentArea"];
  const { model } = rules;
  const { object, property = selector === "taskProperty" ? resultProperty(model, object) : undefined } = subject;
  if (!property || selector === "childItem" || selector === "rootItem") {
    if (taskRole(model, object)) return ["TaskItem"];
    const hasDates = model.has(object.class, "project") && (START in object.values || END in object.values);
    return [hasDates ? "ProjectItem" : selector === "rootItem" ? "MainItem" : "ChildItem"];
  }
  if (selector === "editor")
    return [`Edit${property.range ? "MinMax" : (wordFor(EDITOR_WORDS, property) ?? "NotSupported")}`];
  return propertyNames(rules, selector === "taskProperty", object, property);
}

function propertyNames(rules: Rules, isTask: boolean, object: ContentObject, property: PropertyDefinition): string[] {
  const { type, readOnly, reauthenticate, list, options, range } = property;
  const isDirect = type !== "live" && !readOnly && !reauthenticate && !rules.isLocked(object, property);
  const kind = list || options ? "List" : range && !isTask ? "MinMax" : wordFor(TYPE_WORDS, property);
  const word = isDirect ? kind : undefined;
  if (isTask) return word ? [`TaskProperty${word}`] : ["TaskProperty"];
  return [`PropertyDirectItem${word ?? "NotSupported"}`, "PropertyItem"];
}

/** An input for one value does not fit a property that has slots. */
function wordFor(
  words: Partial<Record<PropertyType, string>>,
  { type, indexed }: PropertyDefinition,
): string | undefined {
  return indexed ? undefined : words[type];
}
