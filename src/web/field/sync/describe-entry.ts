import { own } from "../../../base/collections.ts";
import { attempt, Problem } from "../../../base/problem.ts";
import { ownerOf } from "../../../content/neighbours.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { createdBy } from "../../../content/terms.ts";
import { toTrait } from "../../../content/traits.ts";
import type { OutboxEntry } from "../../../device/storage.ts";
import { toValue } from "../../../model/values.ts";
import { type Phrase, plural, t } from "../../ui/language.ts";
import type { Plant } from "../field-context.ts";

const ACTS: Record<string, Phrase> = {
  finishPackage: "Finished",
  reopenPackage: "Reopened",
  confirmPackage: "Confirmed",
  revokeConfirmation: "Confirmation revoked",
  deleteObject: "Deleted",
  releaseObject: "Released",
  undoPaste: "Paste undone",
};

/** An outbox entry in the user's words, even if its object or property is gone. */
export function describeEntry(
  plant: Plant,
  { mutation, basis, title }: OutboxEntry,
): { title: string; text: string; place?: string | undefined } {
  const { graph, model, display } = plant;
  const known = graph.get(mutation.object);
  const className = known?.class ?? basis?.class ?? createdBy(mutation)[0]?.class ?? "";
  const object = known ?? { id: mutation.object, class: className, values: {}, change: 0 };
  const owner = known && ownerOf(graph, known);
  const head = {
    title: known
      ? display.title(known)
      : (title ?? model.findClass(className)?.label ?? t("An object that is not on this device")),
    place: owner && display.title(owner),
  };
  const act = own(ACTS, mutation.name);
  if (act) return { ...head, text: t(act) };
  if (mutation.name === "pasteBranch")
    return { ...head, text: plural(createdBy(mutation).length, "Pasted: {0} object", "Pasted: {0} objects") };
  if (mutation.name === "setTrait") {
    const name = String(mutation.trait);
    return {
      ...head,
      text: `${name}: ${display.trait(object, name, toTrait(name, mutation.type, mutation.value)) || t("deleted")}`,
    };
  }
  if (mutation.name === "setValue")
    return { ...head, text: describeValue(plant, object, String(mutation.property), mutation.value) };
  const values = Object.entries(mutation.values ?? {}).filter(([name, value]) => {
    const property = model.findProperty(className, name);
    return value !== null && !(property?.hidden && (property.part?.kind ?? "thumbnail") === "thumbnail");
  });
  return {
    ...head,
    text: [t("Created"), ...values.map(([name, value]) => describeValue(plant, object, name, value))].join(" · "),
  };
}

function describeValue({ model, display }: Plant, object: ContentObject, name: string, input: unknown): string {
  const property = model.findProperty(object.class, name);
  // A later release may have changed the property, which is why the entry would be refused.
  const value = property && attempt(() => toValue(property, input));
  const text =
    property && value !== undefined && !(value instanceof Problem) && display.valueAs(object, property, value);
  return `${property?.label ?? name}: ${input === null ? t("cleared") : text || String(input)}`;
}
