import { Problem } from "../../base/problem.ts";
import { IS_TEMPLATE } from "../../model/classifications.ts";
import type { Value } from "../../model/definition.ts";
import type { QueryDefinition } from "../../model/finding.ts";
import type { Model } from "../../model/model.ts";
import { waysDown } from "../../model/structure.ts";
import type { Criteria } from "../find/criteria.ts";
import { nearest } from "../find/dependencies.ts";
import { propertyOfKind, queriesOf } from "../find/query.ts";
import type { Graph } from "../graph.ts";
import { type ContentObject, mayRead, mayWrite } from "../objects.ts";
import type { Actor } from "../permissions.ts";
import { placingLinks } from "./pasting.ts";

export function canPaste(actor: Actor, under: ContentObject, className: string): boolean {
  return !(placingLinks(actor, under, className) instanceof Problem);
}

/** The queries for templates of a class that this user can add under an object. */
export function templateQueries(actor: Actor, under: ContentObject): QueryDefinition[] {
  const { published } = actor;
  return queriesOf(published).filter(
    (query) => query.templates && published.family(query.class).some((className) => canPaste(actor, under, className)),
  );
}

/**
 * A query's criteria as a place fills them: each from the nearest objects on or above it that have a value of the same
 * name and type. A link also takes the nearest objects that it could point to. What is not found is left out.
 */
export function contextCriteria(graph: Graph, query: QueryDefinition, place: ContentObject): Criteria {
  const { model } = graph;
  const lines = waysDown(model);
  const entries = query.search.flatMap((name) => {
    const wanted = propertyOfKind(model, query.class, name);
    const valueOn = (object: ContentObject): Value | undefined => {
      const held = model.findProperty(object.class, name);
      const value =
        held?.type === wanted?.type && mayRead(object, name) ? (object.values[name] ?? held?.default) : undefined;
      return value ?? (wanted?.target && model.isA(object.class, wanted.target) ? object.id : undefined);
    };
    const { found } = nearest(graph, lines, place, (object) => valueOn(object) !== undefined);
    const values = [...new Set(found.flatMap((object) => valueOn(object) ?? []))];
    return wanted && values.length > 0 ? [[name, values.length > 1 ? values : values[0]]] : [];
  });
  return Object.fromEntries(entries);
}

/** As far as the rights on the original tell. The server decides by those on the copy. */
export function mayMakeTemplate(model: Model, source: ContentObject): boolean {
  return model.has(source.class, "templatable") && mayWrite(source, IS_TEMPLATE);
}
