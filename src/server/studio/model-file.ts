import { existsSync } from "node:fs";
import { readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Draft, ModelFault, ModelState, ReleaseDetail, ReleaseOutcome } from "../../api/studio.ts";
import { Mutex } from "../../base/mutex.ts";
import { attempt, messageOf, Problem } from "../../base/problem.ts";
import { FileFaults } from "../../base/yaml-file.ts";
import { readTextFile } from "../../exchange/text.ts";
import { describeFault } from "../../markup/check.ts";
import { compileModel } from "../../model/compile.ts";
import type { TemplateTexts } from "../../model/customising.ts";
import type { ModelDefinition } from "../../model/definition.ts";
import { differences } from "../../model/differences.ts";
import { readReleaseTexts, releaseTexts } from "../../repository/releases.ts";
import { readRelease } from "../../repository/repository.ts";
import { readState } from "../../repository/state.ts";
import { MODEL_FILE, type Project } from "../project.ts";
import { readTemplateFiles, writeTemplateFiles } from "../template-files.ts";

const oneAtATime = new Mutex();

export const withUnixLines = (text: string): string => text.replace(/\r\n?/g, "\n");

export async function readModelState({ directory, database }: Project): Promise<ModelState> {
  const path = join(directory, MODEL_FILE);
  const text = existsSync(path) ? (await readTextFile(path)).text : "";
  const { release } = await readState(database);
  const current = (await readRelease(database, release))?.definition;
  const drafted = attempt(() => compileModel(MODEL_FILE, text));
  // Not by the text, since a changed comment makes no release.
  const isReleased = !(drafted instanceof Problem) && isDeepStrictEqual(gistOf(drafted), current && gistOf(current));
  return { text, release, isReleased };
}

/** As it is stored, and without what model.yaml alone does not decide. */
function gistOf(definition: ModelDefinition): unknown {
  return JSON.parse(JSON.stringify({ ...definition, migrations: undefined, templates: undefined }));
}

export async function describeRelease({ database }: Project, number: number): Promise<ReleaseDetail> {
  const { model } = await readReleaseTexts(database, number);
  const [before, after] = [await readRelease(database, number - 1), await readRelease(database, number)];
  return {
    text: withUnixLines(model),
    differences: before && after ? differences(before.definition, after.definition) : [],
  };
}

export function faultsOf(text: string): ModelFault[] {
  const result = attempt(() => compileModel(MODEL_FILE, text));
  if (result instanceof FileFaults) return result.faults;
  return result instanceof Problem ? [{ line: 1, message: result.message }] : [];
}

/** Releases a draft and makes it the project's model.yaml, unless the file or the release has moved on. */
export function releaseDraft(
  project: Project,
  user: string,
  draft: Draft & { dryRun: boolean },
): Promise<ReleaseOutcome> {
  return oneAtATime.run(async () => {
    const { text, base, templatesOf, dryRun } = draft;
    const state = await readModelState(project);
    if (state.text !== base.text)
      throw new Problem("wrong_status", `${MODEL_FILE} has changed on the server since this draft began.`);
    const templates = await templatesFor(project, state.release, templatesOf);

    async function release(): Promise<ReleaseOutcome> {
      const request = { model: text, templates, user, dryRun, basedOn: base.release };
      const { faults, ...result } = await releaseTexts(project.database, request);
      return { ...result, warnings: faults.map(describeFault) };
    }
    if (dryRun) return release();
    const outcome = await (text === state.text ? release() : replacingModelFile(project.directory, text, release));
    if (templatesOf !== undefined) await writeTemplateFiles(project.directory, templates);
    return outcome;
  });
}

/** The text is on disk before the release, so that a folder that cannot be written stops it. */
export async function replacingModelFile<T>(directory: string, text: string, release: () => Promise<T>): Promise<T> {
  const path = join(directory, MODEL_FILE);
  const read = async (): Promise<string> => (existsSync(path) ? readFile(path, "latin1") : "");
  const before = await read();
  const content = before.includes("\r\n") ? text.replace(/\r?\n/g, "\r\n") : text;
  await writeFile(`${path}.new`, content, { flush: true }).catch((cause: unknown) => {
    throw new Problem("storage_failed", `The server cannot write ${MODEL_FILE}: ${messageOf(cause)}`, { cause });
  });
  try {
    const result = await release();
    if ((await read()) !== before)
      throw new Problem(
        "wrong_status",
        `The release is made. ${MODEL_FILE} was changed meanwhile, and is left as it is.`,
      );
    await rename(`${path}.new`, path);
    return result;
  } finally {
    await rm(`${path}.new`, { force: true });
  }
}

async function templatesFor(
  { directory, database }: Project,
  current: number,
  earlier: number | undefined,
): Promise<TemplateTexts> {
  const onDisk = await readTemplateFiles(directory);
  if (earlier === undefined) return onDisk;
  const { templates } = await readReleaseTexts(database, earlier);
  const released = (await readReleaseTexts(database, current)).templates;
  if ([released, templates].some((kept) => isDeepStrictEqual(kept, onDisk))) return templates;
  throw new Problem(
    "wrong_status",
    "templates/ has changes that are not released, and going back would lose them. Release or undo them first.",
  );
}
