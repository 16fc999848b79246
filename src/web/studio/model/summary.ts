import { isRecord } from "../../../base/collections.ts";
import { labelFromName } from "../../../base/words.ts";

/** Settings whose value speaks for itself. */
const BARE = ["type", "label", "class", "description", "unit", "right"];
const LEFT_OUT = ["icon", "title", "subtitle", "sort", "uid"];

/** An entry of the model in one line, for a list. */
export function summaryOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(summaryOf).join(", ");
  if (!isRecord(value)) return String(value ?? "");
  const entries = Object.entries(value).sort(([a], [b]) => Number(b === "right") - Number(a === "right"));
  const parts = entries.map(([key, each]) => {
    const name = labelFromName(key).toLowerCase();
    if (BARE.includes(key)) return summaryOf(each);
    if (typeof each === "boolean") return each ? name : `no ${name}`;
    if (key === "properties") return summaryOf(isRecord(each) ? Object.keys(each) : each);
    if (isRecord(each)) return `${name} ${Object.keys(each).join(", ")}`;
    return LEFT_OUT.includes(key) ? "" : `${name} ${summaryOf(each)}`;
  });
  return parts.filter(Boolean).join(" · ");
}
