import { attempt, Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { PropertyDefinition } from "../model/definition.ts";
import type { Edit } from "./edits.ts";
import type { Graph } from "./graph.ts";
import { Items } from "./items.ts";
import type { ContentObject } from "./objects.ts";

/** Conditions see what the user sees, at the time of their entry, so that the device and the server agree. */
interface Viewer {
  shown: Graph;
  at?: string | undefined;
}

function evaluate({ shown, at }: Viewer, source: string, object: ContentObject): boolean | Problem {
  const now = at === undefined ? undefined : new Date(at);
  return attempt(() => new Items(shown.model, shown.get).holds(source, object, { now }));
}

/** A condition that fails hides nothing. */
export function isShown(graph: Graph, object: ContentObject, { visibleIf }: PropertyDefinition): boolean {
  return visibleIf === undefined || evaluate({ shown: graph }, visibleIf, object) !== false;
}

/** Why a property cannot be edited as the object stands. */
export function conditionLock(viewer: Viewer, object: ContentObject, name: string): Problem | undefined {
  const property = wholeOf(viewer.shown, object, name);
  if (property?.editableIf === undefined) return undefined;
  const outcome = evaluate(viewer, property.editableIf, object);
  if (outcome instanceof Problem) return faulty(property, outcome);
  return outcome ? undefined : new Problem("locked", say("{0} cannot be changed as things stand.", property.name));
}

/** Why the values that an edit writes are not valid. `after` is the object with them. */
export function invalidity(viewer: Viewer, edit: Edit, after: ContentObject): Problem | undefined {
  for (const [name, value] of Object.entries(edit.values)) {
    const property = value === null ? undefined : wholeOf(viewer.shown, after, name);
    if (property?.validIf === undefined) continue;
    const outcome = evaluate(viewer, property.validIf, after);
    if (outcome instanceof Problem) return faulty(property, outcome);
    if (!outcome)
      return new Problem(
        "invalid_value",
        property.message ?? say("{0} must meet this condition: {1}", property.name, property.validIf),
      );
  }
  return undefined;
}

function wholeOf({ model }: Graph, object: ContentObject, name: string): PropertyDefinition | undefined {
  return model.findProperty(object.class, model.findProperty(object.class, name)?.part?.of ?? name);
}

function faulty({ name }: PropertyDefinition, { message }: Problem): Problem {
  return new Problem("invalid_expression", say("{0} has a condition that failed. {1}", name, message));
}
