import type { PropertyDefinition, Value } from "../../../model/definition.ts";

export interface EditorProps {
  property: PropertyDefinition;
  unit: string;
  value: Value | undefined;
  /** Takes the work of reading the input, so that input which cannot be read shows as an error like any other. */
  onSave(read: () => Value | null): void;
}
