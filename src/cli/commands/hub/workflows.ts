import type { Command } from "commander";
import { decide, listWorkItems } from "../../../hub/workflow/approval.ts";
import { wholeNumber } from "../../context.ts";
import { printTable, report } from "../../output.ts";
import { asOperator } from "./shared.ts";

export function addWorkflowCommands(hub: Command): void {
  hub
    .command("inbox")
    .description("the open work items of all workflows")
    .option("--json", "print {items, next}")
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const page = await asOperator(command, (project, operator) =>
        listWorkItems(project.hub, operator, { limit: Number.POSITIVE_INFINITY }),
      );
      report(json, page, ({ items }) => {
        const rows = items.map(({ id, message, workflow, createdAt, title }) => [
          id,
          message ?? "",
          workflow,
          createdAt,
          title,
        ]);
        printTable(["ITEM", "MESSAGE", "WORKFLOW", "SINCE", "TITLE"], rows, "Nothing waits for a decision.");
      });
    });

  for (const verb of ["approve", "reject"]) {
    hub
      .command(verb)
      .description(`${verb} a work item`)
      .argument("<item>", "its number in the inbox", wholeNumber(1))
      .option("--comment <text>", "why, for the log")
      .action(async (id: number, { comment }: { comment?: string }, command: Command) => {
        await asOperator(command, (project, operator) =>
          decide(project.hub, operator, id, verb === "approve", comment),
        );
        console.log(`Work item ${id} is decided.`);
      });
  }
}
