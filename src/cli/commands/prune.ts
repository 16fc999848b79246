import { type Command, InvalidArgumentError, Option } from "commander";
import { count, formatBytes } from "../../base/words.ts";
import { dropFiles, findUnusedFiles } from "../../repository/unused-files.ts";
import { dropExpiredRows } from "../../server/operations/housekeeping.ts";
import { projectFolder, withDatabase } from "../context.ts";
import { report } from "../output.ts";
import { parseDuration } from "./hub/shared.ts";

const DAY_MS = 24 * 60 * 60_000;

export function addPruneCommand(program: Command): void {
  program
    .command("prune")
    .description("remove stored files that no object, history or message names, and rows that have expired")
    .addOption(
      new Option("--older-than <duration>", "since a file last arrived").argParser(age).default(90 * DAY_MS, "90d"),
    )
    .option("--dry-run", "only count the files")
    .option("--json", "print {files, bytes, rows}")
    .action(async (options: { olderThan: number; dryRun?: boolean; json?: boolean }, command: Command) => {
      const before = Date.now() - options.olderThan;
      const result = await withDatabase(projectFolder(command), async (database) => {
        const unused = await findUnusedFiles(database, before);
        const files = options.dryRun ? unused : await dropFiles(database, unused, before);
        const rows = options.dryRun ? 0 : await dropExpiredRows(database);
        return { files: files.length, bytes: files.reduce((sum, { size }) => sum + size, 0), rows };
      });
      report(options.json, result, ({ files, bytes, rows }) => {
        const what = `${count(files, "unused file")} (${formatBytes(bytes)})`;
        console.log(options.dryRun ? `It would remove ${what}.` : `Removed ${what} and ${count(rows, "expired row")}.`);
      });
    });
}

function age(text: string): number {
  const milliseconds = parseDuration(text);
  if (milliseconds >= DAY_MS) return milliseconds;
  throw new InvalidArgumentError("Expected 1d or more: a file may arrive before the entry or message that names it.");
}
