import type { ClassDefinition } from "../../../model/definition.ts";
import { problemText } from "../../ui/language.ts";

/** A rule's problem starts with a property's name, which an import needs and a technician has never seen. */
export function withLabels(error: string | undefined, { properties }: ClassDefinition): string | undefined {
  return (
    error && problemText(error).replace(/^\S+/, (word) => properties.find(({ name }) => name === word)?.label ?? word)
  );
}
