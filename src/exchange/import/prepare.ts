import type { Model } from "../../model/model.ts";
import { storeFile } from "../../repository/files.ts";
import type { Database } from "../../store/database.ts";
import type { Session } from "../../store/session.ts";
import type { Scratch } from "../bulk/spool.ts";
import { type Input, startOf } from "../input.ts";
import type { XmlMappingFile } from "../mapping-file.ts";
import { openTable } from "../table/read.ts";
import type { TableStream } from "../table/table.ts";
import { requireText, streamText } from "../text.ts";
import { compileXmlMapping } from "../xml/mapping.ts";
import { XmlPlanner } from "../xml/planner.ts";
import { readRecords } from "../xml/records.ts";
import { encodingHints } from "../xml/tree.ts";
import { Attachments } from "./attachments.ts";
import { KnownObjects } from "./known-objects.ts";
import { type Mapping, MappingFile } from "./mapping.ts";
import { ImportPlan, type PlanSettings } from "./plan.ts";
import { RowReader } from "./rows.ts";
import { type SpooledTable, spoolTable } from "./spooled-table.ts";
import { TablePlanner } from "./table-planner.ts";

export type Phase = "Reading" | "Checking" | "Writing";

export interface ImportSettings {
  mapping: MappingFile | XmlMappingFile;
  user: string;
  skipErrors?: boolean | undefined;
  onProgress?: (phase: Phase, share: number) => void;
  onNotice?: (notice: string) => void;
}

/** A file, or what makes a table of rows that are in memory. */
export type Content = Input | ((mapping: Mapping) => TableStream);

/** Content that has been read, and needs only the stored objects. */
export interface Prepared {
  table?: SpooledTable;
  plan(session: Session): Promise<ImportPlan>;
  storeFiles?(database: Database): Promise<void>;
}

export function prepareImport(
  scratch: Scratch,
  model: Model,
  content: Content,
  settings: ImportSettings,
): Promise<Prepared> {
  const { mapping, onProgress } = settings;
  onProgress?.("Reading", 0);
  if (mapping instanceof MappingFile) return prepareTable(scratch, model, content, mapping, settings);
  if (typeof content === "function") throw new Error("Rows cannot be read by an XML mapping.");
  return prepareXml(scratch, model, content, mapping, settings);
}

async function prepareTable(
  scratch: Scratch,
  model: Model,
  content: Content,
  file: MappingFile,
  { skipErrors = false, onProgress, onNotice }: ImportSettings,
): Promise<Prepared> {
  const mapping = file.compile(model);
  const options = { ...file.source, columns: mapping.columns, onNotice };
  const stream =
    typeof content === "function"
      ? content(mapping)
      : await openTable(content, { ...options, onProgress: (share) => onProgress?.("Reading", share) });
  const table = await spoolTable(scratch, model, mapping, stream);
  const attachments = new Attachments();
  if (typeof content !== "function" && content.isLocal) await attachments.read(model, mapping, table, content.name);
  const reader = new RowReader(model, mapping, table, attachments.values);
  return {
    table,
    plan: (session) =>
      planBy(session, model, { scratch, skipErrors, unit: "row" }, (plan) =>
        new TablePlanner(mapping, reader, plan, scratch).draftAll(table.rows, (share) =>
          onProgress?.("Checking", share),
        ),
      ),
    storeFiles: (database) => attachments.store((bytes) => storeFile(database, bytes)),
  };
}

async function prepareXml(
  scratch: Scratch,
  model: Model,
  input: Input,
  { name, root }: XmlMappingFile,
  { user, skipErrors = false, onProgress, onNotice }: ImportSettings,
): Promise<Prepared> {
  const mapping = compileXmlMapping(name, root, "Import", model);
  const start = await startOf(input);
  requireText(input.name, start);
  const text = await streamText(input, encodingHints(start));
  if (text.notice) onNotice?.("The file is not UTF-8 and declares no other encoding, so it was read as windows-1252.");
  const records = await readRecords(
    scratch,
    mapping,
    input,
    text.pieces((share) => onProgress?.("Reading", share)),
  );
  if (records.unread.size > 0)
    onNotice?.(`The mapping reads nothing from ${[...records.unread].slice(0, 20).join(", ")}.`);
  return {
    plan: (session) =>
      planBy(session, model, { scratch, skipErrors, unit: "object" }, (plan) =>
        new XmlPlanner(mapping, records, plan, user).draftAll((share) => onProgress?.("Checking", share)),
      ),
  };
}

async function planBy(
  session: Session,
  model: Model,
  settings: PlanSettings,
  draftAll: (plan: ImportPlan) => Promise<void>,
): Promise<ImportPlan> {
  const plan = new ImportPlan(new KnownObjects(session, model), settings);
  await draftAll(plan);
  await plan.settle();
  return plan;
}
