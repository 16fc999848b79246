import { ANY_CLASS, type PropertyDefinition } from "./definition.ts";
import { SPOT_PROPERTIES } from "./hotspot.ts";

export const OWNER = "OWNER";
export const DOCUMENT_NAME = "NAME";
export const FILE = "FILE";
export const LINKED_URL = "URL";
export const MARKUP = "MARKUP";
export const CHECKOUT_ENABLED = "CHECKOUT_ENABLED";
export const CHECKED_OUT_BY = "CHECKED_OUT_BY";
export const CHECKED_OUT_AT = "CHECKED_OUT_AT";
export const START = "START";
export const END = "END";
export const SOURCE = "SOURCE";
export const IS_TEMPLATE = "IS_TEMPLATE";

/** The properties in which a single object names its templates. */
export const TEMPLATE_PROPERTIES = {
  item: "CHILD_ITEM_TEMPLATE",
  childArea: "CHILD_AREA_TEMPLATE",
  contentArea: "CONTENT_AREA_TEMPLATE",
} as const;

const naming = (name: string): PropertyDefinition[] => [
  { name, type: "string", label: "Template", readOnly: true, hidden: true },
];

/** The classifications that give objects a behaviour, each with the properties that it needs for that. */
export const BUILT_IN = {
  document: [
    { name: DOCUMENT_NAME, type: "string", label: "Name" },
    { name: OWNER, type: "link", label: "Belongs to", target: ANY_CLASS, required: true, hidden: true },
    { name: FILE, type: "file", label: "File", hidden: true },
    { name: LINKED_URL, type: "string", label: "Address", readOnly: true },
    { name: MARKUP, type: "drawing", label: "Drawing", hidden: true },
  ],
  hotspot: SPOT_PROPERTIES,
  exclusive: [
    { name: CHECKOUT_ENABLED, type: "boolean", label: "Can be checked out", readOnly: true, hidden: true },
    { name: CHECKED_OUT_BY, type: "string", label: "Checked out by", readOnly: true },
    { name: CHECKED_OUT_AT, type: "datetime", label: "Checked out at", readOnly: true },
  ],
  project: [
    { name: START, type: "date", label: "Start" },
    { name: END, type: "date", label: "End" },
  ],
  faultReport: [{ name: SOURCE, type: "link", label: "Found at", target: ANY_CLASS }],
  scanToUnlock: [],
  templatable: [{ name: IS_TEMPLATE, type: "boolean", label: "Template", hidden: true }],
  childItemTemplate: naming(TEMPLATE_PROPERTIES.item),
  childAreaTemplate: naming(TEMPLATE_PROPERTIES.childArea),
  contentAreaTemplate: naming(TEMPLATE_PROPERTIES.contentArea),
} satisfies Record<string, PropertyDefinition[]>;

export type BuiltIn = keyof typeof BUILT_IN;
