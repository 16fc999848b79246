import { v7 as newId } from "uuid";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/say.ts";
import { RESULT_TO } from "../../model/automatic-tasks.ts";
import { IS_TEMPLATE } from "../../model/classifications.ts";
import { FROM, TO, type Value, type ViewDefinition } from "../../model/definition.ts";
import { SPOT } from "../../model/hotspot.ts";
import type { Model } from "../../model/model.ts";
import { hangingItems, ownerLink } from "../../model/structure.ts";
import type { Graph } from "../graph.ts";
import type { Mutation } from "../mutations.ts";
import { neighbours, relationsOf } from "../neighbours.ts";
import { type ContentObject, mayWrite } from "../objects.ts";
import { type Actor, refuseFor } from "../permissions.ts";
import { isEvaluated, isTemplate } from "../work.ts";
import { isCopied, isPlacing } from "./copy-rules.ts";
import { type Copy, MOST_COPIES, placingLinks } from "./pasting.ts";

/** Well below what the server takes in one request. */
const MOST_CHARACTERS = 3_000_000;

export interface PasteOptions {
  /** The copy is a data template itself. */
  asTemplate?: boolean | undefined;
  /** The view whose children make up the branch. Default: every view's. */
  view?: string | undefined;
}

/**
 * What hangs under an object by a link of its own. What is only related to it stands elsewhere too, and stays out. So
 * do fault reports, templates, and classes with `copy: false`.
 */
export function childrenToCopy(graph: Graph, views: readonly ViewDefinition[], object: ContentObject): ContentObject[] {
  const { model } = graph;
  return neighbours(graph, hangingItems(model, views), object, "down").filter(
    (child) =>
      model.class(child.class).copy !== false && !model.has(child.class, "faultReport") && !isTemplate(model, child),
  );
}

/** Parents before their children, and last the relations among them all. */
function branchOf(graph: Graph, views: readonly ViewDefinition[], top: ContentObject): ContentObject[] {
  const branch = new Set([top]);
  for (const object of branch) for (const child of childrenToCopy(graph, views, object)) branch.add(child);
  const ids = new Set<Value | undefined>([...branch].map(({ id }) => id));
  const relations = [...branch].flatMap((object) => relationsOf(graph, object));
  return [...new Set([...branch, ...relations.filter(({ values }) => ids.has(values[FROM]) && ids.has(values[TO]))])];
}

/** The one mutation that puts an independent copy of a branch under another object. */
export function pasteMutation(
  actor: Actor,
  top: ContentObject,
  under: ContentObject,
  options: PasteOptions = {},
): Mutation {
  const { graph } = actor;
  const { model } = graph;
  const links = placingLinks(actor, under, top.class);
  if (links instanceof Problem) throw links;
  if (options.asTemplate && !model.has(top.class, "templatable"))
    throw new Problem("invalid_value", `A ${top.class} cannot be a template. Give it the classification templatable.`);
  if (options.asTemplate && !mayWrite(top, IS_TEMPLATE))
    throw new Problem("forbidden", say("You may not make templates."));
  const branch = branchOf(graph, options.view === undefined ? model.definition.views : [model.view(options.view)], top);
  refuseFor(branch.length > MOST_COPIES ? tooLarge() : undefined);

  const link = links.find((name) => name in top.values) ?? links[0];
  const ids = new Map(branch.map(({ id }) => [id, newId()]));
  const copies = branch.map((source): Copy => {
    const values = copiedValues(graph, source, ids);
    // The copy's own calculations will fill these.
    for (const task of graph.referrers(source.id))
      if (isEvaluated(model, task)) delete values[String(task.values[RESULT_TO])];
    // What hung where the original did, such as an inner package at the same asset, moves along.
    if (values[link] !== undefined && values[link] === top.values[link] && model.isHierarchyLink(source.class, link))
      values[link] = under.id;
    // So does a form: its spots for the old place stand for the new one.
    if (model.has(source.class, "hotspot") && SPOT.target in values && values[SPOT.target] === top.values[link])
      values[SPOT.target] = under.id;
    if (source === top) {
      // It has one place, the new one. Only as a part of something does it keep the others, as a package its asset.
      const keepsPlaces = link === ownerLink(model, top.class);
      for (const { name, required } of model.class(top.class).properties)
        if (!required && !keepsPlaces && hangsBy(model, top.class, name)) delete values[name];
      Object.assign(values, { [link]: under.id }, options.asTemplate && { [IS_TEMPLATE]: true });
    }
    const traits = (model.class(source.class).traits ?? "write") === "write" ? source.traits : undefined;
    return { id: ids.get(source.id) ?? "", source: source.id, class: source.class, values, traits };
  });
  refuseFor(JSON.stringify(copies).length > MOST_CHARACTERS ? tooLarge() : undefined);
  return { name: "pasteBranch", object: ids.get(top.id) ?? "", under: under.id, copies };
}

/** A link into the branch points to the copy. One to an object that the device lacks cannot be checked, and is left out. */
function copiedValues({ model, get }: Graph, source: ContentObject, ids: Map<string, string>): Record<string, Value> {
  const entries = model.class(source.class).properties.flatMap((property) => {
    const held = source.values[property.name];
    const hangsIt = ids.has(String(held)) && isPlacing(model, source.class, property.name);
    const value = hangsIt || isCopied(model, source.class, property) ? held : undefined;
    const copied = property.type === "link" ? (ids.get(String(value)) ?? get(String(value))?.id) : value;
    return value === undefined || copied === undefined ? [] : [[property.name, copied]];
  });
  return Object.fromEntries(entries);
}

function tooLarge(): Problem {
  return new Problem("too_large", say("This branch is too large to copy at once. Copy its parts."));
}

function hangsBy(model: Model, className: string, name: string): boolean {
  return hangingItems(model).some((item) => item.property === name && model.isA(className, item.class));
}
