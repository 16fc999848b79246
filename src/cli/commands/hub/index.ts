import type { Command } from "commander";
import { projectFolder, withProject } from "../../context.ts";
import { addActionCommands } from "./actions.ts";
import { addArchiveCommands } from "./archive.ts";
import { addMonitorCommands } from "./monitor.ts";
import { addWorkflowCommands } from "./workflows.ts";

export function addHubCommands(program: Command): void {
  const hub = program.command("hub").description("watch and mend messages, as in the Cockpit");
  addMonitorCommands(hub);
  addActionCommands(hub);
  addWorkflowCommands(hub);
  addArchiveCommands(hub);
  hub
    .command("check")
    .description("check interfaces.yaml and walkdown.config.ts, as a server does when it starts")
    .action((_: unknown, command: Command) =>
      withProject(projectFolder(command), async (project) => {
        // A server sets this one itself.
        if (project.config.standInErp) project.variables.STAND_IN_ERP_URL ??= "http://127.0.0.1";
        await project.checkReady();
        console.log(
          `Sound: ${[...project.hub.definition.interfaces.keys()].join(", ") || "no interface is declared"}.`,
        );
      }),
    );
}
