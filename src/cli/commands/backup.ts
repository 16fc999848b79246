import { existsSync } from "node:fs";
import { mkdir, rename } from "node:fs/promises";
import { join } from "node:path";
import type { Command } from "commander";
import { Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import { loadConfig } from "../../server/load-config.ts";
import { DATA_FOLDER, DATABASE_FILE, fileFolders } from "../../server/project.ts";
import { writeBackup } from "../../store/backup/backup.ts";
import type { Totals } from "../../store/backup/format.ts";
import { checkBackup, restoreBackup } from "../../store/backup/restore.ts";
import { isDamage } from "../../store/sqlite.ts";
import { projectFolder, withDatabase } from "../context.ts";
import { report } from "../output.ts";

export function addBackupCommands(program: Command): void {
  program
    .command("backup")
    .description("write the database and its files to one file")
    .argument("<file>", "replaced once the new backup is whole")
    .option("--json", "print {rows, files}")
    .action(async (file: string, { json }: { json?: boolean }, command: Command) => {
      const folder = projectFolder(command);
      const folders = fileFolders(folder, await loadConfig(folder));
      const totals = await withDatabase(folder, (database) => writeBackup(database, folders, file));
      report(json, totals, () => console.log(`Wrote ${describe(totals)} to ${file}.`));
    });

  program
    .command("restore")
    .description("replace all data by a backup's, after saving what is there; stop the servers first")
    .argument("<file>", "a backup, from either kind of database")
    .option("--json", "print {rows, files, createdAt, previous}")
    .action(async (file: string, { json }: { json?: boolean }, command: Command) => {
      const folder = projectFolder(command);
      if (!existsSync(file)) throw new Problem("not_found", `${file}: There is no such file.`);
      if (!existsSync(folder)) throw new Problem("not_found", `${folder}: There is no such folder.`);
      const header = await checkBackup(file);
      // An empty folder may be all that is left.
      await mkdir(join(folder, DATA_FOLDER), { recursive: true, mode: 0o700 });

      const folders = fileFolders(folder, await loadConfig(folder));
      const previous = await keepPresentData(folder);
      await withDatabase(folder, (database) => restoreBackup(database, folders, file, header));
      const { rows, files, createdAt } = header;
      report(json, { rows, files, createdAt, previous }, () =>
        console.log(
          `Restored ${describe(header)} from ${createdAt}. What was there before is in ${previous}.\nRestart any server that was running. Imports and inbound messages since then must be repeated.`,
        ),
      );
    });
}

/** Saves what a restore replaces, and gives the place. A SQLite file that cannot be read is moved aside as it is. */
async function keepPresentData(folder: string): Promise<string> {
  const name = join(folder, DATA_FOLDER, `before-restore-${new Date().toISOString().replace(/[:.]/g, "-")}`);
  try {
    await withDatabase(folder, (database) => writeBackup(database, {}, `${name}.backup`));
    return `${name}.backup`;
  } catch (error) {
    if (!isDamage(error)) throw error;
    const file = join(folder, DATABASE_FILE);
    for (const ending of ["-wal", "-shm", ""])
      if (existsSync(file + ending)) await rename(file + ending, `${name}.db${ending}`);
    return `${name}.db`;
  }
}

function describe({ rows, files }: Totals): string {
  return `${count(rows, "row")} and ${count(files, "archive file")}`;
}
