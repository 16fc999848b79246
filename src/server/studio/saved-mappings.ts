import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { DraftColumn, ImportDraft } from "../../api/imports.ts";
import { Problem } from "../../base/problem.ts";
import { draftOf } from "../../exchange/import/draft.ts";
import { tableMappingsIn } from "../../exchange/mapping-file.ts";
import type { Model } from "../../model/model.ts";
import type { Project } from "../project.ts";

/** The sound mapping that uses the most of these columns, and over half of them. */
export function findSavedDraft(
  { directory }: Project,
  model: Model,
  columns: DraftColumn[],
): { name: string; draft: ImportDraft } | undefined {
  const used = (draft: ImportDraft): number => draft.columns.filter(({ use }) => use !== "none").length;
  const fitting = tableMappingsIn(directory, model).flatMap((mapping) => {
    if (mapping instanceof Problem) return [];
    const draft = draftOf(mapping.source, columns);
    return draft && 2 * used(draft) > columns.length ? { name: mapping.name, draft } : [];
  });
  return fitting.sort((a, b) => used(b.draft) - used(a.draft))[0];
}

/** A mapping that someone has written is never replaced. */
export async function saveMapping({ directory }: Project, className: string, text: string): Promise<string> {
  await mkdir(join(directory, "mappings"), { recursive: true });
  for (let number = 1; ; number++) {
    const name = `mappings/${className.toLowerCase()}${number > 1 ? `-${number}` : ""}.yaml`;
    const path = join(directory, name);
    if (!existsSync(path)) await writeFile(path, text, { flag: "wx" });
    if ((await readFile(path, "utf8")) === text) return name;
  }
}
