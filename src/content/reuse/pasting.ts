import { isRecord } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/say.ts";
import { IS_TEMPLATE } from "../../model/classifications.ts";
import type { PropertyDefinition, Value } from "../../model/definition.ts";
import { SPOT } from "../../model/hotspot.ts";
import type { Model } from "../../model/model.ts";
import { ownerLink } from "../../model/structure.ts";
import { hangingLinks } from "../children.ts";
import { planDeletion } from "../deletion.ts";
import { applyEdit, type Edit, typedEdit, withEdits } from "../edits.ts";
import { misfitsOf, obstacleToChoices } from "../find/choices.ts";
import type { Author, RawMutation } from "../mutations.ts";
import { checkNewId, heldByCreator } from "../new-objects.ts";
import type { ContentObject } from "../objects.ts";
import {
  type Actor,
  obstacleToAdding,
  obstacleToCreating,
  obstacleToLinks,
  refuseFor,
  visibleObject,
} from "../permissions.ts";
import { type Traits, toTrait } from "../traits.ts";
import { isCopied, isPlacing } from "./copy-rules.ts";

export const MOST_COPIES = 5000;

/** A paste carries its values, so it means the same however the original changes before it is sent. */
export interface Copy {
  id: string;
  source: string;
  class: string;
  values: Record<string, Value>;
  traits?: Traits | undefined;
}

/** The links by which this user can hang a copy of this class under an object, or why there is none. */
export function placingLinks(actor: Actor, under: ContentObject, className: string): [string, ...string[]] | Problem {
  const { published: model } = actor;
  const { children = [], label } = model.class(under.class);
  const isAllowed = children.some((kind) => model.isA(className, kind));
  const [first, ...others] = isAllowed
    ? hangingLinks(model, model.definition.views, under, className).map(({ name }) => name)
    : [];
  if (first === undefined)
    return new Problem("forbidden", say("The class {0} cannot stand under {1}.", model.class(className).label, label));
  const obstacle =
    obstacleToCreating(actor, className) ??
    obstacleToAdding(actor, under, className, first === ownerLink(model, className));
  return obstacle ?? [first, ...others];
}

export function copiesIn({ copies, object }: RawMutation): Copy[] {
  const isCopy = (each: unknown): each is Copy =>
    isRecord(each) &&
    [each.id, each.source, each.class].every((text) => typeof text === "string") &&
    isRecord(each.values) &&
    (each.traits === undefined || (isRecord(each.traits) && Object.values(each.traits).every(isRecord)));
  if (Array.isArray(copies) && copies.length <= MOST_COPIES && copies.every(isCopy) && copies[0]?.id === object)
    return copies;
  throw new Problem("invalid_value", `A paste needs 1 to ${MOST_COPIES} copies, its own object first.`);
}

/** The hotspots whose document is copied too. They come with it even for a user who may only read spots. */
export function carriedSpots(model: Model, copies: Copy[]): Set<Copy> {
  const ids = new Set<unknown>(copies.map(({ id }) => id));
  return new Set(copies.filter((copy) => model.has(copy.class, "hotspot") && ids.has(copy.values[SPOT.document])));
}

/** That the values which the user could not have entered are the original's is for the server to check. */
export function planPaste(mutation: RawMutation, author: Author): Edit[] {
  const copies = copiesIn(mutation);
  const under = visibleObject(author, String(mutation.under));
  const carried = carriedSpots(author.graph.model, copies);
  for (const copy of copies.filter((each) => !carried.has(each)))
    refuseFor(obstacleToCreating(author, author.graph.model.class(copy.class).name));
  const edits = copies.map((copy) => copyEdit(author, copy));
  const ids = new Set<unknown>();
  const { model } = author.graph;
  const [graph, shown] = [withEdits(author.graph, edits), withEdits(author.shown, edits)];
  for (const edit of edits) {
    const links = ids.size === 0 ? placingLinks(author, under, edit.class) : model.linksOf(edit.class);
    if (links instanceof Problem) throw links;
    const hangs = links.some((name) => (ids.size === 0 ? edit.values[name] === under.id : ids.has(edit.values[name])));
    if (!hangs || ids.has(edit.id))
      throw new Problem("invalid_value", `The copy ${edit.id} does not hang in its branch.`);
    ids.add(edit.id);
  }
  for (const edit of edits) {
    dropStaleLinks({ graph, shown }, edit);
    const outward = Object.fromEntries(Object.entries(edit.values).filter(([, value]) => !ids.has(value)));
    const after = applyEdit(undefined, edit);
    refuseFor(
      obstacleToLinks(author, { ...edit, values: outward }, after) ?? obstacleToChoices({ graph, shown }, edit, after),
    );
  }
  return edits.map((edit) => heldByCreator(author, edit));
}

/** A link whose target has gone, or is not on offer at the new place, is no reason to refuse the work on a whole copy. */
function dropStaleLinks(chooser: Pick<Actor, "graph" | "shown">, { id, class: className, values }: Edit): void {
  const { model } = chooser.graph;
  const isOptional = ({ name, required }: PropertyDefinition): boolean =>
    !required && !isPlacing(model, className, name);
  for (const property of model.class(className).properties.filter(({ type }) => type === "link"))
    if (isOptional(property) && !chooser.shown.get(String(values[property.name] ?? id))) delete values[property.name];
  const nextMisfit = (): PropertyDefinition | undefined =>
    misfitsOf(chooser, applyEdit(undefined, { id, class: className, values })).find(isOptional);
  for (let misfit = nextMisfit(); misfit; misfit = nextMisfit()) delete values[misfit.name];
}

function copyEdit(author: Author, { id, class: className, values, traits }: Copy): Edit {
  const { model } = author.graph;
  checkNewId(author.graph, id);
  const kept = Object.keys(values).find(
    (name) =>
      name !== IS_TEMPLATE &&
      !isPlacing(model, className, name) &&
      !isCopied(model, className, model.property(className, name)),
  );
  if (kept) throw new Problem("invalid_value", `${kept} of a ${className} is not copied.`);
  const typed = Object.entries(traits ?? {}).map(([name, { type, value }]) => [name, toTrait(name, type, value)]);
  if (typed.length > 0 && (author.published.class(className).traits ?? "write") !== "write")
    throw new Problem("forbidden", say("You may not change traits here."));
  return { ...typedEdit(model, id, className, values), traits: traits && Object.fromEntries(typed), isCopy: true };
}

/** That these objects are this device's own paste, and untouched, is for the server to check. */
export function planUndo({ objects }: RawMutation, { graph }: Author): Edit[] {
  const ids = new Set(Array.isArray(objects) ? objects.map(String) : []);
  const edits = planDeletion(graph, ...[...ids].flatMap((id) => graph.get(id) ?? []));
  refuseFor(edits.every(({ id }) => ids.has(id)) ? undefined : workedOn());
  return edits;
}

export function workedOn(): Problem {
  return new Problem("wrong_status", say("The copy has been worked on since, so the paste cannot be undone."));
}
