import { type Edit, effectOf } from "../../content/edits.ts";
import type { ContentObject } from "../../content/objects.ts";
import { traitEffect } from "../../content/traits.ts";
import type { Model } from "../../model/model.ts";
import { isCompanion } from "../../model/parts.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import type { Session } from "../../store/session.ts";

export function changesAnything(before: ContentObject | undefined, edit: Edit): boolean {
  return (
    !before || Object.keys(effectOf(before, edit)).length > 0 || traitEffect(before.traits, edit.traits) !== undefined
  );
}

/** The edits without what would replace a technician's entry in a property that the field owns, and the number of those values. */
export async function withoutFieldValues(
  session: Session,
  model: Model,
  stored: ReadonlyMap<string, ContentObject>,
  edits: Edit[],
): Promise<{ edits: Edit[]; kept: number }> {
  if (!model.definition.classes.some(({ properties }) => properties.some(({ owner }) => owner === "field")))
    return { edits, kept: 0 };
  const wholeOf = (edit: Edit, name: string): string => model.property(edit.class, name).part?.of ?? name;
  const contested = (edit: Edit): string[] =>
    stored.has(edit.id)
      ? Object.keys(effectOf(stored.get(edit.id), edit)).filter(
          (name) => model.property(edit.class, wholeOf(edit, name)).owner === "field",
        )
      : [];
  const cache = new ObjectCache(session);
  await cache.load(edits.filter((edit) => contested(edit).length > 0).map(({ id }) => id));
  let kept = 0;
  const owned = edits.map((edit) => {
    const entered = contested(edit).filter((name) => cache.get(edit.id)?.stamps[name]?.device !== undefined);
    kept += entered.filter((name) => !isCompanion(model.property(edit.class, name))).length;
    return entered.length > 0
      ? { ...edit, values: Object.fromEntries(Object.entries(edit.values).filter(([name]) => !entered.includes(name))) }
      : edit;
  });
  return { edits: owned, kept };
}
