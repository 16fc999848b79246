import { type Edit, effectOf } from "../../content/edits.ts";
import type { Model } from "../../model/model.ts";
import { isCompanion } from "../../model/parts.ts";
import type { CachedObject } from "../../repository/object-cache.ts";

/** Takes out of an edit what would replace a technician's entry in a property that the field owns, and counts those values. */
export function dropFieldValues(model: Model, stored: CachedObject | undefined, edit: Edit): number {
  if (!stored) return 0;
  let kept = 0;
  for (const name in effectOf(stored.object, edit)) {
    if (stored.stamps[name]?.device === undefined) continue;
    const property = model.property(edit.class, name);
    if (model.property(edit.class, property.part?.of ?? name).owner !== "field") continue;
    delete edit.values[name];
    if (!isCompanion(property)) kept++;
  }
  return kept;
}
