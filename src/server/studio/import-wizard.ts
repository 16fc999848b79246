import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { stringify } from "yaml";
import type { DraftReply, ImportDraft, ImportPreview } from "../../api/imports.ts";
import { groupBy } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { Display } from "../../content/display.ts";
import { applyEdit, type Edit, effectOf } from "../../content/edits.ts";
import { mappingOf } from "../../exchange/import/draft.ts";
import { importFile, prepareImport } from "../../exchange/import/import.ts";
import { MappingFile } from "../../exchange/import/mapping.ts";
import type { ImportError } from "../../exchange/import/plan.ts";
import { classNameFor, suggestDraft } from "../../exchange/import/suggest.ts";
import { shieldFormula, toCsv } from "../../exchange/table/csv.ts";
import { readTable } from "../../exchange/table/read.ts";
import { LineProblem, type Table } from "../../exchange/table/table.ts";
import type { Model } from "../../model/model.ts";
import { readWholeFile } from "../../repository/files.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import type { Project } from "../project.ts";
import { withNewClass } from "./new-class.ts";

const MOST_EXAMPLES = 20;

export interface Upload {
  name: string;
  /** The SHA-256 under which it was uploaded. */
  file: string;
}

export async function draftImport({ database, repository }: Project, { name, file }: Upload): Promise<DraftReply> {
  const bytes = await readWholeFile(database, file);
  const notices: string[] = [];
  const table = await readTable(name, bytes, { columns: [], onNotice: (notice) => notices.push(notice) }).catch(
    withLine,
  );
  const { draft, notes } = suggestDraft(table, classNameFor(name));
  const samples = draft.columns.map(({ header }) =>
    [...new Set(table.rows.slice(0, 50).flatMap(({ cells }) => cells[table.header.cells.indexOf(header)] || []))].slice(
      0,
      3,
    ),
  );
  const classes = ((await repository.findModel())?.definition.classes ?? [])
    .filter(({ relation }) => !relation)
    .map((each) => ({
      name: each.name,
      properties: each.properties.map(({ name: property, label, type }) => ({
        name: property,
        label,
        isLink: type === "link",
      })),
    }));
  return { draft, rows: table.rows.length, samples, notes: [...notices, ...notes], classes };
}

/** Tells what a draft would do with the sound rows, and unless `dryRun` does it. A class that the model lacks is released first. */
export async function runDraft(
  project: Project,
  user: string,
  request: Upload & { draft: ImportDraft; dryRun: boolean },
): Promise<ImportPreview> {
  const { database, repository } = project;
  const { name, draft, dryRun } = request;
  const bytes = await readWholeFile(database, request.file);
  const text = stringify(mappingOf(draft));
  const mapping = new MappingFile("The mapping", text);
  const current = await repository.read(async ({ model }) => model);
  const addition = current.findClass(draft.class) ? undefined : await withNewClass(project, current, draft);
  const model = addition?.model ?? current;

  const importing = { path: name, bytes, mapping, user, skipErrors: true };
  const prepared = await prepareImport(model, importing).catch(withLine);
  const { edits, created, updated, unchanged, errors } = await database.read((session) => prepared.plan(session));
  const table = await readTable(name, bytes, { columns: mapping.compile(model).columns });
  const preview = {
    created,
    updated,
    unchanged,
    errors,
    examples: await examplesOf(project, model, edits),
    refusedRows: refusedRows(table, errors),
  };
  if (dryRun) return preview;

  await addition?.release(user);
  const saved = await saveMapping(project, draft.class, text);
  const result = await importFile(repository, importing);
  return { ...preview, ...result, refusedRows: refusedRows(table, result.errors), mapping: saved };
}

function withLine(error: unknown): never {
  throw error instanceof LineProblem ? new Problem(error.code, `Line ${error.line}: ${error.message}`) : error;
}

function examplesOf({ database }: Project, model: Model, edits: Edit[]): Promise<ImportPreview["examples"]> {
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
function refusedRows({ header, rows, delimiter = "," }: Table, errors: ImportError[]): string {
  const byLine = groupBy(errors, ({ line }) => line);
  const refused = rows.filter(({ line }) => byLine.has(line));
  const reasonAt = (line: number): string => (byLine.get(line) ?? []).map(({ message }) => message).join(" ");
  const shielded = [
    ["Why it was refused", ...header.cells],
    ...refused.map(({ line, cells }) => [reasonAt(line), ...cells]),
  ].map((cells) => cells.map(shieldFormula));
  return refused.length > 0 ? toCsv(shielded, delimiter) : "";
}

/** A mapping that someone has written is never replaced. */
async function saveMapping({ directory }: Project, className: string, text: string): Promise<string> {
  await mkdir(join(directory, "mappings"), { recursive: true });
  for (let number = 1; ; number++) {
    const name = `mappings/${className.toLowerCase()}${number > 1 ? `-${number}` : ""}.yaml`;
    const path = join(directory, name);
    if (!existsSync(path)) await writeFile(path, text, { flag: "wx" });
    if ((await readFile(path, "utf8")) === text) return name;
  }
}
