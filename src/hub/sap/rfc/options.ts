import { resolve } from "node:path";
import { own } from "../../../base/collections.ts";
import { Problem } from "../../../base/problem.ts";
import type { Path } from "../../../base/schema-issues.ts";
import { unknownName } from "../../../base/suggest.ts";
import type { YamlFile } from "../../../base/yaml-file.ts";
import { classicDriver } from "../../../sap/rfc/classic/driver.ts";
import { parseConnectionString } from "../../../sap/rfc/config/connection-string.ts";
import { rulesOf } from "../../../sap/rfc/config/destination-options.ts";
import { IniFile } from "../../../sap/rfc/config/ini.ts";
import { checkParameters, checkValue, optionNamed } from "../../../sap/rfc/config/parameters.ts";
import type { LogonParameters, RfcDriver } from "../../../sap/rfc/driver.ts";
import { nodeRfcDriver } from "../../../sap/rfc/node-rfc/driver.ts";
import type { Surroundings } from "../../config/compilation.ts";
import type { DestinationSource } from "../../config/destination-schema.ts";
import { expand } from "../../steps/template.ts";
import type { RfcDestinationSource } from "./schema.ts";

export type RfcPlace = Pick<Surroundings, "directory" | "code" | "variables">;

/** Shorter than a step's time limit, at which nobody could tell any more that nothing was sent. */
const WAITS = { logon_timeout: 10, pool_wait: 10 };

export function driverOf({ driver: name }: RfcDestinationSource, { code }: RfcPlace): RfcDriver {
  if (name === undefined) return classicDriver;
  const found = own(code.rfcDrivers, name);
  if (found) return typeof found === "function" ? nodeRfcDriver(found) : found;
  const what = "RFC driver in walkdown.config.ts named";
  throw new Problem("invalid_value", unknownName(what, name, Object.keys(code.rfcDrivers ?? {})));
}

export function poolOptionsOf({ concurrency }: DestinationSource): Record<string, number> {
  return { ...WAITS, pool_size: concurrency };
}

/** The single options override the connection string, which overrides the file. Empty ones count as not given. */
export function parametersOf(
  name: string,
  source: DestinationSource,
  driver: RfcDriver,
  place: RfcPlace,
): LogonParameters {
  const { connection = "", ini, driver: _, ...options } = source.rfc ?? {};
  const rules = rulesOf(driver);
  const fill = (text: string): string => expand(text, place.variables);
  const filled = (entries: [string, unknown][]): Record<string, string> =>
    Object.fromEntries(
      entries.map(([option, value]) => [option, fill(textOf(option, value))]).filter(([, text]) => text !== ""),
    );

  // Variables are filled after parsing, so that a password may hold a space or a quote.
  const inString = isOneVariable(connection) ? fill(connection) : filled(parseConnectionString(connection));
  const single = filled(Object.entries(options));
  const path = fill(ini ?? "");
  const inFile = path ? new IniFile(resolve(place.directory, path)).section(single.dest ?? name, rules) : {};
  const shared = filled(Object.entries({ client: source.client, lang: source.language }));
  return checkParameters(rules, poolOptionsOf(source), shared, inFile, inString, single);
}

/** Files what is wrong whatever the environment holds, at its line. */
export function checkOptions(file: YamlFile, path: Path, source: RfcDestinationSource, place: RfcPlace): void {
  const driver = file.check([...path, "driver"], () => driverOf(source, place));
  if (!driver) return;
  const rules = rulesOf(driver);
  const check = (spelling: string, value: unknown): void => {
    const name = optionNamed(rules, spelling);
    const text = textOf(name, value);
    if (text !== "" && !text.includes("${")) checkValue(rules, name, text);
  };
  const { connection = "", ini: _ini, driver: _driver, ...options } = source;
  for (const [name, value] of Object.entries(options)) file.check([...path, name], () => check(name, value));
  if (isOneVariable(connection)) return;
  file.check([...path, "connection"], () => {
    for (const [name, text] of parseConnectionString(connection)) check(name, text);
  });
}

function isOneVariable(text: string): boolean {
  return /^\$\{[^}]*\}$/.test(text);
}

function textOf(option: string, value: unknown): string {
  if (typeof value === "string" || value === null || value === undefined) return value ?? "";
  // YAML would read the password 0123 as 123.
  if (typeof value !== "object" && !/^pass/i.test(option)) return String(Number(value));
  throw new Problem("invalid_value", `Put the value of "${option}" in quotes.`);
}
