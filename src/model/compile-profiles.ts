import { unknownName } from "../base/suggest.ts";
import { labelFromName } from "../base/words.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import type { ProfileDefinition } from "./customising.ts";
import type { ModelSource } from "./source-schema.ts";

export function compileProfiles(file: YamlFile, { profiles, contexts }: ModelSource): ProfileDefinition[] | undefined {
  if (!profiles) return undefined;
  return Object.entries(profiles).map(([name, { label, templates, parameters, ...settings }]) => {
    const { context } = settings;
    if (context !== undefined && !Object.hasOwn(contexts, context))
      file.fault(["profiles", name, "context"], unknownName("context", context, Object.keys(contexts)));
    return {
      name,
      label: label ?? labelFromName(name),
      ...settings,
      templates: templates ?? name,
      parameters:
        parameters && Object.fromEntries(Object.entries(parameters).map(([key, value]) => [key, String(value)])),
    };
  });
}
