import { isRecord, own } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { CHECKED_OUT_AT, CHECKED_OUT_BY } from "../model/classifications.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { toValue } from "../model/values.ts";
import { invalidity } from "./conditions.ts";
import { planDeletion } from "./deletion.ts";
import { applyEdit, checkEdits, completeEdit, type Edit, typedEdit, withEdits } from "./edits.ts";
import { obstacleToChoices, staleChoices } from "./find/choices.ts";
import type { Graph } from "./graph.ts";
import { checkNewId, heldByCreator } from "./new-objects.ts";
import type { ContentObject } from "./objects.ts";
import { setConfirmed, setFinished } from "./package-mutations.ts";
import {
  type Actor,
  missingRight,
  obstacleTo,
  obstacleToCreating,
  obstacleToDeleting,
  obstacleToLinks,
  obstacleToTraits,
  refuseFor,
  visibleObject,
} from "./permissions.ts";
import { type Copy, planPaste, planUndo } from "./reuse/pasting.ts";
import { type TraitType, toTrait } from "./traits.ts";
import { isPackageFinished, packageRole } from "./work.ts";

/** Devices keep unsent mutations under these names and shapes for as long as they are offline: never change one. */
export type Mutation =
  | { name: "setValue"; object: string; property: string; value: Value | null }
  | { name: "setTrait"; object: string; trait: string; type: TraitType; value: Value | null }
  | { name: "createObject"; object: string; class: string; values: Record<string, Value | null> }
  | { name: "pasteBranch"; object: string; under: string; copies: Copy[] }
  | { name: "undoPaste"; object: string; objects: string[] }
  | {
      name:
        | "deleteObject"
        | "finishPackage"
        | "reopenPackage"
        | "confirmPackage"
        | "revokeConfirmation"
        | "releaseObject";
      object: string;
    };

/** A mutation as it arrives: only the name and the object are known to be there. */
export interface RawMutation {
  name: string;
  object: string;
  [argument: string]: unknown;
}

export interface MutationContext {
  graph: Graph;
  /** The name of the user who made it. */
  user: string;
  /** When they made it, by their own clock. Recorded, never compared. */
  at: string;
  /** Only on the server, whose graph holds more than the user may see. */
  restriction?: { published: Model; show(graph: Graph): Graph } | undefined;
}

export interface Author extends Actor {
  at: string;
}

type Mutator = (mutation: RawMutation, author: Author) => Edit[];

const MUTATORS: Record<Mutation["name"], Mutator> = {
  setValue({ object: id, property, value }, author) {
    const { model } = author.graph;
    const object = visibleObject(author, id);
    const name = model.property(object.class, String(property)).name;
    refuseFor(obstacleTo(author, object, name));
    const edit = userEdit(author, id, object.class, { [name]: value });
    refuseFor(obstacleToValues(author, edit, object));
    const after = applyEdit(object, edit);
    Object.assign(edit.values, staleChoices(author, after, [name]));
    // Writing a package's status is a finish or a reopening too, and is signed like one.
    if (packageRole(model, object)?.status !== name) return [edit];
    const [switched] = setFinished(id, isPackageFinished(model, after), author);
    return [{ ...edit, values: { ...switched?.values, ...edit.values } }];
  },

  setTrait({ object: id, trait: name, type, value }, author) {
    if (typeof name !== "string") throw new Problem("invalid_value", "A trait needs a name.");
    const object = visibleObject(author, id);
    // A trait is read before the property of its name.
    refuseFor(obstacleToTraits(author, object) ?? missingRight(author, object, name));
    return [{ id, class: object.class, values: {}, traits: { [name]: toTrait(name, type, value) } }];
  },

  createObject({ object: id, class: className, values }, author) {
    const { graph } = author;
    checkNewId(graph, id);
    if (!isRecord(values)) throw new Problem("invalid_value", "A new object needs its values by property name.");
    const edit = userEdit(author, id, graph.model.class(String(className)).name, values);
    refuseFor(obstacleToCreating(author, edit.class) ?? obstacleToValues(author, edit, undefined));
    return [heldByCreator(author, edit)];
  },

  pasteBranch: planPaste,
  undoPaste: planUndo,

  deleteObject({ object: id }, author) {
    // Two devices may delete the same thing.
    if (!author.graph.get(id)) return [];
    refuseFor(obstacleToDeleting(author, visibleObject(author, id)));
    const edits = planDeletion(author.graph, visibleObject(author, id));
    for (const { id: partId, class: className } of edits) {
      // A spot means nothing without its document and its target, so it protects neither.
      if (author.graph.model.has(className, "hotspot")) continue;
      const part = author.shown.get(partId);
      refuseFor(
        part ? obstacleTo(author, part) : new Problem("forbidden", say("It has parts that you may not delete.")),
      );
    }
    return edits;
  },

  finishPackage: ({ object }, author) => setFinished(object, true, author),
  reopenPackage: ({ object }, author) => setFinished(object, false, author),
  confirmPackage: ({ object }, author) => setConfirmed(object, true, author),
  revokeConfirmation: ({ object }, author) => setConfirmed(object, false, author),

  /** A holder can let go even of what they may no longer see. After an override there is nothing left to do. */
  releaseObject({ object: id }, { graph, user }) {
    const object = graph.get(id);
    if (!object || !graph.model.has(object.class, "exclusive") || object.values[CHECKED_OUT_BY] !== user) return [];
    return [{ id, class: object.class, values: { [CHECKED_OUT_BY]: null, [CHECKED_OUT_AT]: null } }];
  },
};

/** The edits that a mutation comes down to. Runs on the device at once, and again on the server with authority. */
export function planMutation(mutation: RawMutation, { graph, user, at, restriction }: MutationContext): Edit[] {
  const mutator = own<Mutator>(MUTATORS, mutation.name);
  if (!mutator) throw new Problem("unknown_mutation", `This version does not know the change "${mutation.name}".`);
  const author = {
    graph,
    user,
    at,
    shown: restriction?.show(graph) ?? graph,
    published: restriction?.published ?? graph.model,
  };
  const edits = mutator(mutation, author).map((edit) => completeEdit(graph.model, graph.get(edit.id), edit));
  checkEdits(graph.model, graph.get, edits);
  return edits;
}

/** The same for mutations that stand or fall together. Each sees the effect of those before it. */
export function planMutations(mutations: readonly RawMutation[], context: MutationContext): Edit[] {
  const edits: Edit[] = [];
  for (const mutation of mutations)
    edits.push(...planMutation(mutation, { ...context, graph: withEdits(context.graph, edits) }));
  return edits;
}

/** Entering a validated value stamps it, even if it was that value already. */
function userEdit(
  { graph: { model }, user, at }: Author,
  id: string,
  className: string,
  input: Record<string, unknown>,
): Edit {
  const edit = typedEdit(model, id, className, input);
  for (const [name, value] of Object.entries(edit.values)) {
    const { readOnly, part } = model.property(className, name);
    if (readOnly) throw new Problem("read_only", say("{0} is read-only.", name));
    if (part?.kind === "thumbnail") continue;
    for (const stamp of model.partsOf(className, part?.of ?? name)) {
      const isCleared = value === null && !part;
      if (stamp.part?.kind === "by") edit.values[stamp.name] = isCleared ? null : user;
      if (stamp.part?.kind === "at") edit.values[stamp.name] = isCleared ? null : toValue(stamp, at);
    }
  }
  return edit;
}

function obstacleToValues(author: Author, edit: Edit, before: ContentObject | undefined): Problem | undefined {
  const after = applyEdit(before, before ? edit : completeEdit(author.graph.model, undefined, edit));
  return (
    obstacleToLinks(author, edit, after) ?? obstacleToChoices(author, edit, after) ?? invalidity(author, edit, after)
  );
}
