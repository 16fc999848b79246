import { unknownName } from "../base/suggest.ts";
import { splitTemplatePath, TEMPLATES_FOLDER, type TemplateTexts } from "../model/customising.ts";
import type { ModelDefinition } from "../model/definition.ts";
import { Library } from "./library.ts";
import { templateKey } from "./names.ts";
import { selectorOfDefault } from "./selectors.ts";
import { everyElement, everySource, lineOf, type MarkupNote } from "./syntax/tree.ts";
import type { Template } from "./template.ts";

export interface TemplateFault extends MarkupNote {
  file: string;
}

export function describeFault({ file, line, message, severity }: TemplateFault): string {
  return `${file}:${line}: ${severity === "warning" ? "warning: " : ""}${message}`;
}

/** The faults of one file among the others of its project. */
export function checkTemplate(texts: TemplateTexts, path: string): MarkupNote[] {
  const { folder, name } = splitTemplatePath(path);
  const library = new Library(texts, folder);
  const template = library.at(path);
  const rival = library.pathOf(name);
  const shadowed: MarkupNote[] =
    rival === undefined || rival === path
      ? []
      : [{ line: 1, severity: "warning", message: `${rival} has the same name, and is used instead.` }];
  return [...shadowed, ...template.notes, ...missingTemplates(template, texts, library)];
}

/** Those of all files, and the names that the model gives in vain. */
export function checkTemplates(
  { templates = {}, classes }: ModelDefinition,
  modelFile: string,
  model: string,
): TemplateFault[] {
  const ofFiles = Object.keys(templates).flatMap((path) =>
    checkTemplate(templates, path).map((note) => ({ file: `${TEMPLATES_FOLDER}/${path}`, ...note })),
  );
  const library = new Library(templates);
  const named = new Set(classes.flatMap((each) => Object.values<string | undefined>({ ...each.templates })));
  const ofModel = [...named].flatMap((name): TemplateFault[] => {
    if (name === undefined || exists(name, templates, library)) return [];
    const line =
      model.split("\n").findIndex((each) => /\b(item|childArea|contentArea)\b/.test(each) && each.includes(name)) + 1;
    return [{ file: modelFile, line: line || 1, severity: "warning", message: noSuchTemplate(name, templates) }];
  });
  return [...ofModel, ...ofFiles];
}

/** In any folder, since a profile may bring it. */
function exists(name: string, texts: TemplateTexts, library: Library): boolean {
  const isFile = Object.keys(texts).some((path) => templateKey(splitTemplatePath(path).name) === templateKey(name));
  return isFile || !!selectorOfDefault(name) || library.find(name) !== undefined;
}

function noSuchTemplate(name: string, texts: TemplateTexts): string {
  return unknownName(
    "template",
    name,
    Object.keys(texts).map((path) => splitTemplatePath(path).name),
  );
}

function missingTemplates({ root }: Template, texts: TemplateTexts, library: Library): MarkupNote[] {
  return (root ? everyElement(root) : []).flatMap((element) =>
    [...element.properties].flatMap(([property, value]) =>
      everySource(value).flatMap((source): MarkupNote[] => {
        const [service, wanted] = source.kind === "binding" ? source.path.slice(-2) : [];
        if (service?.name !== "TemplateService" || !wanted || exists(wanted.name, texts, library)) return [];
        return [{ line: lineOf(element, property), severity: "warning", message: noSuchTemplate(wanted.name, texts) }];
      }),
    ),
  );
}
