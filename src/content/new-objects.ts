import { Problem } from "../base/problem.ts";
import { CHECKED_OUT_AT, CHECKED_OUT_BY } from "../model/classifications.ts";
import { type Edit, typedEdit } from "./edits.ts";
import type { Graph } from "./graph.ts";
import type { Author } from "./mutations.ts";

const OBJECT_ID = /^[\w-]{1,64}$/;

export function checkNewId(graph: Graph, id: string): void {
  if (!OBJECT_ID.test(id)) throw new Problem("invalid_value", "An id has 1 to 64 letters, digits, - or _.");
  if (graph.get(id)) throw new Problem("already_exists", `The object ${id} already exists.`);
}

/** An exclusive object's creator holds it, or could not correct it until there is a network. */
export function heldByCreator({ graph: { model }, user, at }: Author, edit: Edit): Edit {
  if (!model.has(edit.class, "exclusive")) return edit;
  const held = typedEdit(model, edit.id, edit.class, { [CHECKED_OUT_BY]: user, [CHECKED_OUT_AT]: at });
  return { ...edit, values: { ...edit.values, ...held.values } };
}
