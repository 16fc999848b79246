import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { conceal } from "../../base/conceal.ts";
import { messageOf } from "../../base/problem.ts";
import { CONFIG_FILE } from "../load-config.ts";
import { secretsIn } from "../operations/log.ts";
import { type Environment, requireProject } from "../project.ts";
import { checkClock, checkDatabase, checkSchema } from "./database.ts";
import { error, type Finding, type Subject, type Verdict } from "./findings.ts";
import { checkDisk, checkFolders } from "./folders.ts";
import { checkMessages } from "./messages.ts";
import { checkConfig, checkInterfaces, checkMappings, checkModel } from "./project-files.ts";
import { checkSecrets, checkTls } from "./security.ts";

/** A check may add to the subject what those after it need. `fix` is for a fault that it throws. */
type Check = [name: string, run: (subject: Subject, scratch: string) => Promise<Verdict[]>, fix: string];

const CHECKS: Check[] = [
  ["config", checkConfig, `Correct that in ${CONFIG_FILE} or in the environment.`],
  ["database", checkDatabase, "See that the database runs, and that this user may open it."],
  ["schema", checkSchema, "Install the version that the other servers run, or restore a backup into a new database."],
  ["model", checkModel, 'Correct the file, and run "walkdown model release".'],
  ["mappings", checkMappings, "Let this user read mappings/."],
  ["interfaces", checkInterfaces, "Correct the file, or set the variable where the server runs."],
  ["secrets", checkSecrets, "Give every server the same WALKDOWN_SECRET."],
  ["folders", checkFolders, "Correct the folder's name or its permissions."],
  ["disk", checkDisk, "See that the disk is mounted."],
  ["clock", checkClock, "Run NTP on every server and on the database's host."],
  ["messages", checkMessages, "Mend the database first."],
  ["tls", checkTls, `Correct "tls" in ${CONFIG_FILE}, or let this user read its files.`],
];

/** Looks for what keeps a server from working. It neither creates nor migrates the database, and calls no partner. */
export async function examine(folder: string, environment: Environment = process.env): Promise<Finding[]> {
  const subject: Subject = { directory: requireProject(folder), environment };
  const scratch = join(tmpdir(), `walkdown-doctor-${randomUUID()}`);
  const secrets = secretsIn(environment);
  const findings: Finding[] = [];
  try {
    for (const [check, run, fix] of CHECKS) {
      const verdicts = await run(subject, scratch).catch((cause: unknown) => [
        error(conceal(messageOf(cause), secrets), fix),
      ]);
      findings.push(...verdicts.map((verdict) => ({ check, ...verdict })));
    }
    return findings;
  } finally {
    await subject.project?.hub.definition.close();
    await subject.project?.database.close();
    await subject.connection?.close();
    await rm(scratch, { recursive: true, force: true });
  }
}
