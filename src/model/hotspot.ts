import { ANY_CLASS, type PropertyDefinition } from "./definition.ts";

/** The names of the properties that the classification `hotspot` brings. */
export const SPOT = {
  name: "NAME",
  document: "DOCUMENT",
  kind: "KIND",
  shape: "SHAPE",
  target: "TARGET",
  property: "PROPERTY",
  targetPage: "TARGET_PAGE",
  layer: "LAYER",
  page: "PAGE",
  left: "LEFT",
  top: "TOP",
  width: "WIDTH",
  height: "HEIGHT",
} as const;

export const SPOT_KINDS = [
  { value: "object", label: "Object" },
  { value: "link", label: "Link" },
  { value: "input", label: "Input" },
  { value: "signature", label: "Signature" },
  { value: "media", label: "Media" },
] as const;
export type SpotKind = (typeof SPOT_KINDS)[number]["value"];

export const SPOT_SHAPES = [
  { value: "angular", label: "Angular" },
  { value: "round", label: "Round" },
] as const;
export type SpotShape = (typeof SPOT_SHAPES)[number]["value"];

/** In percent of the page. */
export const LEAST_SPOT_SIZE = 0.1;

const share = (name: string, label: string, min: number): PropertyDefinition => ({
  name,
  type: "double",
  label,
  unit: "%",
  required: true,
  limits: { min, max: 100 },
});

export const SPOT_PROPERTIES: PropertyDefinition[] = [
  { name: SPOT.name, type: "string", label: "Name" },
  { name: SPOT.document, type: "link", label: "Belongs to", target: "document", required: true, hidden: true },
  { name: SPOT.kind, type: "string", label: "Kind", list: [...SPOT_KINDS], default: "object" },
  { name: SPOT.shape, type: "string", label: "Shape", list: [...SPOT_SHAPES], default: "angular" },
  { name: SPOT.target, type: "link", label: "Target", target: ANY_CLASS },
  { name: SPOT.property, type: "string", label: "Property" },
  { name: SPOT.targetPage, type: "integer", label: "Page of the target", limits: { min: 1 } },
  { name: SPOT.layer, type: "string", label: "Layer" },
  { name: SPOT.page, type: "integer", label: "Page", default: 1, limits: { min: 1 } },
  share(SPOT.left, "Left", 0),
  share(SPOT.top, "Top", 0),
  share(SPOT.width, "Width", LEAST_SPOT_SIZE),
  share(SPOT.height, "Height", LEAST_SPOT_SIZE),
];
