import { own } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { toValue } from "../model/values.ts";
import type { Mutation } from "./mutations.ts";
import { type ContentObject, mayRead } from "./objects.ts";
import { type TraitType, toTrait, traitTypeFor } from "./traits.ts";

/** The trait of that name, else the property, else its default, else null. */
export function valueByName(model: Model, object: ContentObject, name: string): Value | null {
  const fallback = mayRead(object, name) ? model.findProperty(object.class, name)?.default : undefined;
  return own(object.traits, name)?.value ?? own(object.values, name) ?? fallback ?? null;
}

/**
 * What setting a value by name means: the trait if there is one, else the property, else a new trait. It is decided
 * where the value is entered, so an entry for a property that a later release drops is refused and not misfiled.
 */
export function valueMutation(model: Model, object: ContentObject, name: string, input: unknown): Mutation {
  if (own(object.traits, name)) return traitMutation(object, name, input);
  if (model.findProperty(object.class, name)) return propertyMutation(model, object, name, input);

  const twin = model.class(object.class).properties.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (twin) {
    throw new Problem("not_found", `A ${object.class} has "${twin.name}", not "${name}". For a trait, use setTrait.`);
  }
  return traitMutation(object, name, input);
}

export function propertyMutation(model: Model, object: ContentObject, name: string, input: unknown): Mutation {
  const value = toValue(model.property(object.class, name), input);
  return { name: "setValue", object: object.id, property: name, value };
}

export function traitMutation(object: ContentObject, name: string, input: unknown, wanted?: TraitType): Mutation {
  const type = wanted ?? traitTypeFor(input, own(object.traits, name));
  return { name: "setTrait", object: object.id, trait: name, type, value: toTrait(name, type, input)?.value ?? null };
}
