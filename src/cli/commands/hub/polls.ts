import type { Command } from "commander";
import type { PollHealth } from "../../../api/hub.ts";
import { fromStored, toIso } from "../../../base/json.ts";
import { Problem } from "../../../base/problem.ts";
import { unknownName } from "../../../base/suggest.ts";
import type { Watermark } from "../../../hub/sap/odata/changes.ts";
import { askForPoll, pollHealth, readPollState } from "../../../hub/sap/odata/poll-state.ts";
import { polledInterfaces } from "../../../hub/sap/odata/start.ts";
import type { Hub } from "../../../hub/setup.ts";
import { printTable, report } from "../../output.ts";
import { asOperator } from "./shared.ts";

interface PollSummary extends PollHealth {
  interface: string;
  watermark: Record<string, string>;
}

export function addPollCommands(hub: Command): void {
  hub
    .command("polls")
    .description("how far each OData poll has got, and why one fails")
    .option("--json", "print {items}")
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const items = await asOperator(command, (project) =>
        Promise.all(polledInterfaces(project.hub).map(({ name }) => summarise(project.hub, name))),
      );
      report(json, { items }, () => {
        const rows = items.map(({ interface: name, succeededAt, watermark, error }) => [
          name,
          succeededAt ?? "never",
          Object.values(watermark).join(", "),
          error ?? "",
        ]);
        printTable(["INTERFACE", "LAST READ", "WATERMARK", "ERROR"], rows, "No interface polls.");
      });
    });

  hub
    .command("poll")
    .description("have the server poll an interface's OData service now")
    .argument("<interface>")
    .option("--all", "make a message of every entity, changed or not")
    .action(async (name: string, { all = false }: { all?: boolean }, command: Command) => {
      await asOperator(command, (project) => {
        const names = polledInterfaces(project.hub).map((each) => each.name);
        if (!names.includes(name)) throw new Problem("not_found", unknownName("polling interface", name, names));
        return askForPoll(project.hub, name, all);
      });
      console.log(`${name} is due. A running server polls it now, and "walkdown hub polls" shows the result.`);
    });
}

async function summarise(hub: Hub, name: string): Promise<PollSummary> {
  const { watermark = "{}" } = (await readPollState(hub.database, name)) ?? {};
  const marks = Object.entries(fromStored<Watermark>(watermark)).map(([property, time]) => [property, toIso(time)]);
  return { interface: name, ...(await pollHealth(hub.database, name)), watermark: Object.fromEntries(marks) };
}
