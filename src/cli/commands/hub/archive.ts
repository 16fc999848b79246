import { existsSync } from "node:fs";
import type { Command } from "commander";
import type { MessageDetail } from "../../../api/hub.ts";
import { Problem } from "../../../base/problem.ts";
import { count } from "../../../base/words.ts";
import { archiveMessages } from "../../../hub/archive/archive.ts";
import { searchArchive, toDetail } from "../../../hub/archive/read-back.ts";
import { wholeNumber } from "../../context.ts";
import { report } from "../../output.ts";
import { asOperator, type FilterOptions, filterOf, parseDuration, printMessages, withFilterOptions } from "./shared.ts";

export function addArchiveCommands(hub: Command): void {
  withFilterOptions(hub.command("archive"))
    .description("move complete messages and workflows to files; open ones are never touched")
    .requiredOption("--older-than <duration>", "since their last change, as 90d", parseDuration)
    .option("--dry-run", "only count them")
    .option("--json", "print {archived, files}")
    .action(
      async (options: FilterOptions & { olderThan: number; dryRun?: boolean; json?: boolean }, command: Command) => {
        const request = { before: Date.now() - options.olderThan, filter: filterOf(options), dryRun: options.dryRun };
        const result = await asOperator(command, (project, operator) =>
          archiveMessages(project.hub, operator, request),
        );
        report(options.json, result, ({ archived, files }) => {
          console.log(
            [`${options.dryRun ? "It would archive" : "Archived"} ${count(archived, "message")}.`, ...files].join("\n"),
          );
        });
      },
    );

  withFilterOptions(hub.command("archived"))
    .description("search archived messages, oldest first")
    .argument("[path]", "an archive file or folder, which needs no project; default: the project's")
    .option("--limit <n>", "at most this many", wholeNumber(1), 1000)
    .option("--json", "print them whole, with payload, log and runs")
    .action(
      async (
        path: string | undefined,
        options: FilterOptions & { limit: number; json?: boolean },
        command: Command,
      ) => {
        if (path !== undefined && !existsSync(path))
          throw new Problem("not_found", `${path}: There is no such file or folder.`);
        const place = path ?? (await asOperator(command, async (project) => project.hub.archiveFolder));
        const found: MessageDetail[] = [];
        for await (const message of searchArchive(place, filterOf(options))) {
          if (found.length === options.limit) {
            console.error(`More than ${options.limit} match. Narrow the search, or raise --limit.`);
            break;
          }
          found.push(toDetail(message));
        }
        report(options.json, found, printMessages);
      },
    );
}
