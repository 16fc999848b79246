import { mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import { own } from "../base/collections.ts";
import { codeOf, Problem } from "../base/problem.ts";
import { unreadable } from "../exchange/input.ts";
import { readTextFile } from "../exchange/text.ts";
import { TEMPLATE_PATH, TEMPLATES_FOLDER, type TemplateTexts } from "../model/customising.ts";

/** The markup in a project's `templates/`. Other files, and what an editor hides there, are passed over. */
export async function readTemplateFiles(project: string): Promise<TemplateTexts> {
  const folder = join(project, TEMPLATES_FOLDER);
  const texts: TemplateTexts = {};
  for (const path of await markupFilesIn(folder)) texts[path] = (await readTextFile(join(folder, path))).text;
  return texts;
}

/** Paths with forward slashes, in order. None for a folder that is not there. */
export async function markupFilesIn(folder: string, recursive = true): Promise<string[]> {
  const entries = await readdir(folder, { recursive }).catch((cause: unknown) => {
    if (codeOf(cause) === "ENOENT") return [];
    throw unreadable(folder, cause);
  });
  const paths = entries.map((entry) => entry.replaceAll(sep, "/"));
  return paths.filter((path) => /\.xamlx?$/i.test(path) && !/(^|\/)\./.test(path)).sort();
}

/** Makes `templates/` hold exactly these. A file whose text is the same is not touched. */
export async function writeTemplateFiles(project: string, texts: TemplateTexts): Promise<void> {
  const present = await readTemplateFiles(project);
  for (const path of Object.keys(present).filter((each) => !Object.hasOwn(texts, each)))
    await rm(join(project, TEMPLATES_FOLDER, path));
  for (const [path, text] of Object.entries(texts))
    if (own(present, path) !== text) await writeTemplateFile(project, path, text);
}

async function writeTemplateFile(project: string, path: string, text: string): Promise<void> {
  if (!TEMPLATE_PATH.test(path)) throw new Problem("invalid_file", `"${path}" cannot name a template.`);
  const file = join(project, TEMPLATES_FOLDER, path);
  await mkdir(dirname(file), { recursive: true });
  await writeFile(`${file}.new`, text, { flush: true });
  await rename(`${file}.new`, file);
}
