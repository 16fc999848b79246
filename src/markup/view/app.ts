import type { Display } from "../../content/display.ts";
import type { Criteria } from "../../content/find/criteria.ts";
import type { ObjectGraph } from "../../content/graph.ts";
import type { Hierarchy } from "../../content/hierarchy.ts";
import type { ContentObject } from "../../content/objects.ts";
import type { Figures } from "../../content/progress.ts";
import type { Device } from "../../device/device.ts";
import type { SearchState } from "../../device/search-session.ts";
import type { PropertyDefinition } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";

/** All that templates can reach. It holds only what the device holds, and writes only as the device does. */
export interface App {
  device: Device;
  graph: ObjectGraph;
  model: Model;
  display: Display;
  hierarchy: Hierarchy;
  /** The object whose page is open. */
  place: ContentObject | undefined;
  /** Lasts across restarts. */
  memory: Memory;
  /** Lasts until the app is closed, or other templates come into use. */
  sessionMemory: Memory;
  /** Lasts until the user goes to another page. */
  pageMemory: Memory;
  found: SearchState | undefined;

  needsScan(object: ContentObject): boolean;
  /** The device checks rights and locks itself. A scan is asked for only by the app, so a template must ask too. */
  requireScan(object: ContentObject): void;
  figuresOf(object: ContentObject): Figures | undefined;
  /** For an object whose children are not on the device: the server's count, once it has come. */
  serverCountOf(object: ContentObject): number | undefined;
  /** Has an object fetched with its children, where the device holds only part of the plant. */
  wantLevel(id: string): void;
  /** The present reading of a live value. Asking keeps it fresh. */
  readingOf(object: ContentObject, property: PropertyDefinition): string | number | boolean | null;
  /** A number as this user writes it. Throws for text that is none. */
  readNumber(text: string): number | null;

  open(id: string): void;
  goBack(): void;
  edit(object: ContentObject, property: PropertyDefinition): void;
  search(text: string, how: "delayed" | "list" | "open"): void;
  offerTemplates(under: ContentObject, query: string, criteria: Criteria): void;
  paste(source: ContentObject, under: ContentObject, asTemplate: boolean): Promise<void>;
  takeProfile(name: string): Promise<void>;
}

export interface Memory {
  get<T>(key: string): T | undefined;
  /** Undefined forgets. */
  set(key: string, value: unknown): void;
}
