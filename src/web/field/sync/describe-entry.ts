import { attempt, Problem } from "../../../base/problem.ts";
import { toTrait } from "../../../content/traits.ts";
import type { OutboxEntry } from "../../../device/storage.ts";
import { toValue } from "../../../model/values.ts";
import type { Plant } from "../field-context.ts";

/** An outbox entry in the user's words, even if its object or property is gone. */
export function describeEntry(
  { graph, model, display }: Plant,
  { mutation }: OutboxEntry,
): { title: string; text: string } {
  const object = graph.get(mutation.object);
  const title = object ? display.title(object) : "An object that is not on this device";
  if (mutation.name === "finishPackage") return { title, text: "Finished" };
  if (mutation.name === "reopenPackage") return { title, text: "Reopened" };
  if (mutation.name === "setTrait") {
    const name = String(mutation.trait);
    const trait = toTrait(name, mutation.type, mutation.value);
    return {
      title,
      text: `${name}: ${trait ? (object ? display.trait(object, name, trait) : trait.value) : "deleted"}`,
    };
  }
  if (mutation.name !== "setValue") return { title, text: `Created with ${JSON.stringify(mutation.values)}` };

  const name = String(mutation.property);
  const property = object && model.findProperty(object.class, name);
  if (mutation.value === null) return { title, text: `${property?.label ?? name}: cleared` };
  // A later release may have changed the property, which is why the entry would be refused.
  const value = property && attempt(() => toValue(property, mutation.value));
  if (!object || !property || value === undefined || value instanceof Problem) {
    return { title, text: `${property?.label ?? name}: ${String(mutation.value)}` };
  }
  return { title, text: `${property.label}: ${display.valueAs(object, property, value)}` };
}
