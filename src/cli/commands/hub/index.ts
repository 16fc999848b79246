import type { Command } from "commander";
import { interfacesInUse } from "../../../hub/sap/idoc/interfaces.ts";
import { assumeStandIns } from "../../../server/stand-ins.ts";
import { projectFolder, withProject } from "../../context.ts";
import { addActionCommands } from "./actions.ts";
import { addArchiveCommands } from "./archive.ts";
import { addMonitorCommands } from "./monitor.ts";
import { addPollCommands } from "./polls.ts";
import { addWorkflowCommands } from "./workflows.ts";

export function addHubCommands(program: Command): void {
  const hub = program.command("hub").description("watch and mend messages, as in the Cockpit");
  addMonitorCommands(hub);
  addActionCommands(hub);
  addWorkflowCommands(hub);
  addArchiveCommands(hub);
  addPollCommands(hub);
  hub
    .command("check")
    .description("check interfaces.yaml and walkdown.config.ts, as a server does when it starts")
    .action((_: unknown, command: Command) =>
      withProject(projectFolder(command), async (project) => {
        assumeStandIns(project);
        await project.checkReady();
        console.log(
          `Sound: ${
            interfacesInUse(project.hub.definition)
              .map(({ name }) => name)
              .join(", ") || "no interface is declared"
          }.`,
        );
      }),
    );
}
