import { YamlFile } from "../base/yaml-file.ts";
import { checkClass } from "./check-class.ts";
import { compileClasses } from "./compile-classes.ts";
import { compileViews } from "./compile-views.ts";
import type { ModelDefinition } from "./definition.ts";
import { Model } from "./model.ts";
import { modelSchema } from "./source-schema.ts";

/** Turns the text of a model file into a definition, or throws its faults with their lines. */
export function compileModel(fileName: string, text: string): ModelDefinition {
  const file = new YamlFile(fileName, text);
  const source = file.keepSpelling().read(modelSchema);

  const classes = compileClasses(file, source);
  // The checks below assume that every class and link target exists.
  file.throwFaults();

  const contexts = Object.entries(source.contexts).map(([name, { groups }]) => ({ name, groups }));
  const model = new Model({ name: source.name, classes, views: [], contexts });
  for (const each of classes) checkClass(file, model, each);
  const views = compileViews(file, source, model);
  file.throwFaults();

  const migrations = Object.entries(source.migrations).map(([name, steps]) => ({ name, steps }));
  return { ...model.definition, views, migrations };
}
