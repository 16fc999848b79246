import type { ClassDefinition, ModelDefinition } from "../model/definition.ts";
import type { Access } from "./access.ts";
import { forUser } from "./selectors.ts";

/** The model as a user gets it. It holds no rule of rights, and nothing about other contexts. */
export function publishedDefinition(access: Access): ModelDefinition {
  const { model, context, views } = access;
  const { name, classes, queries, parentLines, translations, maxFileSize } = model.definition;
  return {
    name,
    classes: classes.map((each) => publishClass(access, each)),
    views,
    contexts: context ? [{ ...context, groups: [], users: undefined, classes: undefined }] : [],
    queries: queries
      ?.filter((query) => model.family(query.class).some((each) => access.rights.scopeOf(each)))
      .map((query) => forUser(query, access.principal)),
    parentLines,
    translations,
    maxFileSize,
  };
}

function publishClass({ rights }: Access, definition: ClassDefinition): ClassDefinition {
  const { name } = definition;
  const scope = rights.scopeOf(name);
  const possible = rights.possibleOn(name);
  // The name stays, since views and links may mention it.
  if (!scope || possible.every((right) => right === "none")) return { ...definition, properties: [], creatable: false };
  const isCreatable = (scope.create ?? (scope.write ?? true) === true) && possible.includes("write");
  return {
    ...definition,
    properties: definition.properties.filter(
      (property) =>
        rights.scopedOn(name, property) !== "none" &&
        rights.possibleOn(name, property).some((right) => right !== "none"),
    ),
    children: scope.children ?? definition.children,
    deletable: scope.delete ?? definition.deletable,
    creatable: isCreatable ? undefined : false,
    traits: scope.traits,
  };
}
