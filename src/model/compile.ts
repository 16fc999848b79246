import { YamlFile } from "../base/yaml-file.ts";
import { checkClass } from "./check-class.ts";
import { compileClasses } from "./compile-classes.ts";
import { withFilters } from "./compile-filters.ts";
import { compileProfiles } from "./compile-profiles.ts";
import { compileContexts, compileRights } from "./compile-publishing.ts";
import { compileQueries } from "./compile-queries.ts";
import { compileViews } from "./compile-views.ts";
import type { ModelDefinition } from "./definition.ts";
import { Model } from "./model.ts";
import { namesInPattern } from "./pattern.ts";
import { type ModelSource, modelSchema } from "./source-schema.ts";
import { parentLinesOf } from "./structure.ts";

/** Turns the text of a model file into a definition, or throws its faults with their lines. */
export function compileModel(fileName: string, text: string): ModelDefinition {
  const file = new YamlFile(fileName, text);
  const source = file.keepSpelling().read(modelSchema);
  const { name, translations, maxFileSize, strictTemplates } = source;
  const bare = compileClasses(file, source);
  // Each stage assumes that the names of the one before exist.
  file.throwFaults();

  const withClasses = new Model({ name, classes: bare, views: [], contexts: [] });
  for (const each of bare) checkClass(file, withClasses, each);
  const classes = bare.map((each) => withFilters(file, source, withClasses, each));
  const queries = compileQueries(file, withClasses, ["queries"], source.queries);
  const views = compileViews(file, source, withClasses);
  checkTranslations(file, source);
  file.throwFaults();

  const contexts = compileContexts(file, source, new Model({ name, classes, views, contexts: [] }));
  const rights = compileRights(file, source, new Model({ name, classes, views, contexts }));
  const profiles = compileProfiles(file, source);
  file.throwFaults();
  const migrations = Object.entries(source.migrations).map(([each, steps]) => ({ name: each, steps }));
  const hasDynamicLists = classes.some(({ properties }) => properties.some(({ dependsOn }) => dependsOn));
  const parentLines = hasDynamicLists ? parentLinesOf(withClasses, views) : undefined;
  return {
    name,
    classes,
    views,
    contexts,
    rights,
    queries,
    parentLines,
    translations,
    maxFileSize,
    profiles,
    strictTemplates,
    migrations,
  };
}

function checkTranslations(file: YamlFile, { translations = {} }: ModelSource): void {
  for (const [language, texts] of Object.entries(translations)) {
    for (const [text, translation] of Object.entries(texts)) {
      const stray = namesInPattern(translation).find((name) => !namesInPattern(text).includes(name));
      if (stray)
        file.fault(["translations", language, text], `The translation names {${stray}}, which "${text}" does not.`);
    }
  }
}
