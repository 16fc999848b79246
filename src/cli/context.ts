import { userInfo } from "node:os";
import { type Command, InvalidArgumentError } from "commander";
import { openProject, openProjectDatabase, type Project } from "../server/project.ts";
import type { Database } from "../store/database.ts";

export const EXIT_FAILURE = 1;
export const EXIT_USAGE = 2;

export function projectFolder(command: Command): string {
  return command.optsWithGlobals<{ project?: string }>().project ?? ".";
}

export async function withProject<T>(folder: string, work: (project: Project) => Promise<T>): Promise<T> {
  const project = await openProject(folder);
  return work(project).finally(() => project.hub.definition.close().finally(() => project.database.close()));
}

export async function withDatabase<T>(folder: string, work: (database: Database) => Promise<T>): Promise<T> {
  const database = await openProjectDatabase(folder);
  return work(database).finally(() => database.close());
}

/** Whoever can run commands holds the database, so they act under their system name with every right. */
export function commandUser(): string {
  try {
    return `${userInfo().username} (command line)`;
  } catch {
    return "command line";
  }
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `from ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
