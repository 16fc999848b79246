import { dirname, resolve, win32 } from "node:path";
import { own } from "../../base/collections.ts";
import { unknownName } from "../../base/suggest.ts";
import { type Fault, FileFaults } from "../../base/yaml-file.ts";
import { readSettings } from "../mapping-file.ts";
import { type Element, parseSettingsXml } from "../xml/tree.ts";

export const LOG_LEVELS = { SYSTEM: -1, ERROR: 0, WARNING: 10, INFO: 20, DETAIL: 25, DEBUG: 30, TRACE: 40 };

/** The database is the project's, and no temporary file is needed. */
const IGNORED = ["Server", "InitialCatalog", "UserID", "Password", "RecordLifeTime", "WorkingFolder"];
const USED = [
  "DataFile",
  "DataMappingFile",
  "DataView",
  "DataObject",
  "DeleteFile",
  "LogFolder",
  "LogFile",
  "LogLevel",
];

export interface InterfaceCommand {
  line: number;
  isImport: boolean;
  dataFile: string;
  mappingFile: string;
  view: string | undefined;
  object: string | undefined;
  deletesFile: boolean;
  logFolder: string | undefined;
  logFile: string | undefined;
  logLevel: number;
  /** The names of the parameters that have no effect here. */
  ignored: string[];
}

/** Reads an `<InterfaceManager>` file. Throws the faults of all its commands, so that none runs before another is found faulty. */
export function readCommandFile(path: string): InterfaceCommand[] {
  const root = readSettings(path, parseSettingsXml);
  const elements = (root.name === "Commands" ? [root] : root.children)
    .flatMap(({ children }) => children)
    .filter(({ name }) => name === "Interface");
  const faults: Fault[] =
    elements.length > 0 ? [] : [{ line: root.line, message: "Expected <InterfaceManager><Commands><Interface>." }];
  const commands = elements.map((element) => readCommand(element, dirname(path), faults));
  if (faults.length > 0) throw new FileFaults(path, faults);
  return commands;
}

function readCommand({ attributes, children, line }: Element, folder: string, faults: Fault[]): InterfaceCommand {
  const given = new Map<string, { value: string; line: number }>();
  for (const parameter of children) {
    const [key = "", value = ""] = ["Key", "Value"].map((name) => parameter.attributes.get(name)?.trim());
    const known = [...USED, ...IGNORED].find((each) => each.toLowerCase() === key.toLowerCase());
    if (!known) faults.push({ line: parameter.line, message: unknownName("parameter", key, USED) });
    else if (value) given.set(known, { value, line: parameter.line });
  }
  const fault = (name: string, message: string): void =>
    void faults.push({ line: given.get(name)?.line ?? line, message });
  const text = (name: string): string | undefined => given.get(name)?.value;
  const place = (name: string): string | undefined => {
    const value = text(name);
    if (value && process.platform !== "win32" && /^([a-z]:|\\\\)/i.test(value) && win32.isAbsolute(value))
      fault(name, `${name} is the Windows path ${value}. Write one that starts from the command file's folder.`);
    return value && resolve(folder, value.replaceAll("\\", "/"));
  };

  const direction = attributes.get("Direction")?.trim().toUpperCase() ?? "";
  if (!/^(I|E|IMPORT|EXPORT)$/.test(direction)) fault("", 'Direction is "I" for an import or "E" for an export.');
  for (const name of ["DataFile", "DataMappingFile"]) if (!text(name)) fault("", `The parameter ${name} is missing.`);
  if (direction.startsWith("E") && !text("DataView") && !text("DataObject"))
    fault("", "An export needs DataView or DataObject.");
  const deletion = text("DeleteFile") ?? "0";
  if (!/^(0|1|true|false)$/i.test(deletion)) fault("DeleteFile", "DeleteFile is 0 or 1.");
  const level = text("LogLevel") ?? "INFO";
  const logLevel = own(LOG_LEVELS, level.toUpperCase()) ?? Number(level);
  if (Number.isNaN(logLevel)) fault("LogLevel", unknownName("log level", level, Object.keys(LOG_LEVELS)));
  return {
    line,
    isImport: direction.startsWith("I"),
    dataFile: place("DataFile") ?? "",
    mappingFile: place("DataMappingFile") ?? "",
    view: text("DataView"),
    object: text("DataObject"),
    deletesFile: /1|t/i.test(deletion),
    logFolder: place("LogFolder") ?? (text("LogFile") && folder),
    logFile: text("LogFile")?.replaceAll("\\", "/"),
    logLevel,
    ignored: IGNORED.filter((name) => given.has(name)),
  };
}
