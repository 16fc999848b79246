import { isRecord } from "../base/collections.ts";
import type { Model } from "../model/model.ts";
import type { RawMutation } from "./mutations.ts";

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
  const written = writtenBy(mutation, objectClass);
  const terms = Object.entries(written?.values ?? {}).map(([name, value]) => {
    const property = model.findProperty(written?.class ?? "", name);
    return [property?.type, property?.unit, property?.list?.find((item) => item.value === value)?.label];
  });
  return JSON.stringify(terms);
}
