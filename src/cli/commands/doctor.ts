import type { Command } from "commander";
import { count } from "../../base/words.ts";
import type { Finding } from "../../server/doctor/findings.ts";
import { EXIT_FAILURE, projectFolder } from "../context.ts";
import { plain, report } from "../output.ts";

const INDENT = " ".repeat(21);

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check the project, its database and this machine, and say how to mend each fault; changes nothing")
    .option("--json", "print {ok, findings: [{check, status, message, fix}]}")
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const { examine } = await import("../../server/doctor/examine.ts");
      const findings = await examine(projectFolder(command));
      const [errors = 0, warnings = 0] = ["error", "warning"].map(
        (wanted) => findings.filter(({ status }) => status === wanted).length,
      );
      report(json, { ok: errors === 0, findings }, () =>
        console.log(
          `${findings.map(describe).join("\n")}\n\n${count(errors, "error")}, ${count(warnings, "warning")}.`,
        ),
      );
      if (errors > 0) process.exitCode = EXIT_FAILURE;
    });
}

function describe(finding: Finding): string {
  const lines = [...finding.message.split("\n"), ...("fix" in finding ? [`Fix: ${finding.fix}`] : [])];
  return `${finding.status.padEnd(9)}${finding.check.padEnd(12)}${lines.map(plain).join(`\n${INDENT}`)}`;
}
