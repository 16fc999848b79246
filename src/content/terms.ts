import { isRecord } from "../base/collections.ts";
import type { Model } from "../model/model.ts";
import type { RawMutation } from "./mutations.ts";
import { copiesIn } from "./reuse/pasting.ts";

/** The values that a mutation writes by property name, and the class that they belong to. */
export function writtenBy(
  mutation: RawMutation,
  objectClass: string | undefined,
): { class: string; values: Record<string, unknown> } | undefined {
  const { name, property, value, values } = mutation;
  if (name === "createObject" && isRecord(values)) return { class: String(mutation.class), values };
  return name === "setValue" && objectClass !== undefined
    ? { class: objectClass, values: { [String(property)]: value } }
    : undefined;
}

/**
 * What a mutation's values mean under a model: each one's type, unit and label in its pick list. A release's number
 * cannot tell that alone, because a restore hands numbers out a second time. Devices store it: never change its form.
 */
export function termsOf(model: Model, mutation: RawMutation, objectClass: string | undefined): string {
  const termsIn = (written: ReturnType<typeof writtenBy>): string =>
    JSON.stringify(
      Object.entries(written?.values ?? {}).map(([name, value]) => {
        const property = model.findProperty(written?.class ?? "", name);
        return [property?.type, property?.unit, property?.list?.find((item) => item.value === value)?.label];
      }),
    );
  if (mutation.name === "pasteBranch") return [...new Set(copiesIn(mutation).map(termsIn))].join();
  return termsIn(writtenBy(mutation, objectClass));
}

/** The objects that a mutation of this device's own making creates. */
export function createdBy(mutation: RawMutation): { id: string; class: string; values: Record<string, unknown> }[] {
  if (mutation.name === "pasteBranch") return copiesIn(mutation);
  const written = mutation.name === "createObject" && writtenBy(mutation, undefined);
  return written ? [{ id: mutation.object, ...written }] : [];
}
