import { basename } from "node:path";
import type { Problem } from "../../base/problem.ts";
import type { Model } from "../../model/model.ts";
import { storeFile } from "../../repository/files.ts";
import type { Repository } from "../../repository/repository.ts";
import type { ContentWriter, Origin } from "../../repository/writer.ts";
import { readCsv } from "../table/csv.ts";
import { LineProblem, type Table } from "../table/table.ts";
import { decodeText, readBytes } from "../text.ts";
import { Attachments } from "./attachments.ts";
import type { Mapping, MappingFile } from "./mapping.ts";
import { type ImportError, type ImportPlan, planImport } from "./plan.ts";
import { RowReader, type TypedRow } from "./rows.ts";

export interface ImportResult {
  created: number;
  updated: number;
  unchanged: number;
  errors: ImportError[];
}

export type Phase = "Reading" | "Checking" | "Writing";

export interface ImportRequest {
  path: string;
  mapping: MappingFile;
  user: string;
  dryRun?: boolean | undefined;
  skipErrors?: boolean | undefined;
  onProgress?: (phase: Phase, share: number) => void;
  onNotice?: (notice: string) => void;
}

/** Imports a CSV file in one transaction. With any error nothing is written, unless `skipErrors` is set. */
export async function importFile(repository: Repository, request: ImportRequest): Promise<ImportResult> {
  const { path, dryRun, skipErrors = false, onProgress = () => {} } = request;
  const { encoding, delimiter } = request.mapping.source;
  const model = await repository.read(async (snapshot) => snapshot.model);
  const mapping = request.mapping.compile(model);
  const bytes = await readBytes(path);

  // Reading and typing come before the transaction, so that devices wait only for the part that needs it.
  let rows: TypedRow[];
  const attachments = new Attachments();
  try {
    const { text, notice } = decodeText(bytes, encoding);
    if (notice) request.onNotice?.(notice);
    const table = await readCsv(text, {
      columns: mapping.columns,
      delimiter,
      onProgress: (share) => onProgress("Reading", share),
    });
    await attachments.read(model, mapping, table, path);
    rows = typeRows(model, mapping, table, (share) => onProgress("Checking", share), attachments.values);
  } catch (error) {
    return refusedFor(error);
  }

  if (dryRun) {
    const plan = await repository.read(({ session }) => planImport(session, model, mapping, rows, skipErrors));
    return resultOf(plan, skipErrors);
  }
  // First, so that no device hears of a file that is not there.
  if (skipErrors || rows.every(({ faults }) => faults.length === 0))
    await attachments.store((file) => storeFile(repository.database, file));
  const origin: Origin = { source: "import", sourceName: basename(path), user: request.user };
  const result = await repository.write(async (writer) => {
    if (writer.model !== model) return undefined;
    onProgress("Writing", 0);
    return importRows(writer, mapping, rows, origin, skipErrors);
  });
  // Without a result, a model was released while the file was being read.
  return result ?? importFile(repository, request);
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
  if (plan.errors.length === 0 || skipErrors) await writer.write(plan.edits, origin);
  return resultOf(plan, skipErrors);
}

/** The result for a fault that keeps the whole table from being read. */
export function refusedFor(error: unknown): ImportResult {
  if (!(error instanceof LineProblem)) throw error;
  return { created: 0, updated: 0, unchanged: 0, errors: [{ line: error.line, message: error.message }] };
}

function resultOf({ edits, created, unchanged, errors }: ImportPlan, skipErrors: boolean): ImportResult {
  if (errors.length > 0 && !skipErrors) return { created: 0, updated: 0, unchanged: 0, errors };
  return { created, updated: edits.length - created, unchanged, errors };
}
