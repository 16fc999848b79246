import { basename } from "node:path";
import type { ImportResult } from "../../api/imports.ts";
import { count } from "../../base/words.ts";
import type { Edit } from "../../content/edits.ts";
import type { Model } from "../../model/model.ts";
import type { Repository } from "../../repository/repository.ts";
import { readState } from "../../repository/state.ts";
import type { ContentWriter, Origin } from "../../repository/writer.ts";
import type { Session } from "../../store/session.ts";
import { withScratch } from "../bulk/spool.ts";
import { fileInput, type Input } from "../input.ts";
import { LineProblem } from "../table/table.ts";
import { isOutdated } from "./outdated.ts";
import { dropFieldValues } from "./ownership.ts";
import type { ImportPlan } from "./plan.ts";
import { type Content, type ImportSettings, type Phase, type Prepared, prepareImport } from "./prepare.ts";

export type { ImportResult, Phase };

export interface ImportRequest extends ImportSettings {
  path: string;
  dryRun?: boolean | undefined;
}

/** Sees the plan that counts, before its rows are gone. */
export type Inspect = (plan: ImportPlan, prepared: Prepared) => Promise<void>;

/** Imports a file in one transaction. With any error nothing is written, unless `skipErrors` is set. */
export async function importFile(repository: Repository, request: ImportRequest): Promise<ImportResult> {
  const model = await repository.read(async (snapshot) => snapshot.model);
  const input = await fileInput(request.path);
  const result = request.dryRun
    ? previewInput(repository.database, model, input, request)
    : importInput(repository, input, request);
  return result.catch(refusedFor);
}

/** What an import would do under this model. A fault of the whole file throws. */
export function previewInput(
  session: Session,
  model: Model,
  input: Input,
  settings: ImportSettings,
  inspect?: Inspect,
): Promise<ImportResult> {
  return withScratch(async (scratch) => {
    const prepared = await prepareImport(scratch, model, input, settings);
    const plan = await prepared.plan(session);
    await inspect?.(plan, prepared);
    return report(plan, settings);
  });
}

/** All is read and checked before the transaction, so that pushes wait only for the writing. */
export async function importInput(
  repository: Repository,
  input: Input,
  settings: ImportSettings,
  inspect?: Inspect,
): Promise<ImportResult> {
  const { database } = repository;
  const origin: Origin = { source: "import", sourceName: basename(input.name), user: settings.user };
  const { model, state } = await repository.read(async (snapshot) => snapshot);
  const result = await withScratch(async (scratch) => {
    const prepared = await prepareImport(scratch, model, input, settings);
    const { change } = await readState(database);
    const early = await prepared.plan(database);
    const write = async (writer: ContentWriter): Promise<ImportPlan | undefined> => {
      if (writer.state.epoch !== state.epoch || writer.state.release !== state.release) return undefined;
      const mustPlanAgain = await isOutdated(writer.tx, early.known, change, writer.change);
      return carryOut(writer, mustPlanAgain ? await prepared.plan(writer.tx) : early, origin, settings);
    };
    // First, so that no device hears of a file that is not there.
    if (!early.isRefused) await prepared.storeFiles?.(database);
    const plan = early.writesAnything ? await repository.write(write) : early;
    if (plan) await inspect?.(plan, prepared);
    return plan && report(plan, settings);
  });
  // Without a result, a model was released or a backup restored while the file was being read.
  return result ?? importInput(repository, input, settings, inspect);
}

/** Imports inside a transaction that is already open. */
export function importIn(
  writer: ContentWriter,
  content: Content,
  settings: ImportSettings,
  origin: Origin,
): Promise<ImportResult> {
  return withScratch(async (scratch) => {
    const plan = await (await prepareImport(scratch, writer.model, content, settings)).plan(writer.tx);
    return report(await carryOut(writer, plan, origin, settings), settings);
  }).catch(refusedFor);
}

async function carryOut(
  writer: ContentWriter,
  plan: ImportPlan,
  origin: Origin,
  { onProgress }: ImportSettings,
): Promise<ImportPlan> {
  const { objects, model } = writer;
  let keptSincePlan = 0;
  async function* batches(): AsyncGenerator<Edit[]> {
    for await (const batch of plan.edits((share) => onProgress?.("Writing", share))) {
      const updates = batch.filter(({ isNew }) => !isNew).map(({ edit }) => edit);
      await objects.load(updates.map(({ id }) => id));
      for (const edit of updates) keptSincePlan += dropFieldValues(model, objects.get(edit.id), edit);
      yield batch.map(({ edit }) => edit);
    }
  }
  if (plan.writesAnything) await writer.writeBatches(batches(), origin);
  plan.kept += keptSincePlan;
  return plan;
}

function report(plan: ImportPlan, { onNotice }: ImportSettings): ImportResult {
  for (const notice of plan.isRefused ? [] : plan.notices) onNotice?.(notice);
  if (plan.kept > 0 && !plan.isRefused)
    onNotice?.(
      `The field owns ${count(plan.kept, "value")} that the file has otherwise. Those stay as they were entered.`,
    );
  return plan.result();
}

/** The result for a fault that keeps the whole file from being read. */
function refusedFor(error: unknown): ImportResult {
  if (!(error instanceof LineProblem)) throw error;
  return { created: 0, updated: 0, unchanged: 0, errors: [{ line: error.line, message: error.message }] };
}
