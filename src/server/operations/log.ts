import { type Logger, levels, pino, stdTimeFunctions } from "pino";
import { conceal } from "../../base/conceal.ts";
import { codeOf, messageOf, Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import type { Environment } from "../project.ts";

const SECRET_NAME = /SECRET|PASS|TOKEN|KEY/i;
/** A shorter one would blot out ordinary words. */
const SHORTEST_SECRET = 6;
const MOST_CAUSES = 5;
const REPEAT_AFTER_MS = 60_000;

export function logLevelOf({ LOG_LEVEL }: Environment): string {
  const [level, known] = [LOG_LEVEL?.toLowerCase() || "warn", [...Object.keys(levels.values), "silent"]];
  if (known.includes(level)) return level;
  throw new Problem("invalid_value", `LOG_LEVEL: ${unknownName("level", level, known)}`);
}

/** JSON lines on standard error. */
export function openLog(variables: Environment): Logger {
  const secrets = secretsIn(variables);
  return pino(
    {
      level: logLevelOf(variables),
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: (error) => describeError(error, secrets) },
    },
    process.stderr,
  );
}

/** For work that is tried again and again, which during an outage would fill the disk with one line. */
export function quietly(log: Logger, level: "error" | "warn", text: string): (error: unknown, about?: object) => void {
  const told = new Set<string>();
  return (error, about) => {
    const key = JSON.stringify([messageOf(error), about]);
    if (told.has(key)) return;
    told.add(key);
    setTimeout(() => told.delete(key), REPEAT_AFTER_MS).unref();
    log[level]({ err: error, ...about }, text);
  };
}

/** The values of variables that are named like secrets, and the passwords in addresses. */
export function secretsIn(variables: Environment): string[] {
  return Object.entries(variables)
    .flatMap(([name, value = ""]) => {
      if (SECRET_NAME.test(name) && !/_(FILE|PATH|URL)$/.test(name)) return value;
      return /^\w+:\/\/[^/:@]*:(.+)@/.exec(value)?.[1] ?? [];
    })
    .filter((secret) => secret.length >= SHORTEST_SECRET);
}

/** Only these fields: drivers put whole rows, requests and addresses with their passwords into the others. */
function describeError(error: unknown, secrets: string[], depth = 0): object {
  const message = conceal(messageOf(error), secrets);
  if (!(error instanceof Error)) return { message };
  const isExpected = error instanceof Problem;
  return {
    type: error.name,
    code: codeOf(error),
    message,
    stack: isExpected ? undefined : conceal(error.stack ?? "", secrets),
    cause: error.cause && depth < MOST_CAUSES ? describeError(error.cause, secrets, depth + 1) : undefined,
  };
}
