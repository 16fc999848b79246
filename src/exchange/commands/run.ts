import { appendFileSync, mkdirSync } from "node:fs";
import { rm } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { messageOf, Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import type { Repository } from "../../repository/repository.ts";
import { exportFile } from "../export/export.ts";
import { importFile } from "../import/import.ts";
import { readMappingFile } from "../mapping-file.ts";
import { type InterfaceCommand, LOG_LEVELS, readCommandFile } from "./command-file.ts";

type LogLevel = keyof typeof LOG_LEVELS;
type Log = (level: LogLevel, message: string) => void;

/** Runs a file's commands in order, up to the first that fails, and tells whether all succeeded. */
export async function runCommandFile(repository: Repository, path: string, user: string, onLog: Log): Promise<boolean> {
  const commands = readCommandFile(path);
  // A later command's missing mapping must show before the first has changed anything. The first one's goes to its log.
  for (const { mappingFile } of commands.slice(1)) readMappingFile(mappingFile);
  for (const command of commands) {
    const log = openLog(command, onLog);
    log("SYSTEM", `${command.isImport ? "Import from" : "Export to"} ${command.dataFile}, by ${path}:${command.line}.`);
    if (command.ignored.length > 0)
      log("INFO", `Ignored, since the project's own database is used: ${command.ignored.join(", ")}.`);
    const hasSucceeded = await runCommand(repository, command, user, log).catch((error: unknown) => {
      for (const line of messageOf(error).split("\n")) log("ERROR", line);
      if (error instanceof Problem) return false;
      throw error;
    });
    if (!hasSucceeded) return false;
  }
  return true;
}

async function runCommand(repository: Repository, command: InterfaceCommand, user: string, log: Log): Promise<boolean> {
  const { dataFile: path, view, object } = command;
  log("DETAIL", `The mapping is ${command.mappingFile}.`);
  const mapping = readMappingFile(command.mappingFile);
  if (!command.isImport) {
    log("INFO", `${count(await exportFile(repository, { path, mapping, view, object }), "object")} exported.`);
    if (command.deletesFile) log("WARNING", "DeleteFile is ignored for an export, whose result it would delete.");
    return true;
  }
  const { created, updated, unchanged, errors } = await importFile(repository, {
    path,
    mapping,
    user,
    onNotice: (notice) => log("WARNING", notice),
    onProgress: (phase, share) => log(share === 0 ? "DEBUG" : "TRACE", `${phase}: ${Math.round(100 * share)}%`),
  });
  for (const { line, message } of errors) log("ERROR", `${path}:${line}: ${message}`);
  if (errors.length > 0) {
    log("ERROR", `${count(errors.length, "error")}. Nothing was imported.`);
    return false;
  }
  log("INFO", `${created} created, ${updated} updated, ${unchanged} unchanged.`);
  if (!command.deletesFile) return true;
  await rm(path).catch((cause: unknown) => {
    throw new Problem("invalid_file", `${path} was imported, but cannot be deleted: ${messageOf(cause)}`, { cause });
  });
  log("INFO", `${path} was deleted.`);
  return true;
}

/** The level bears on the file alone. A log that exists is added to. */
function openLog({ logFolder, logFile, logLevel, line }: InterfaceCommand, onLog: Log): Log {
  const name = logFile ?? `walkdown-${new Date().toISOString().replace(/\D/g, "")}-${line}.log`;
  const path = logFolder && resolve(logFolder, name);
  return (level, message) => {
    onLog(level, message);
    if (!path || LOG_LEVELS[level] > Math.max(logLevel, LOG_LEVELS.SYSTEM)) return;
    try {
      mkdirSync(dirname(path), { recursive: true });
      appendFileSync(path, `${new Date().toISOString()} ${level} ${message.replace(/\p{Cc}+/gu, " ")}\n`);
    } catch (cause) {
      throw new Problem("invalid_file", `The log ${path} cannot be written: ${messageOf(cause)}`, { cause });
    }
  };
}
