import type { Database } from "../../store/database.ts";
import type { Config } from "../config.ts";
import type { Environment, Project } from "../project.ts";

export type Verdict =
  { status: "ok" | "skipped"; message: string } | { status: "warning" | "error"; message: string; fix: string };

export type Finding = { check: string } & Verdict;

/** As much of a project as could be opened. */
export interface Subject {
  directory: string;
  environment: Environment;
  config?: Config;
  /** Whatever its schema. */
  connection?: Database;
  /** The same, once its schema is known to be this version's. */
  database?: Database;
  /** On an empty database of its own while `database` is missing. */
  project?: Project;
}

export const ok = (message: string): Verdict => ({ status: "ok", message });
export const warning = (message: string, fix: string): Verdict => ({ status: "warning", message, fix });
export const error = (message: string, fix: string): Verdict => ({ status: "error", message, fix });
export const needs = (what: string): Verdict[] => [{ status: "skipped", message: `This needs ${what}.` }];

/** What was found, or else that all is well. */
export function orSound(found: (Verdict | false | undefined)[], allWell: string): Verdict[] {
  const verdicts = found.filter((each) => each !== false && each !== undefined);
  return verdicts.length > 0 ? verdicts : [ok(allWell)];
}
