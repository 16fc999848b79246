import { stringify } from "yaml";
import type { DraftReply, FileReading, ImportDraft, ImportPreview, ImportResult } from "../../api/imports.ts";
import { groupBy } from "../../base/collections.ts";
import { shieldFormula } from "../../base/formulas.ts";
import { Problem } from "../../base/problem.ts";
import { Display } from "../../content/display.ts";
import { applyEdit, type Edit, effectOf } from "../../content/edits.ts";
import { mappingOf } from "../../exchange/import/draft.ts";
import { type Inspect, importInput, previewInput } from "../../exchange/import/import.ts";
import { MappingFile } from "../../exchange/import/mapping.ts";
import type { ImportError, ImportPlan } from "../../exchange/import/plan.ts";
import type { SpooledTable } from "../../exchange/import/spooled-table.ts";
import { classNameFor, suggestDraft } from "../../exchange/import/suggest.ts";
import { storedInput } from "../../exchange/input.ts";
import { toCsv } from "../../exchange/table/csv.ts";
import { readTable } from "../../exchange/table/read.ts";
import { LineProblem, type Row } from "../../exchange/table/table.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import type { Project } from "../project.ts";
import { withNewClass } from "./new-class.ts";
import { findSavedDraft, saveMapping } from "./saved-mappings.ts";

const MOST_EXAMPLES = 20;

export interface Upload {
  name: string;
  /** The SHA-256 under which it was uploaded. */
  file: string;
}

export async function draftImport(
  project: Project,
  { name, file, ...reading }: Upload & FileReading,
): Promise<DraftReply> {
  const { database, repository } = project;
  const input = await storedInput(database, name, file);
  const notices: string[] = [];
  const table = await readTable(input, { ...reading, columns: [], onNotice: (notice) => notices.push(notice) }).catch(
    withLine,
  );
  const suggested = suggestDraft(table, classNameFor(name), reading);
  const model = await repository.findModel();
  const saved = model && findSavedDraft(project, model, suggested.draft.columns);
  const { draft, notes } = saved
    ? { draft: { ...saved.draft, ...reading }, notes: [`The columns are set as in ${saved.name}.`] }
    : suggested;
  const samples = suggested.draft.columns.map(({ header }) =>
    [...new Set(table.rows.slice(0, 50).flatMap(({ cells }) => cells[table.header.cells.indexOf(header)] || []))].slice(
      0,
      3,
    ),
  );
  const classes = (model?.definition.classes ?? [])
    .filter(({ relation }) => !relation)
    .map((each) => ({
      name: each.name,
      properties: each.properties.map(({ name: property, label, type, target }) => ({
        name: property,
        label,
        isLink: type === "link",
        target,
      })),
    }));
  return { draft, rows: table.rows.length, sheets: table.sheets, samples, notes: [...notices, ...notes], classes };
}

/** Tells what a draft would do with the sound rows, and unless `dryRun` does it. A class that the model lacks is released first. */
export async function runDraft(
  project: Project,
  user: string,
  request: Upload & { draft: ImportDraft; dryRun: boolean },
): Promise<ImportPreview> {
  const { database, repository } = project;
  const { name, draft, dryRun } = request;
  const input = await storedInput(database, name, request.file);
  const text = stringify(mappingOf(draft));
  const current = await repository.read(async ({ model }) => model);
  const addition = current.findClass(draft.class) ? undefined : await withNewClass(project, current, draft);

  const notices: string[] = [];
  const mapping = new MappingFile("The mapping", text);
  const settings = { mapping, user, skipErrors: true, onNotice: (notice: string) => void notices.push(notice) };
  let details = { examples: [] as ImportPreview["examples"], refusedRows: "" };
  const inspect: Inspect = async (plan, { table }) => {
    const examples = dryRun ? await examplesOf(project, plan) : [];
    details = { examples, refusedRows: table ? await refusedRows(table, plan.result().errors) : "" };
  };
  const preview = (): Promise<ImportResult> =>
    previewInput(database, addition?.model ?? current, input, settings, inspect).catch(withLine);
  if (dryRun) return { ...(await preview()), ...details, notices };

  if (addition) {
    // A class is released only for a file that can be read by it.
    await preview();
    notices.length = 0;
    await addition.release(user);
  }
  const result = await importInput(repository, input, settings, inspect).catch(withLine);
  return { ...result, ...details, notices, mapping: await saveMapping(project, draft.class, text) };
}

function withLine(error: unknown): never {
  throw error instanceof LineProblem ? new Problem(error.code, `Line ${error.line}: ${error.message}`) : error;
}

async function examplesOf({ database }: Project, plan: ImportPlan): Promise<ImportPreview["examples"]> {
  const { model } = plan.known;
  const edits: Edit[] = [];
  for await (const batch of plan.edits()) if (edits.push(...batch.map(({ edit }) => edit)) >= MOST_EXAMPLES) break;
  return database.read((session) =>
    new ObjectCache(session).evaluate((lookup) => {
      const display = new Display(model, lookup);
      return edits.slice(0, MOST_EXAMPLES).map((edit) => {
        const before = lookup(edit.id);
        const after = applyEdit(before, edit);
        const changes = Object.keys(before ? effectOf(before, edit) : {}).map((name) => {
          const property = model.property(edit.class, name);
          return `${property.label}: ${[before ?? after, after].map((each) => display.value(each, property) || "–").join(" → ")}`;
        });
        return { title: display.title(after), changes };
      });
    }),
  );
}

/** They can be corrected and imported by the same mapping, which passes over the column that is added. */
async function refusedRows({ header, rows, delimiter = "," }: SpooledTable, errors: ImportError[]): Promise<string> {
  if (errors.length === 0) return "";
  const byLine = groupBy(errors, ({ line }) => line);
  const refused: Row[] = [];
  for await (const batch of rows.batches()) refused.push(...batch.filter(({ line }) => byLine.has(line)));
  const reasonAt = (line: number): string => (byLine.get(line) ?? []).map(({ message }) => message).join(" ");
  const shielded = [
    ["Why it was refused", ...header.cells],
    ...refused.map(({ line, cells }) => [reasonAt(line), ...cells]),
  ].map((cells) => cells.map(shieldFormula));
  return toCsv(shielded, delimiter);
}
