import { Problem } from "../base/problem.ts";
import type { PropertyDefinition, Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { toValue } from "../model/values.ts";
import { Display } from "./display.ts";
import { type ContentObject, type Lookup, linkOf } from "./objects.ts";
import { applyTraits, MAX_TRAITS, type TraitChanges } from "./traits.ts";

/** Null clears a value. */
export type ValueChanges = Record<string, Value | null>;

/** What every write comes down to. An edit of an unknown id creates the object. */
export interface Edit {
  id: string;
  class: string;
  values: ValueChanges;
  traits?: TraitChanges | undefined;
}

export function applyEdit(before: ContentObject | undefined, edit: Edit): ContentObject {
  const values = { ...before?.values };
  for (const [name, value] of Object.entries(edit.values)) {
    if (value === null) delete values[name];
    else values[name] = value;
  }
  const after = { ...(before ?? { id: edit.id, class: edit.class, change: 0 }), values };
  return edit.traits ? { ...after, traits: applyTraits(before?.traits, edit.traits) } : after;
}

/** The part of an edit that differs from what the object holds. */
export function effectOf(before: ContentObject | undefined, edit: Edit): ValueChanges {
  return Object.fromEntries(
    Object.entries(edit.values).filter(([name, value]) => (before?.values[name] ?? null) !== value),
  );
}

/** Builds an edit from values of unknown type, in their stored form. */
export function typedEdit(model: Model, id: string, className: string, input: Record<string, unknown>): Edit {
  const values: ValueChanges = {};
  for (const [name, value] of Object.entries(input)) values[name] = toValue(model.property(className, name), value);
  return { id, class: className, values };
}

/**
 * Finds the typed edits that would leave the content unsound, by position. They are judged together, so one may link
 * to an object that a later one creates.
 */
export function findUnsoundEdits(model: Model, before: Lookup, edits: readonly Edit[]): Map<number, Problem> {
  const edited = new Map<string, ContentObject>();
  const after: Lookup = (id) => edited.get(id) ?? before(id);
  for (const edit of edits) edited.set(edit.id, applyEdit(after(edit.id), edit));

  const links = new LinkCheck(model, after);
  const problems = new Map<number, Problem>();
  for (const [position, edit] of edits.entries()) {
    const fault = faultOf(model, links, edit, before(edit.id) === undefined) ?? traitFault(edit, after);
    if (fault) problems.set(position, new Problem("invalid_value", fault));
  }
  return problems;
}

export function checkEdits(model: Model, before: Lookup, edits: readonly Edit[]): void {
  const [first] = findUnsoundEdits(model, before, edits).values();
  if (first) throw first;
}

function faultOf(model: Model, links: LinkCheck, edit: Edit, isNew: boolean): string | undefined {
  const { name, abstract, properties } = model.class(edit.class);
  if (isNew && abstract) return `${name} is abstract. Use one of its subclasses.`;
  for (const property of properties) {
    const value = edit.values[property.name];
    // Only new objects and cleared values count, so a property that became required later blocks no other edit.
    if (property.required && (value === null || (isNew && value === undefined))) return `${property.name} is required.`;
    const fault = property.type === "link" && typeof value === "string" && links.faultOf(edit, property, value);
    if (fault) return fault;
  }
  return undefined;
}

function traitFault({ id, traits }: Edit, after: Lookup): string | undefined {
  const total = traits ? Object.keys(after(id)?.traits ?? {}).length : 0;
  return total > MAX_TRAITS ? `The object would have ${total} traits; ${MAX_TRAITS} fit.` : undefined;
}

class LinkCheck {
  /** "PROPERTY id" for objects whose line of parents is known to end, so that a long line is walked once. */
  readonly #ending = new Set<string>();

  constructor(
    private readonly model: Model,
    private readonly lookup: Lookup,
  ) {}

  faultOf(edit: Edit, { name, target: targetClass = "" }: PropertyDefinition, targetId: string): string | undefined {
    const target = this.lookup(targetId);
    if (!target) return `${name} points to ${targetId}, which does not exist.`;
    if (!this.model.isA(target.class, targetClass))
      return `${name} must point to a ${targetClass}, not a ${target.class}.`;
    if (this.model.isHierarchyLink(edit.class, name) && this.#leadsBack(edit.id, name, target)) {
      const title = new Display(this.model, this.lookup).title(target);
      return `${name} cannot be "${title}": the object would stand under itself.`;
    }
    return undefined;
  }

  #leadsBack(id: string, property: string, target: ContentObject): boolean {
    const walked = new Set<string>();
    let next: ContentObject | undefined = target;
    while (next && !this.#ending.has(`${property} ${next.id}`)) {
      if (next.id === id) return true;
      if (walked.has(next.id)) return false;
      walked.add(next.id);
      const parent = linkOf(next, property);
      next = parent === undefined ? undefined : this.lookup(parent);
    }
    for (const each of walked) this.#ending.add(`${property} ${each}`);
    return false;
  }
}
