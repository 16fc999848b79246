import { own } from "../base/collections.ts";
import type { ModelDefinition, PropertyDefinition } from "./definition.ts";

/** The definition with its labels and patterns in a language. `fallback` gets the texts that the model leaves out. */
export function localize(
  definition: ModelDefinition,
  language: string,
  fallback: (text: string) => string,
): ModelDefinition {
  const texts = own(definition.translations, language);
  const translate = (text: string): string => own(texts, text) ?? fallback(text);
  const labelled = <T extends { label: string }>(each: T): T => ({ ...each, label: translate(each.label) });

  function localizeProperty(property: PropertyDefinition, siblings: PropertyDefinition[]): PropertyDefinition {
    const { part, label, list } = property;
    const whole = siblings.find(({ name }) => name === part?.of)?.label ?? label;
    return { ...property, label: translate(whole) + label.slice(whole.length), list: list?.map(labelled) };
  }

  return {
    ...definition,
    name: translate(definition.name),
    classes: definition.classes.map((each) => ({
      ...labelled(each),
      title: translate(each.title),
      subtitle: each.subtitle && translate(each.subtitle),
      filters: each.filters?.map((filter) => ({ ...labelled(filter), inputs: filter.inputs.map(labelled) })),
      properties: each.properties.map((property) => localizeProperty(property, each.properties)),
    })),
    views: definition.views.map(labelled),
    queries: definition.queries?.map(labelled),
    profiles: definition.profiles?.map(labelled),
    contexts: definition.contexts.map((each) => ({ ...each, queries: each.queries?.map(labelled) })),
  };
}
