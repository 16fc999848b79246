import type { ValueChanges } from "../../../content/edits.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { PropertyDefinition, Value } from "../../../model/definition.ts";

export interface EditorProps {
  /** As it was when the editor opened. */
  object: ContentObject;
  property: PropertyDefinition;
  value: Value | undefined;
  /**
   * Takes the work of reading the input, so that input which cannot be read shows as an error like any other. It
   * gives the value, or several by name for a property with parts.
   */
  onSave(read: () => Entered | Promise<Entered>): void;
}

export type Entered = Value | null | ValueChanges;
