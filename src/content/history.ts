import type { Value } from "../model/definition.ts";
import type { ValueChanges } from "./edits.ts";
import type { TraitChanges, TraitType } from "./traits.ts";

/** What a trigger can name as the source of a write. A hook and the API count as a device; a migration raises no event. */
export const SOURCES = ["device", "import", "hub"] as const;
export type Source = (typeof SOURCES)[number] | "release" | "hook" | "api" | "calculation";

/** Who wrote a value, when and from where. */
export interface Authorship {
  user: string;
  source: Source;
  /** The device's id, the file's name, the interface's name or the release's number. */
  sourceName: string;
  /** By the writer's clock, which may be wrong. */
  enteredAt: string;
  storedAt: string;
}

export interface HistoryEntry extends Authorship {
  change: number;
  values: ValueChanges;
  traits?: TraitChanges | undefined;
}

export interface ConflictSide extends Authorship {
  value: Value | null;
  /** Only for a trait that has a value. */
  type?: TraitType | undefined;
}

/** A write replaced a value that its author had not seen. The later arrival stands; this keeps both. */
export interface Conflict {
  id: number;
  object: string;
  title: string;
  /** The name of the property, or of the trait. */
  property: string;
  isTrait: boolean;
  label: string;
  /** `text` is the value as the app shows it. */
  overwritten: ConflictSide & { text: string };
  standing: ConflictSide & { text: string };
}
