import type { PlantObject } from "../content/objects.ts";
import type { HookContent, HookContext } from "../sync/hooks.ts";

export function isFinished(order: PlantObject): boolean {
  return Number(order.values.STATUS ?? 0) >= 1;
}

/**
 * The values that hand a task's result in, if SAP has not been given it yet. Writing HANDED_IN triggers the message.
 * SAP adds confirmations up, so an operation sends the difference to what it has sent before.
 */
export function resultToHandIn({
  class: className,
  values,
}: PlantObject): Record<string, number | boolean> | undefined {
  const { VALUE: value, HANDED_IN: before } = values;
  if (className === "Reading")
    return typeof value === "number" && value !== before
      ? { HANDED_IN: value, IS_CORRECTION: before !== undefined }
      : undefined;
  if (className !== "Operation" || (value === undefined && before === undefined)) return undefined;
  const hours = Number(value ?? 0);
  return hours === before
    ? undefined
    : { HANDED_IN: hours, DIFFERENCE: Number((hours - Number(before ?? 0)).toFixed(6)) };
}

async function handIn(content: HookContent, task: PlantObject): Promise<void> {
  const values = resultToHandIn(task);
  if (values) await content.update(task.id, values);
}

/** SAP's documents cannot be changed, so results go only once their order is finished. */
export async function onFinish({ object, content }: HookContext): Promise<void> {
  const placeOf = ({ values }: PlantObject): string => String(values.STEP ?? values.POINT);
  const tasks = await content.referrers(object.id);
  tasks.sort((a, b) => placeOf(a).localeCompare(placeOf(b), "en", { numeric: true }));
  for (const task of tasks) await handIn(content, task);
}

/** A result that comes after the finish goes at once. */
export async function onSave({ object, changed, content }: HookContext): Promise<void> {
  const order = changed.includes("VALUE") ? await content.get(String(object.values.PACKAGE)) : undefined;
  if (order && isFinished(order)) await handIn(content, object);
}
