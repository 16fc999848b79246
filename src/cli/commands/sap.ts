import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { count } from "../../base/words.ts";
import { YamlFile } from "../../base/yaml-file.ts";
import { readTextFile } from "../../exchange/text.ts";
import { type InterfacesSource, interfacesSchema } from "../../hub/config/source-schema.ts";
import type { Finding } from "../../maintenance/check/finding.ts";
import { startStandIns } from "../../server/stand-ins.ts";
import { EXIT_FAILURE, projectFolder, wholeNumber, withProject } from "../context.ts";
import { plain, report } from "../output.ts";

const DEFAULT_PORT = 4100;

interface SimulateOptions {
  port: number;
  data?: string;
  loseEvery: number;
  repeatability: boolean;
  json?: boolean;
}

export function addSapCommands(program: Command): void {
  const sap = program.command("sap").description("test a connection to SAP, or stand in for SAP");
  sap
    .command("check")
    .description("test a destination step by step, and explain what fails; it posts nothing")
    .argument("<destination>", "a name under `destinations` in interfaces.yaml")
    .option("--json", "print {ok, standIn, findings: [{step, result, text, fix}]}")
    .action((name: string, { json }: { json?: boolean }, command: Command) =>
      check(projectFolder(command), name, json),
    );
  sap
    .command("simulate")
    .description("run a stand-in for SAP on this machine, for trials and tests")
    .option(
      "--port <n>",
      "for HTTP; RFC and the gateway take the next two; 0 takes free ones",
      wholeNumber(0, 65533),
      DEFAULT_PORT,
    )
    .option("--data <dir>", "keep its documents there (default: forget them when it stops)")
    .option("--lose-every <n>", "lose the reply to one of so many postings", wholeNumber(0), 0)
    .option("--no-repeatability", "post a repeated OData request again, as SAP does until it is set up")
    .option("--json", "print the variables as JSON")
    .action(simulate);
}

function check(folder: string, name: string, json: boolean | undefined): Promise<void> {
  return withProject(folder, async (project) => {
    const { checkDestination } = await import("../../maintenance/check/destination.ts");
    const { config, variables, directory } = project;
    // One of its own, which leaves a running server's documents alone.
    const standIn = await startStandIns({ config, variables }, 0);
    const findings: Finding[] = [];
    try {
      if (standIn.url && !json) console.log("This project uses a stand-in, so one is started for the check.\n");
      for await (const finding of checkDestination(name, await readInterfaces(directory), {
        directory,
        variables,
        code: config,
      })) {
        const { step, result, text, fix } = finding;
        findings.push({ step, result, text, fix });
        if (!json) printFinding(finding);
      }
    } finally {
      await standIn.close();
    }
    const failures = findings.filter(({ result }) => result === "failed").length;
    report(json, { ok: failures === 0, standIn: standIn.url !== undefined, findings }, () =>
      console.log(
        failures === 0
          ? `\n${name} is ready. Nothing was posted.`
          : `\n${name} is not ready: ${count(failures, "step")} failed.`,
      ),
    );
    if (failures > 0) process.exitCode = EXIT_FAILURE;
  });
}

/** The project has been opened, so the file is sound. */
async function readInterfaces(directory: string): Promise<InterfacesSource> {
  const path = join(directory, "interfaces.yaml");
  return new YamlFile(path, existsSync(path) ? (await readTextFile(path)).text : "").read(interfacesSchema);
}

function printFinding({ step, result, text, fix }: Finding): void {
  console.log(`${(result === "ok" ? result : result.toUpperCase()).padEnd(9)}${step.padEnd(19)}${plain(text)}`);
  if (fix) console.log(`${" ".repeat(28)}Fix: ${fix}`);
}

async function simulate({ port, data, loseEvery, repeatability, json }: SimulateOptions): Promise<void> {
  const stopRequested = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  const { startStandIn } = await import("../../maintenance/stand-in/start.ts");
  const { url, variables, close } = await startStandIn({
    folder: data,
    port,
    playsSap: true,
    faults: { loseEvery, repeatability },
  });
  report(json, variables, () => {
    console.log(`A stand-in for SAP is running at ${url}/\nIt is not SAP, and proves nothing about a real system.\n`);
    console.log("This leads the example sap-pm to it:\n");
    for (const [name, value] of Object.entries(variables))
      if (name.startsWith("SAP_")) console.log(`  export ${name}=${value}`);
  });
  await stopRequested;
  await close();
}
