import { isRecord, own } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import { FINISHED_AT, FINISHED_BY, type Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { applyEdit, checkEdits, type Edit, typedEdit } from "./edits.ts";
import { type ContentObject, existingObject, type Lookup } from "./objects.ts";
import { type TraitType, toTrait } from "./traits.ts";
import { isPackageFinished, packageRole } from "./work.ts";

/** Devices keep unsent mutations under these names and shapes for as long as they are offline: never change one. */
export type Mutation =
  | { name: "setValue"; object: string; property: string; value: Value | null }
  | { name: "setTrait"; object: string; trait: string; type: TraitType; value: Value | null }
  | { name: "createObject"; object: string; class: string; values: Record<string, Value | null> }
  | { name: "finishPackage"; object: string }
  | { name: "reopenPackage"; object: string };

/** A mutation as it arrives: only the name and the object are known to be there. */
export interface RawMutation {
  name: string;
  object: string;
  [argument: string]: unknown;
}

export interface MutationContext {
  model: Model;
  lookup: Lookup;
  /** The name of the user who made it. */
  user: string;
  /** When they made it, by their own clock. Recorded, never compared. */
  at: string;
}

type Mutator = (mutation: RawMutation, context: MutationContext) => Edit[];

const OBJECT_ID = /^[\w-]{1,64}$/;

const MUTATORS: Record<Mutation["name"], Mutator> = {
  setValue({ object: id, property, value }, context) {
    const object = existingObject(context.lookup, id);
    const edit = userEdit(context.model, id, object.class, { [String(property)]: value });
    // Writing a package's status is a finish or a reopening too, and is signed like one.
    if (packageRole(context.model, object)?.status !== property) return [edit];
    const [switched] = setFinished(id, isPackageFinished(context.model, applyEdit(object, edit)), context);
    return [{ ...edit, values: { ...switched?.values, ...edit.values } }];
  },

  setTrait({ object: id, trait: name, type, value }, context) {
    if (typeof name !== "string") throw new Problem("invalid_value", "A trait needs a name.");
    return [
      {
        id,
        class: existingObject(context.lookup, id).class,
        values: {},
        traits: { [name]: toTrait(name, type, value) },
      },
    ];
  },

  createObject({ object: id, class: className, values }, { model, lookup }) {
    if (!OBJECT_ID.test(id)) throw new Problem("invalid_value", "An id has 1 to 64 letters, digits, - or _.");
    if (lookup(id)) throw new Problem("already_exists", `The object ${id} already exists.`);
    if (!isRecord(values)) throw new Problem("invalid_value", "A new object needs its values by property name.");
    return [userEdit(model, id, model.class(String(className)).name, values)];
  },

  finishPackage: (mutation, context) => setFinished(mutation.object, true, context),
  reopenPackage: (mutation, context) => setFinished(mutation.object, false, context),
};

/** The edits that a mutation comes down to. Runs on the device at once, and again on the server with authority. */
export function planMutation(mutation: RawMutation, context: MutationContext): Edit[] {
  const mutator = own<Mutator>(MUTATORS, mutation.name);
  if (!mutator) throw new Problem("unknown_mutation", `This version does not know the change "${mutation.name}".`);
  const edits = mutator(mutation, context);
  checkEdits(context.model, context.lookup, edits);
  return edits;
}

/** The same for mutations that stand or fall together. Each sees the effect of those before it. */
export function planMutations(mutations: readonly RawMutation[], context: MutationContext): Edit[] {
  const edited = new Map<string, ContentObject>();
  const lookup: Lookup = (id) => edited.get(id) ?? context.lookup(id);
  return mutations.flatMap((mutation) => {
    const edits = planMutation(mutation, { ...context, lookup });
    for (const edit of edits) edited.set(edit.id, applyEdit(lookup(edit.id), edit));
    return edits;
  });
}

function userEdit(model: Model, id: string, className: string, values: Record<string, unknown>): Edit {
  for (const name of Object.keys(values)) {
    if (model.property(className, name).readOnly) throw new Problem("read_only", `${name} is read-only.`);
  }
  return typedEdit(model, id, className, values);
}

/** Finishing twice, from two devices say, leaves the first finish standing. */
function setFinished(id: string, finished: boolean, context: MutationContext): Edit[] {
  const { model, user, at } = context;
  const object = existingObject(context.lookup, id);
  const role = packageRole(model, object);
  if (!role) throw new Problem("invalid_value", `A ${object.class} is not a work package.`);
  if (isPackageFinished(model, object) === finished) return [];
  const values = finished
    ? { [role.status]: 1, [FINISHED_BY]: user, [FINISHED_AT]: at }
    : { [role.status]: 0, [FINISHED_BY]: null, [FINISHED_AT]: null };
  return [typedEdit(model, id, object.class, values)];
}
