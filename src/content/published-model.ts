import { type ProfileDefinition, splitTemplatePath, type TemplateTexts } from "../model/customising.ts";
import type { ClassDefinition, ModelDefinition } from "../model/definition.ts";
import { type Access, contextsOf, isNamed } from "./access.ts";
import { forUser } from "./selectors.ts";

/** The model as a user gets it. It holds no rule of rights, and nothing about other contexts. */
export function publishedDefinition(access: Access): ModelDefinition {
  const { model, context, views } = access;
  const { name, classes, queries, parentLines, translations, maxFileSize, templates, strictTemplates } =
    model.definition;
  const profiles = profilesOf(access);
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
    profiles,
    templates: templates && templatesFor(templates, profiles),
    strictTemplates,
  };
}

function profilesOf({ model, principal }: Access): ProfileDefinition[] | undefined {
  const contexts = contextsOf(model, principal).map(({ name }) => name);
  return model.definition.profiles
    ?.filter(({ context }) => context === undefined || contexts.includes(context))
    .filter(({ groups }) => principal.admin || !groups || isNamed({ groups }, principal))
    .map((profile) => ({ ...profile, groups: undefined }));
}

/** The top folder, and those of the user's own profiles. */
function templatesFor(all: TemplateTexts, profiles: ProfileDefinition[] = []): TemplateTexts {
  const folders = ["", ...profiles.map(({ templates }) => templates.toLowerCase())];
  return Object.fromEntries(
    Object.entries(all).filter(([path]) => folders.includes(splitTemplatePath(path).folder.toLowerCase())),
  );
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
