import type { PropertyDefinition, ViewDefinition } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { hangingItems, ownerLink } from "../model/structure.ts";
import type { ContentObject } from "./objects.ts";
import { type Actor, obstacleToAdding, obstacleToCreating } from "./permissions.ts";

/** A class that can be added under an object, and the link that would hang it there. */
export interface PossibleChild {
  class: string;
  link: PropertyDefinition;
}

/** Of the parent's allowed child classes, those that this user can add now. Documents and hotspots have ways of their own. */
export function possibleChildren(actor: Actor, view: ViewDefinition, parent: ContentObject): PossibleChild[] {
  const { published: model } = actor;
  const allowed = new Set(model.class(parent.class).children?.flatMap((kind) => model.family(kind)));
  return [...allowed].flatMap((name): PossibleChild[] => {
    const { abstract, properties } = model.class(name);
    if (
      abstract ||
      model.has(name, "document") ||
      model.has(name, "hotspot") ||
      properties.some(({ required, readOnly, initial }) => required && readOnly && initial === undefined)
    )
      return [];
    const link = hangingLinks(model, [view], parent, name).find(({ readOnly }) => !readOnly);
    if (!link || obstacleToCreating(actor, name)) return [];
    return obstacleToAdding(actor, parent, name, link.name === ownerLink(model, name)) ? [] : [{ class: name, link }];
  });
}

/** The links by which an object of a class could hang under this parent. */
export function hangingLinks(
  model: Model,
  views: ViewDefinition[],
  parent: ContentObject,
  className: string,
): PropertyDefinition[] {
  return hangingItems(model, views)
    .flatMap((item) => (model.isA(className, item.class) && model.findProperty(className, item.property)) || [])
    .filter(({ target = "" }) => model.isA(parent.class, target));
}
