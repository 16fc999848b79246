import { existsSync } from "node:fs";
import { join } from "node:path";
import { Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import { tableMappingsIn } from "../../exchange/mapping-file.ts";
import { readTextFile } from "../../exchange/text.ts";
import { interfacesInUse } from "../../hub/sap/idoc/interfaces.ts";
import { describeFault } from "../../markup/check.ts";
import { compileRelease } from "../../markup/release.ts";
import { readRelease } from "../../repository/repository.ts";
import { readState } from "../../repository/state.ts";
import { CONFIG_FILE, loadConfig } from "../load-config.ts";
import { logLevelOf } from "../operations/log.ts";
import { MODEL_FILE, openProject } from "../project.ts";
import { assumeStandIns } from "../stand-ins.ts";
import { readTemplateFiles } from "../template-files.ts";
import { needs, ok, orSound, type Subject, type Verdict, warning } from "./findings.ts";

const RELEASE = 'Run "walkdown model release".';

export async function checkConfig(subject: Subject): Promise<Verdict[]> {
  const config = await loadConfig(subject.directory);
  subject.config = config;
  logLevelOf(subject.environment);
  return orSound(
    [
      (config.standInErp || config.standInSap) &&
        warning(
          "The stand-in is on, so results go to no real ERP.",
          `For production, take "standInErp" and "standInSap" out of ${CONFIG_FILE}.`,
        ),
    ],
    "The settings are sound.",
  );
}

export async function checkModel({ directory, database }: Subject): Promise<Verdict[]> {
  const path = join(directory, MODEL_FILE);
  const file = existsSync(path)
    ? compileRelease({ model: (await readTextFile(path)).text, templates: await readTemplateFiles(directory) })
    : undefined;
  const faults = file?.faults.map((fault) => warning(describeFault(fault), `Correct the template. ${RELEASE}`)) ?? [];
  if (!database) return [...faults, ...needs("a database to compare the files with")];

  const { release } = await readState(database);
  const released = await readRelease(database, release);
  if (!released) return [...faults, warning("No model is released, so no device can sync.", RELEASE)];
  const differs =
    file && JSON.stringify({ ...file.definition, migrations: undefined }) !== JSON.stringify(released.definition);
  return orSound(
    [
      ...faults,
      differs &&
        warning(
          `${MODEL_FILE} and templates/ are not what release ${release} was made from.`,
          `See the differences with "walkdown model release --dry-run". Release the files, or update them if the release is right.`,
        ),
    ],
    `Release ${release} is current.`,
  );
}

/** A release that renames a property leaves the mappings as they are. */
export async function checkMappings({ directory, database }: Subject): Promise<Verdict[]> {
  const model = database && (await readRelease(database, (await readState(database)).release));
  if (!model) return needs("a released model");
  const mappings = tableMappingsIn(directory, model);
  return orSound(
    mappings.map((each) => each instanceof Problem && warning(each.message, "Correct the mapping, or remove it.")),
    `${count(mappings.length, "mapping")} for tables, with no fault.`,
  );
}

export async function checkInterfaces(subject: Subject, scratch: string): Promise<Verdict[]> {
  const { directory, environment, config, database } = subject;
  if (!config) return needs("sound settings");
  const empty = database ? undefined : { file: join(scratch, "empty.db") };
  const project = await openProject(directory, environment, config, empty);
  subject.project = project;
  assumeStandIns(project);
  project.variables.WALKDOWN_URL ??= "http://127.0.0.1";
  await project.checkReady();
  return [ok(`${count(interfacesInUse(project.hub.definition).length, "interface")}, with every variable set.`)];
}
