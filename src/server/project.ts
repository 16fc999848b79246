import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { Problem } from "../base/problem.ts";
import { contentPort } from "../exchange/content-port.ts";
import { exportStep } from "../exchange/export/step.ts";
import { importStep } from "../exchange/import/step.ts";
import { readTextFile } from "../exchange/text.ts";
import { fireTriggers } from "../exchange/triggers.ts";
import { compileInterfaces } from "../hub/config/compile.ts";
import type { Hub } from "../hub/setup.ts";
import { Repository } from "../repository/repository.ts";
import { type Database, type DatabaseLocation, openDatabase } from "../store/database.ts";
import type { Config } from "./config.ts";
import { CONFIG_FILE, loadConfig } from "./load-config.ts";
import { SignOn } from "./sso/sign-on.ts";

export const MODEL_FILE = "model.yaml";
const INTERFACES_FILE = "interfaces.yaml";
export const DATA_FOLDER = "data";
export const DATABASE_FILE = join(DATA_FOLDER, "walkdown.db");

export type Environment = Record<string, string | undefined>;

/** A project folder with its database, content and hub wired together. */
export interface Project {
  directory: string;
  dataDirectory: string;
  config: Config;
  database: Database;
  repository: Repository;
  hub: Hub;
  signOn: SignOn;
  /** The environment as the interfaces see it. The server adds its own addresses. */
  variables: Environment;
  /** Throws for what would make messages fail once a server runs them. */
  checkReady(): Promise<void>;
}

/** Only the database, for commands that must work while the configuration is broken. */
export function openProjectDatabase(folder: string, environment: Environment = process.env): Promise<Database> {
  return openDatabase(locateDatabase(requireProject(folder), environment));
}

export function locateDatabase(directory: string, environment: Environment): DatabaseLocation {
  const url = environment.DATABASE_URL;
  if (url && !/^postgres(ql)?:\/\//.test(url)) {
    throw new Problem("invalid_value", "DATABASE_URL must start with postgres://. Unset it to use SQLite.");
  }
  return url ? { url, timeoutSeconds: databaseTimeout(environment) } : { file: join(directory, DATABASE_FILE) };
}

function databaseTimeout({ DATABASE_TIMEOUT: text }: Environment): number | undefined {
  if (!text) return undefined;
  if (/^[1-9]\d{0,4}$/.test(text)) return Number(text);
  throw new Problem("invalid_value", `DATABASE_TIMEOUT is "${text}". Give whole seconds, such as 30.`);
}

/** `given` stands in for the folder's walkdown.config.ts, and `location` for its database. */
export async function openProject(
  folder: string,
  environment: Environment = process.env,
  given?: Config,
  location?: DatabaseLocation,
): Promise<Project> {
  const directory = requireProject(folder);
  const config = given ?? (await loadConfig(directory));
  const interfacesPath = join(directory, INTERFACES_FILE);
  const interfacesText = existsSync(interfacesPath) ? (await readTextFile(interfacesPath)).text : "";
  const variables: Environment = { ...environment, WALKDOWN_URL: environment.WALKDOWN_URL ?? config.url };

  const database = await openDatabase(location ?? locateDatabase(directory, environment));
  try {
    const repository: Repository = new Repository(database, {
      onEvents: (writer, events, origin) => fireTriggers(hub, writer, events, origin),
      kindsHeard: (source) =>
        [...hub.definition.interfaces.values()].flatMap(({ trigger }) =>
          trigger?.from.includes(source) ? trigger.class : [],
        ),
    });
    const interfaces = compileInterfaces(INTERFACES_FILE, interfacesText, {
      directory,
      code: config,
      variables,
      importStep: (source) => importStep(repository, directory, source),
      exportStep: (source) => exportStep(repository, directory, source, variables),
    });
    const signOn = new SignOn(config, directory, database, variables);
    const hub: Hub = {
      database,
      definition: interfaces.definition,
      content: contentPort(repository),
      userTokens: signOn.tokens,
      variables,
      archiveFolder: fileFolders(directory, config).archive,
    };
    return {
      directory,
      dataDirectory: join(directory, DATA_FOLDER),
      config,
      database,
      repository,
      hub,
      signOn,
      variables,
      async checkReady() {
        const model = await repository.findModel();
        await interfaces.checkReady(model);
        await signOn.checkReady(model);
      },
    };
  } catch (error) {
    await database.close();
    throw error;
  }
}

/** Where the data that is not in the database lies. */
export function fileFolders(folder: string, config: Config): { archive: string } {
  return { archive: resolve(folder, config.archiveFolder ?? join(DATA_FOLDER, "archive")) };
}

/** A mistyped `--project` must not quietly start an empty plant. */
export function requireProject(folder: string): string {
  const directory = resolve(folder);
  const marks = [MODEL_FILE, INTERFACES_FILE, CONFIG_FILE, DATA_FOLDER];
  if (
    statSync(directory, { throwIfNoEntry: false })?.isDirectory() &&
    marks.some((name) => existsSync(join(directory, name)))
  ) {
    return directory;
  }
  throw new Problem(
    "not_found",
    `${directory} is not a project: it has no ${MODEL_FILE}. Name one with --project, or create one with "walkdown init".`,
  );
}
