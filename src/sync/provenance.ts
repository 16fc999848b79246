import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Access } from "../content/access.ts";
import { applyEdit, type Edit, type ValueChanges } from "../content/edits.ts";
import type { RawMutation } from "../content/mutations.ts";
import type { ContentObject, Values } from "../content/objects.ts";
import { isPlacing } from "../content/reuse/copy-rules.ts";
import { type Copy, carriedSpots, copiesIn, workedOn } from "../content/reuse/pasting.ts";
import { IS_TEMPLATE } from "../model/classifications.ts";
import type { PropertyDefinition } from "../model/definition.ts";
import { SPOT } from "../model/hotspot.ts";
import { isCompanion } from "../model/parts.ts";
import { changesOf } from "../repository/history.ts";
import { PASTED } from "../repository/object-cache.ts";
import type { ContentWriter } from "../repository/writer.ts";
import { storableText } from "../store/session.ts";

/**
 * A copy may hold what its maker could not enter, such as a read-only value or another's confirmation. Those values
 * must be what the original holds, or held at one time: it may have changed while the device was offline.
 */
export async function checkProvenance(writer: ContentWriter, access: Access, mutation: RawMutation): Promise<void> {
  const copies = copiesIn(mutation);
  const sourceOf = new Map<unknown, string>(copies.map(({ id, source }) => [id, source]));
  await writer.objects.load(sourceOf.values());
  const carried = carriedSpots(writer.model, copies);
  for (const copy of copies) {
    const followsPlace = (name: string): boolean =>
      isPlacing(writer.model, copy.class, name) || (carried.has(copy) && name === SPOT.target);
    const claims = guardedValues(access, copy, carried.has(copy))
      .filter(([name, value]) => value !== mutation.under || !followsPlace(name))
      .map(([name, value]) => [name, sourceOf.get(value) ?? value] as const);
    // Only a state that the rules let this user read counts, or a paste would confirm a guess at a hidden value.
    const holds = (values: Values): boolean => {
      const state = { id: copy.source, class: copy.class, values, change: 0 };
      const isReadable = (name: string): boolean =>
        access.rights.onProperty(state, writer.model.property(copy.class, name), "write") !== "none";
      return (
        access.rights.ruledOn(state) !== "none" &&
        claims.every(([name, value]) => isReadable(name) && (values[name] ?? null) === value)
      );
    };
    const original = writer.objects.get(copy.source)?.object;
    const isAlike = (original?.class ?? copy.class) === copy.class;
    const isProven =
      claims.length === 0 ||
      (isAlike && ((original && holds(original.values)) || (await pastStates(writer, copy.source)).some(holds)));
    if (!isProven)
      throw new Problem(
        "forbidden",
        say("The copy has values that you may not enter, and that its original never had."),
      );
  }
}

/** Those that this user could not have entered freely. A stamped value is one of them, or its stamp could be moved. */
function guardedValues({ model, rights }: Access, copy: Copy, isCarried: boolean): [string, ValueChanges[string]][] {
  const object = applyEdit(undefined, copy);
  const ruled = rights.ruledOn(object);
  if (ruled === "none" || (ruled === "read" && !isCarried))
    throw new Problem("forbidden", say("You may not create this object with these values."));
  const { properties } = model.class(copy.class);
  const given = properties.filter(({ name }) => name in copy.values);
  const stamped = given.filter((each) => isCompanion(each) && each.readOnly).map(({ part }) => part?.of);
  const isGuarded = (property: PropertyDefinition): boolean => {
    const right = rights.onProperty(object, property, ruled);
    if (right !== "write" && property.name === IS_TEMPLATE)
      throw new Problem("forbidden", say("You may not make templates."));
    const { name, readOnly, editableIf, validIf } = model.property(copy.class, property.part?.of ?? property.name);
    return (
      right !== "write" ||
      !!(readOnly || property.readOnly || editableIf || validIf) ||
      isPlacing(model, copy.class, name)
    );
  };
  return properties
    .filter((each) => (given.includes(each) && isGuarded(each)) || stamped.includes(each.part?.of ?? each.name))
    .map(({ name }) => [name, copy.values[name] ?? null]);
}

async function pastStates(writer: ContentWriter, id: string): Promise<Values[]> {
  await writer.flush();
  const rows = await writer.tx.db
    .selectFrom("history")
    .selectAll()
    .where("object_id", "=", storableText(id))
    .orderBy("change")
    .execute();
  let state: ContentObject | undefined;
  return rows.map((row) => {
    state = applyEdit(state, { id, class: "", values: changesOf(row).values });
    return state.values;
  });
}

/** Undoing deletes what the user may have no right to delete, so it takes only this device's own, untouched copies. */
export async function checkUndo(writer: ContentWriter, device: string, deletions: Edit[]): Promise<void> {
  const ids = deletions.map(({ id }) => id);
  if (ids.some((id) => writer.objects.get(id)?.stamps[PASTED]?.device !== device))
    throw new Problem("forbidden", "Only the device that pasted a copy can undo that.");
  await writer.flush();
  const { tx } = writer;
  const entries = await tx.db
    .selectFrom("history")
    .select(["object_id", "change"])
    .where(tx.oneOf("object_id", ids))
    .where("source", "not in", ["hook", "calculation", "release"])
    .execute();
  if (entries.some((row) => row.change > (writer.objects.get(row.object_id)?.stamps[PASTED]?.change ?? 0)))
    throw workedOn();
}
