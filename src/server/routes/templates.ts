import { z } from "zod";
import { own } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { FileFaults } from "../../base/yaml-file.ts";
import { checkTemplate } from "../../markup/check.ts";
import { MAX_TEMPLATE_LENGTH } from "../../markup/template.ts";
import { TEMPLATE_PATH, TEMPLATES_FOLDER } from "../../model/customising.ts";
import { readReleaseTexts, releaseTexts } from "../../repository/releases.ts";
import { readState } from "../../repository/state.ts";
import type { Project } from "../project.ts";
import { adminRoute, type Route } from "../route.ts";
import { readTemplateFiles, writeTemplateFiles } from "../template-files.ts";

const markup = z
  .string()
  .max(MAX_TEMPLATE_LENGTH)
  .transform((text) => text.replace(/\r\n?/g, "\n"))
  .nullable();

const change = z.strictObject({
  path: z.string().regex(TEMPLATE_PATH, 'A path looks like "ChildItem.xaml" or "Night/ChildItem.xaml".'),
  text: markup.describe("Null removes the template."),
  before: markup.describe("The released text that this one replaces. Null for a new template."),
});

export const templateRoutes: Route[] = [
  adminRoute({
    method: "POST",
    path: "/api/templates",
    summary: "Releases the current model with one template changed, and writes that to the project's folder.",
    body: change,
    handle: (call) => releaseTemplate(call, call.body, call.principal.name),
  }),
];

async function releaseTemplate(
  { database, directory }: Project,
  { path, text, before }: z.infer<typeof change>,
  user: string,
): Promise<unknown> {
  const file = `${TEMPLATES_FOLDER}/${path}`;
  const { release } = await readState(database);
  const current = await readReleaseTexts(database, release);
  const onDisk = await readTemplateFiles(directory);
  if ((own(current.templates, path) ?? null) !== before)
    throw new Problem(
      "wrong_status",
      `${file} has been released anew since this draft began. Download the draft, discard it, and carry your changes over.`,
    );
  // A server that shares the database but not the folder has no such file, and nothing to lose.
  if (![undefined, before, text].includes(own(onDisk, path)))
    throw new Problem(
      "wrong_status",
      `${file} has changes on the server that are not released. Release or undo them first.`,
    );

  const changed = (texts: Record<string, string>): Record<string, string> => {
    const { [path]: _, ...others } = texts;
    return text === null ? others : { ...others, [path]: text };
  };
  const templates = changed(current.templates);
  const errors = text === null ? [] : checkTemplate(templates, path).filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new FileFaults(file, errors);
  const result = await releaseTexts(database, { ...current, templates, user, basedOn: release });
  await writeTemplateFiles(directory, changed(onDisk));
  return result;
}
