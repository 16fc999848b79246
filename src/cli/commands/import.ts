import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { Command } from "commander";
import { count } from "../../base/words.ts";
import { type ImportRequest, type ImportResult, importFile, type Phase } from "../../exchange/import/import.ts";
import { readMappingFile } from "../../exchange/mapping-file.ts";
import type { Project } from "../../server/project.ts";
import { commandUser, EXIT_FAILURE, projectFolder, withProject } from "../context.ts";
import { ProgressBar, plain, report } from "../output.ts";

const MOST_ERRORS_SHOWN = 50;
const PHASES: Phase[] = ["Reading", "Checking", "Writing"];

interface Options {
  mapping: string;
  dryRun?: boolean;
  skipErrors?: boolean;
  json?: boolean;
}

export function addImportCommand(program: Command): void {
  program
    .command("import")
    .description("create and update objects from a file")
    .argument("<file>", "CSV, TSV, XLSX, JSON, JSON Lines, an SAP list, or XML")
    .requiredOption("--mapping <map>", "a mapping file, or the name of one in the project's mappings/")
    .option("--dry-run", "check and count, but write nothing")
    .option("--skip-errors", "write the sound rows even if others have errors")
    .option("--json", "print {created, updated, unchanged, errors}")
    .action(async (file: string, options: Options, command: Command) => {
      const bar = new ProgressBar();
      const result = await withProject(projectFolder(command), (project) =>
        importInto(project, file, options.mapping, {
          dryRun: options.dryRun,
          skipErrors: options.skipErrors,
          onProgress: (phase, share) => bar.show(phase, (PHASES.indexOf(phase) + share) / PHASES.length),
          onNotice: (notice) => console.error(notice),
        }),
      ).finally(() => bar.clear());

      report(options.json, result, () => describe(file, result, options));
      const didAnything = result.created + result.updated + result.unchanged > 0;
      if (result.errors.length > 0 && !didAnything) process.exitCode = EXIT_FAILURE;
    });
}

export async function importInto(
  project: Project,
  file: string,
  map: string,
  options: Partial<ImportRequest> = {},
): Promise<ImportResult> {
  const mapping = mappingIn(project, map);
  return importFile(project.repository, {
    path: locate(project, file, [file]),
    mapping,
    user: commandUser(),
    ...options,
  });
}

export function mappingIn(project: Project, map: string): ReturnType<typeof readMappingFile> {
  return readMappingFile(
    locate(project, map, [map, ...["", ".yaml", ".xml"].map((ending) => join("mappings", map + ending))]),
  );
}

/** A path counts from the current folder, and failing that from the project. */
export function locate({ directory }: Project, given: string, inProject: string[]): string {
  if (isAbsolute(given) || existsSync(given)) return given;
  return inProject.map((path) => join(directory, path)).find((path) => existsSync(path)) ?? given;
}

function describe(file: string, { created, updated, unchanged, errors }: ImportResult, options: Options): void {
  for (const { line, message } of errors.slice(0, MOST_ERRORS_SHOWN))
    console.error(`${file}:${line}: ${plain(message)}`);
  if (errors.length > MOST_ERRORS_SHOWN)
    console.error(`… and ${errors.length - MOST_ERRORS_SHOWN} more. --json lists all.`);

  if (errors.length > 0 && created + updated + unchanged === 0) {
    console.error(`${count(errors.length, "error")}. Nothing was imported.`);
    return;
  }
  const skipped = errors.length > 0 ? `, ${errors.length} skipped` : "";
  const totals = `${created} created, ${updated} updated, ${unchanged} unchanged${skipped}.`;
  console.log(options.dryRun ? `Dry run, nothing written: ${totals}` : totals);
}
