import { attempt, Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { Expression } from "../expression/expression.ts";
import { EXPRESSION } from "../model/automatic-tasks.ts";
import type { PropertyDefinition, Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { isCompanion } from "../model/parts.ts";
import { toValue } from "../model/values.ts";
import { breachOf } from "./bounds.ts";
import { type Graph, ObjectGraph } from "./graph.ts";
import { hotspotFault } from "./hotspots.ts";
import { type ContentObject, type Lookup, linkOf } from "./objects.ts";
import { applyTraits, MAX_TRAITS, type TraitChanges } from "./traits.ts";
import { isEvaluated } from "./work.ts";

/** Null clears a value. */
export type ValueChanges = Record<string, Value | null>;

/** What every write comes down to. An edit of an unknown id creates the object. */
export interface Edit {
  id: string;
  class: string;
  values: ValueChanges;
  traits?: TraitChanges | undefined;
  isDeletion?: true;
  /** It creates the object as part of a paste. */
  isCopy?: true;
}

export function applyEdit(before: ContentObject | undefined, edit: Edit): ContentObject {
  const values: Record<string, Value> = { ...before?.values };
  for (const name in edit.values) {
    const value = edit.values[name] ?? null;
    if (value !== null) values[name] = value;
    else if (before) delete values[name];
  }
  const after = before ? { ...before, values } : { id: edit.id, class: edit.class, change: 0, values };
  return edit.traits ? { ...after, traits: applyTraits(before?.traits, edit.traits) } : after;
}

/** The graph as it would be after these edits. */
export function withEdits(graph: Graph, edits: readonly Edit[]): Graph {
  if (edits.length === 0) return graph;
  const { model } = graph;
  const edited = resultsOf(graph.get, edits);
  const added = new ObjectGraph(
    model,
    [...edited.values()].flatMap((object) => object ?? []),
  );
  return {
    model,
    get: (id) => (edited.has(id) ? edited.get(id) : graph.get(id)),
    referrers: (id, kind) => [
      ...graph.referrers(id, kind).filter((object) => !edited.has(object.id)),
      ...added.referrers(id, kind),
    ],
  };
}

/** Undefined stands for a deleted object. */
function resultsOf(before: Lookup, edits: readonly Edit[]): Map<string, ContentObject | undefined> {
  const results = new Map<string, ContentObject | undefined>();
  for (const edit of edits)
    results.set(edit.id, edit.isDeletion ? undefined : applyEdit(results.get(edit.id) ?? before(edit.id), edit));
  return results;
}

/** Adds what every write implies: a new object's initial values, and the end of a replaced value's stamp and thumbnail. */
export function completeEdit(model: Model, before: ContentObject | undefined, edit: Edit): Edit {
  const { properties } = model.class(edit.class);
  const implied: ValueChanges = {};
  const changes = ({ name }: PropertyDefinition): boolean =>
    name in edit.values && edit.values[name] !== (before?.values[name] ?? null);
  for (const property of properties) {
    const { name, initial, part } = property;
    if (!before && initial !== undefined && (edit.values[name] ?? null) === null) implied[name] = initial;
    if (!before || !isCompanion(property) || name in edit.values || !(name in before.values)) continue;
    if (properties.some((each) => (each.part?.of ?? each.name) === part?.of && !isCompanion(each) && changes(each)))
      implied[name] = null;
  }
  return Object.keys(implied).length > 0 ? { ...edit, values: { ...edit.values, ...implied } } : edit;
}

/** The part of an edit that differs from what the object holds. */
export function effectOf(before: ContentObject | undefined, edit: Edit): ValueChanges {
  const effect: ValueChanges = {};
  for (const name in edit.values) {
    const value = edit.values[name] ?? null;
    if ((before?.values[name] ?? null) !== value) effect[name] = value;
  }
  return effect;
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
  const edited = resultsOf(before, edits);
  const after: Lookup = (id) => (edited.has(id) ? edited.get(id) : before(id));
  const links = new LinkCheck(model, after);
  const problems = new Map<number, Problem>();
  for (const [position, edit] of edits.entries()) {
    const result = after(edit.id);
    const fault =
      result &&
      (faultOf(model, links, edit, before(edit.id), result) ??
        traitFault(edit, after) ??
        hotspotFault(model, after, edit, result));
    if (fault) problems.set(position, new Problem("invalid_value", fault));
  }
  return problems;
}

export function checkEdits(model: Model, before: Lookup, edits: readonly Edit[]): void {
  const [first] = findUnsoundEdits(model, before, edits).values();
  if (first) throw first;
}

function faultOf(
  model: Model,
  links: LinkCheck,
  edit: Edit,
  before: ContentObject | undefined,
  after: ContentObject,
): string | undefined {
  const { name, abstract, properties } = model.class(edit.class);
  if (!before && abstract) return `${name} is abstract. Use one of its subclasses.`;
  for (const property of properties) {
    const value = edit.values[property.name];
    // Only new objects and changed values count, so a rule that came later blocks no other edit.
    const isMissing = before ? value === null : (value ?? property.initial) === undefined;
    if (property.required && isMissing) return say("{0} is required.", property.name);
    if (value === undefined || value === null) continue;
    const fault =
      property.type === "link"
        ? links.faultOf(edit, property, String(value))
        : value !== before?.values[property.name] && breachOf(after, property, value)?.message;
    if (fault) return fault;
    const syntax =
      property.name === EXPRESSION && isEvaluated(model, after) && attempt(() => Expression.of(String(value)));
    if (syntax instanceof Problem) return `${EXPRESSION}: ${syntax.message}`;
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
    if (!target) return say("{0} points to {1}, which does not exist.", name, targetId);
    if (!this.model.isA(target.class, targetClass))
      return `${name} must point to a ${targetClass}, not a ${target.class}.`;
    if (this.model.isHierarchyLink(edit.class, name) && this.#leadsBack(edit.id, name, target)) {
      return say("{0} cannot point there: the object would stand under itself.", name);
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
