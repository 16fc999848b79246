import { basename } from "node:path";
import type { ImportResult } from "../../api/imports.ts";
import type { Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import type { Model } from "../../model/model.ts";
import { storeFile } from "../../repository/files.ts";
import type { Repository } from "../../repository/repository.ts";
import type { ContentWriter, Origin } from "../../repository/writer.ts";
import type { Database } from "../../store/database.ts";
import type { Session } from "../../store/session.ts";
import type { XmlMappingFile } from "../mapping-file.ts";
import { readTable } from "../table/read.ts";
import { LineProblem, type Table } from "../table/table.ts";
import { readAnyFile, readBytes } from "../text.ts";
import { compileXmlMapping } from "../xml/mapping.ts";
import { planXmlImport } from "../xml/plan.ts";
import { Records } from "../xml/records.ts";
import { decodeXml, parseXml } from "../xml/tree.ts";
import { Attachments } from "./attachments.ts";
import { type Mapping, MappingFile } from "./mapping.ts";
import { type ImportPlan, planImport } from "./plan.ts";
import { RowReader, type TypedRow } from "./rows.ts";

export type { ImportResult };

export type Phase = "Reading" | "Checking" | "Writing";

export interface ImportRequest {
  path: string;
  /** For a file that came from elsewhere. Its cells then cannot name files on this machine. */
  bytes?: Buffer | undefined;
  mapping: MappingFile | XmlMappingFile;
  user: string;
  dryRun?: boolean | undefined;
  skipErrors?: boolean | undefined;
  onProgress?: (phase: Phase, share: number) => void;
  onNotice?: (notice: string) => void;
}

/** A file that has been read, and needs only the stored objects. */
interface Prepared {
  plan(session: Session): Promise<ImportPlan>;
  storeFiles?(database: Database): Promise<void>;
}

/** Imports a file in one transaction. With any error nothing is written, unless `skipErrors` is set. */
export async function importFile(repository: Repository, request: ImportRequest): Promise<ImportResult> {
  const { path, dryRun, skipErrors = false, onProgress, onNotice } = request;
  const model = await repository.read(async (snapshot) => snapshot.model);
  const finish = (plan: ImportPlan): ImportResult => {
    if (plan.kept > 0)
      onNotice?.(
        `The field owns ${count(plan.kept, "value")} that the file has otherwise. Those stay as they were entered.`,
      );
    return resultOf(plan, skipErrors);
  };

  // Reading comes before the transaction, so that devices wait only for the part that needs it.
  let prepared: Prepared;
  try {
    prepared = await prepareImport(model, request);
  } catch (error) {
    return refusedFor(error);
  }
  if (dryRun) return finish(await repository.read(({ session }) => prepared.plan(session)));
  // First, so that no device hears of a file that is not there.
  await prepared.storeFiles?.(repository.database);
  const origin: Origin = { source: "import", sourceName: basename(path), user: request.user };
  const plan = await repository.write(async (writer) => {
    if (writer.model !== model) return undefined;
    onProgress?.("Writing", 0);
    return carryOut(writer, await prepared.plan(writer.tx), origin, skipErrors);
  });
  // Without a plan, a model was released while the file was being read.
  return plan ? finish(plan) : importFile(repository, request);
}

export function prepareImport(model: Model, request: ImportRequest): Promise<Prepared> {
  const { mapping } = request;
  return mapping instanceof MappingFile ? prepareTable(model, mapping, request) : prepareXml(model, mapping, request);
}

async function prepareTable(model: Model, file: MappingFile, request: ImportRequest): Promise<Prepared> {
  const { path, skipErrors = false, onProgress, onNotice } = request;
  const mapping = file.compile(model);
  const table = await readTable(path, request.bytes ?? (await readAnyFile(path)), {
    ...file.source,
    columns: mapping.columns,
    onNotice,
    onProgress: (share) => onProgress?.("Reading", share),
  });
  const attachments = new Attachments();
  if (!request.bytes) await attachments.read(model, mapping, table, path);
  const rows = typeRows(model, mapping, table, (share) => onProgress?.("Checking", share), attachments.values);
  return {
    plan: (session) => planImport(session, model, mapping, rows, skipErrors),
    async storeFiles(database) {
      if (skipErrors || rows.every(({ faults }) => faults.length === 0))
        await attachments.store((bytes) => storeFile(database, bytes));
    },
  };
}

async function prepareXml(
  model: Model,
  { name, root }: XmlMappingFile,
  { path, bytes, user, onProgress, onNotice }: ImportRequest,
): Promise<Prepared> {
  const mapping = compileXmlMapping(name, root, "Import", model);
  onProgress?.("Reading", 0);
  const { text, notice } = decodeXml(bytes ?? (await readBytes(path)));
  if (notice) onNotice?.("The file is not UTF-8 and declares no other encoding, so it was read as windows-1252.");
  const records = new Records(mapping, parseXml(text));
  if (records.unread.size > 0)
    onNotice?.(`The mapping reads nothing from ${[...records.unread].slice(0, 20).join(", ")}.`);
  return { plan: (session) => planXmlImport(session, model, mapping, records, { user, at: new Date().toISOString() }) };
}

export function typeRows(
  model: Model,
  mapping: Mapping,
  table: Table,
  onProgress?: (share: number) => void,
  files?: ReadonlyMap<string, string | Problem>,
): TypedRow[] {
  const reader = new RowReader(model, mapping, table, files);
  return table.rows.map((row, index) => {
    if (index % 1000 === 0) onProgress?.(index / table.rows.length);
    return reader.read(row);
  });
}

export async function importRows(
  writer: ContentWriter,
  mapping: Mapping,
  rows: TypedRow[],
  origin: Origin,
  skipErrors = false,
): Promise<ImportResult> {
  const plan = await planImport(writer.tx, writer.model, mapping, rows, skipErrors);
  return resultOf(await carryOut(writer, plan, origin, skipErrors), skipErrors);
}

/** The same for a whole file, inside a transaction that is already open. */
export async function importFileIn(
  writer: ContentWriter,
  request: ImportRequest,
  origin: Origin,
): Promise<ImportResult> {
  const plan = await (await prepareImport(writer.model, request)).plan(writer.tx);
  return resultOf(await carryOut(writer, plan, origin, false), false);
}

async function carryOut(
  writer: ContentWriter,
  plan: ImportPlan,
  origin: Origin,
  skipErrors: boolean,
): Promise<ImportPlan> {
  if (plan.errors.length === 0 || skipErrors) await writer.write(plan.edits, origin, { areSound: plan.kept === 0 });
  return plan;
}

/** The result for a fault that keeps the whole table from being read. */
export function refusedFor(error: unknown): ImportResult {
  if (!(error instanceof LineProblem)) throw error;
  return { created: 0, updated: 0, unchanged: 0, errors: [{ line: error.line, message: error.message }] };
}

function resultOf({ created, updated, unchanged, errors }: ImportPlan, skipErrors: boolean): ImportResult {
  if (errors.length > 0 && !skipErrors) return { created: 0, updated: 0, unchanged: 0, errors };
  return { created, updated, unchanged, errors };
}
