import type { Path } from "../../../base/schema-issues.ts";
import type { FunctionDescription } from "../../../sap/abap/types.ts";
import { IDOC_INBOUND_ASYNCHRONOUS } from "../../../sap/idoc/rows.ts";
import type { Caller } from "../../../sap/rfc/classic/logon.ts";
import { checkParameters, checkValue, optionNamed } from "../../../sap/rfc/config/parameters.ts";
import type { LogonParameters } from "../../../sap/rfc/driver.ts";
import { SERVER_RULES } from "../../../sap/rfc/server/options.ts";
import type { Compilation } from "../../config/compilation.ts";
import { expand, type Variables } from "../../steps/template.ts";
import { rfcDestinationsOf } from "../rfc/target.ts";
import type { RfcServerSource } from "./schema.ts";

export interface RfcServerDefinition {
  name: string;
  /** The interface that each function's calls go to. */
  claims: Map<string, string>;
  repository: { describe(name: string): Promise<FunctionDescription> } | undefined;
  /** Filled when the server starts, since commands compile the file without its variables. */
  parameters(variables: Variables): LogonParameters;
  admits(caller: Caller, variables: Variables): boolean;
}

export function compileRfcServers(compilation: Compilation): RfcServerDefinition[] {
  const { file, source } = compilation;
  const servers = Object.entries(source.rfcServers).map(([name, server]) => compileServer(compilation, name, server));
  for (const section of ["interfaces", "workflows"] as const) {
    for (const [name, { rfc, processing }] of Object.entries(source[section])) {
      if (!rfc) continue;
      const path = [section, name, "rfc"];
      const claimed = rfc.function.toUpperCase();
      if (processing === "synchronous") file.fault(path, "SAP gets no result from the steps. Make it automatic.");
      if (claimed === IDOC_INBOUND_ASYNCHRONOUS.name)
        file.fault(path, 'Every server takes IDocs. Claim them with "idoc".');
      else if (servers.length === 0) file.fault(path, 'This needs a server under "rfcServers".');
      else compilation.find([...path, "server"], "RFC server", source.rfcServers, rfc.server);
      for (const server of servers.filter((each) => (rfc.server ?? each.name) === each.name)) {
        const rival = server.claims.get(claimed);
        if (rival) file.fault(path, `${rival} claims ${claimed} too.`);
        if (!server.repository)
          file.fault(path, `The server ${server.name} needs a "repository_destination" to describe ${claimed}.`);
        server.claims.set(claimed, name);
      }
    }
  }
  return servers;
}

function compileServer(compilation: Compilation, name: string, source: RfcServerSource): RfcServerDefinition {
  const { callers, repository_destination: destination, ...options } = source;
  const path = ["rfcServers", name];
  checkOptions(compilation, path, options);
  compilation.find([...path, "repository_destination"], "destination", compilation.source.destinations, destination);
  const destinations = rfcDestinationsOf(compilation);
  return {
    name,
    claims: new Map(),
    repository: destination ? { describe: (each) => destinations.get(destination).describe(each) } : undefined,
    parameters(variables) {
      const filled = Object.entries(options).map(([option, value]) => [option, expand(textOf(value), variables)]);
      return checkParameters(SERVER_RULES, Object.fromEntries(filled));
    },
    admits: (caller, variables) =>
      callers?.some((allowed) =>
        (["systemId", "client", "user"] as const).every((key) => {
          if (allowed[key] === undefined) return true;
          const wanted = expand(String(allowed[key]), variables).toUpperCase();
          return caller[key] === (key === "client" ? wanted.padStart(3, "0") : wanted);
        }),
      ) ?? true,
  };
}

function textOf(value: unknown): string {
  return String(typeof value === "boolean" ? Number(value) : value);
}

/** Files what is wrong whatever the environment holds, at its line. */
function checkOptions({ file }: Compilation, path: Path, options: Record<string, unknown>): void {
  const given: Record<string, string> = {};
  for (const [spelling, value] of Object.entries(options)) {
    file.check([...path, spelling], () => {
      const [name, text] = [optionNamed(SERVER_RULES, spelling), textOf(value)];
      given[name] = text;
      if (!text.includes("${")) checkValue(SERVER_RULES, name, text);
    });
  }
  const conflict = SERVER_RULES.conflictIn?.(given);
  if (conflict) file.fault(path, conflict);
}
