import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { count } from "../../base/words.ts";
import { readTextFile } from "../../exchange/text.ts";
import { describeFault } from "../../markup/check.ts";
import { compileRelease } from "../../markup/release.ts";
import { listReleases, type ReleaseResult, releaseModel } from "../../repository/releases.ts";
import { MODEL_FILE } from "../../server/project.ts";
import { readTemplateFiles } from "../../server/template-files.ts";
import { commandUser, projectFolder, withDatabase } from "../context.ts";
import { plain, printTable, report } from "../output.ts";

export function addModelCommands(program: Command): void {
  const model = program.command("model").description("release the model, and list its releases");

  model
    .command("release")
    .description("check a model file, and make it the current release together with templates/")
    .argument("[file]", "default: the project's model.yaml")
    .option("--dry-run", "only check it, and show its differences")
    .option("--json", "print {release, changed, differences, migrated}")
    .action(async (file: string | undefined, options: { dryRun?: boolean; json?: boolean }, command: Command) => {
      const result = await release(projectFolder(command), file, options.dryRun);
      report(options.json, result, () =>
        console.log([...result.differences, summary(result, options.dryRun)].join("\n")),
      );
    });

  model
    .command("releases")
    .description("list the releases")
    .option("--json", "print [{release, at, by}]")
    .action(async (options: { json?: boolean }, command: Command) => {
      report(options.json, await withDatabase(projectFolder(command), listReleases), (releases) =>
        printTable(["RELEASE", "AT", "BY"], releases.map(Object.values), "No model has been released."),
      );
    });
}

function summary({ release: number, changed, migrated }: ReleaseResult, isDryRun = false): string {
  if (!changed) return `The model is unchanged. Release ${number} stands.`;
  const outcome = isDryRun
    ? `The model is sound, and would be release ${number}.`
    : `Released the model as release ${number}.`;
  return migrated > 0 ? `${outcome} Its migrations change ${count(migrated, "object")}.` : outcome;
}

export async function release(folder: string, file?: string, dryRun = false): Promise<ReleaseResult> {
  const inProject = join(folder, file ?? MODEL_FILE);
  const path = file !== undefined && (existsSync(file) || !existsSync(inProject)) ? file : inProject;
  const texts = { model: (await readTextFile(path)).text, modelFile: path, templates: await readTemplateFiles(folder) };
  // Before the database is opened, so that a fault leaves no data folder behind.
  const { definition, faults } = compileRelease(texts);
  for (const fault of faults) console.error(plain(describeFault(fault)));
  if (faults.some(({ severity }) => severity === "error"))
    console.error("Where a template has an error, devices show that and draw the area in the built-in way.");
  return withDatabase(folder, (database) =>
    releaseModel(database, { definition, source: texts.model, user: commandUser(), dryRun }),
  );
}
