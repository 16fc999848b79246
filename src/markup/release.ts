import { Problem } from "../base/problem.ts";
import { compileModel } from "../model/compile.ts";
import { TEMPLATE_PATH, TEMPLATES_FOLDER, type TemplateTexts } from "../model/customising.ts";
import type { ModelDefinition } from "../model/definition.ts";
import { checkTemplates, describeFault, type TemplateFault } from "./check.ts";

/** Every device downloads them with each release. */
const MOST_CHARACTERS = 5_000_000;

export interface ReleaseTexts {
  model: string;
  /** What faults call the model. Default: model.yaml. */
  modelFile?: string;
  templates: TemplateTexts;
}

/** Throws the model's faults. Those of templates are returned, since each breaks only its own area, unless the policy is strict. */
export function compileRelease(texts: ReleaseTexts): { definition: ModelDefinition; faults: TemplateFault[] } {
  const { model, modelFile = "model.yaml" } = texts;
  const definition = { ...compileModel(modelFile, model), templates: storable(texts.templates) };
  const faults = checkTemplates(definition, modelFile, model);
  if (definition.strictTemplates && faults.length > 0)
    throw new Problem("invalid_file", faults.map((fault) => describeFault({ ...fault, severity: "error" })).join("\n"));
  return { definition, faults };
}

/** In a fixed order, and absent when there are none, so that the same files always make the same release. */
function storable(templates: TemplateTexts): TemplateTexts | undefined {
  const entries = Object.entries(templates).sort(([a], [b]) => (a < b ? -1 : 1));
  const [stray] = entries.find(([path]) => !TEMPLATE_PATH.test(path)) ?? [];
  if (stray !== undefined) {
    throw new Problem(
      "invalid_file",
      `${TEMPLATES_FOLDER}/${stray}: A template is a .xaml file at the top or in one folder, named with letters, digits, "_", "-" and ".".`,
    );
  }
  if (entries.reduce((sum, [, text]) => sum + text.length, 0) > MOST_CHARACTERS)
    throw new Problem("too_large", `The templates together have more than ${MOST_CHARACTERS / 1e6} MB.`);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
