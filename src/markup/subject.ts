import type { ContentObject } from "../content/objects.ts";
import type { ProfileDefinition } from "../model/customising.ts";
import type { PropertyDefinition, Value } from "../model/definition.ts";

/** A marked place on a picture or a page. */
export interface Spot {
  kind: "link" | "object" | "input" | "signature" | "media";
  shape: "round" | "angular";
  label: string;
  target?: ContentObject | undefined;
  property?: PropertyDefinition | undefined;
  /** What a tap on it does. */
  open(): void;
}

/** What is entered in an editor, until it is saved. */
export interface Draft {
  values: Record<string, Value | null>;
  save(): void;
  cancel(): void;
}

/** What an area of the app is about. */
export type Subject =
  | { object: ContentObject; property?: PropertyDefinition | undefined; draft?: Draft | undefined }
  | { spot: Spot }
  | { profile: ProfileDefinition }
  | { folder: string };

export type Selector =
  | "childItem"
  | "rootItem"
  | "childArea"
  | "contentArea"
  | "propertyItem"
  | "taskProperty"
  | "editor"
  | "indicators"
  | "hotSpot"
  | "profileItem";
