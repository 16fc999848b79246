import { ACTIONS } from "../../api/hub.ts";
import type { Json } from "../../base/json.ts";
import type { Path } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import { YamlFile } from "../../base/yaml-file.ts";
import type { Model } from "../../model/model.ts";
import type { Activity, Grant, HubDefinition, InterfaceDefinition } from "../definitions.ts";
import { compileIdocIntake } from "../sap/idoc/compile.ts";
import { compileRfcServers } from "../sap/rfc-inbound/compile.ts";
import { checkReady } from "./check-ready.ts";
import { checkUserTokens } from "./check-user-tokens.ts";
import { Compilation, type Surroundings } from "./compilation.ts";
import { compileAllInterfaces } from "./compile-all-interfaces.ts";
import { compileCatalog, compileProxies } from "./compile-objects.ts";
import { type InterfacesSource, interfacesSchema } from "./source-schema.ts";
import { wildcard } from "./wildcard.ts";

const IMPLIED: Partial<Record<string, readonly Activity[]>> = {
  change: ACTIONS,
  acknowledge: ["acknowledge", "cancel"],
};

export interface CompiledInterfaces {
  definition: HubDefinition;
  checkReady(model: Model | undefined): void;
}

/** Turns the text of an interfaces file into a definition, or throws its faults with their lines. */
export function compileInterfaces(fileName: string, text: string, surroundings: Surroundings): CompiledInterfaces {
  const file = new YamlFile(fileName, text);
  const source = file.read(interfacesSchema);
  const compilation = new Compilation(file, source, surroundings);

  const catalog = compileCatalog(compilation);
  const declared = compileAllInterfaces(compilation, catalog);
  const interfaces = new Map([...declared].map(([name, { definition }]) => [name, definition]));
  const checkName = (path: Path, what: string, name: string): void => {
    if (!interfaces.has(name)) file.fault(path, unknownName(what, name, interfaces.keys()));
  };
  for (const { path, definition } of declared.values()) {
    for (const [index, { workflow }] of definition.alerts.entries())
      checkName([...path, "alerts", index], "workflow", workflow);
    if (alertsItself(interfaces, definition)) {
      file.fault(
        [...path, "alerts"],
        `A failure of ${definition.name} would start ${definition.name} again, without end.`,
      );
    }
  }

  const routers: HubDefinition["routers"] = new Map();
  for (const [name, router] of Object.entries(source.routers)) {
    if (interfaces.has(name)) file.fault(["routers", name], `${name} is already an interface. Rename the router.`);
    for (const [index, rule] of (Array.isArray(router) ? router : []).entries()) {
      checkName(["routers", name, index, "interface"], "interface", rule.interface);
    }
    routers.set(name, compileRouter(compilation, ["routers", name], router));
  }

  const grants = compileGrants(source, (path, name) => checkName(path, "interface", name));
  const proxies = compileProxies(compilation);
  const idocs = compileIdocIntake(compilation, catalog, interfaces);
  const rfcServers = compileRfcServers(compilation);
  checkUserTokens(compilation);
  const { approvers, closers } = compilation;
  const close = async (): Promise<void> => void (await Promise.all(closers.map((closer) => closer())));
  file.throwFaults();
  return {
    definition: {
      interfaces,
      routers,
      grants,
      catalog,
      approvers,
      ...proxies,
      idocs,
      rfcServers,
      destinations: source.destinations,
      close,
    },
    checkReady: (model) => checkReady(compilation, model),
  };
}

function alertsItself(interfaces: HubDefinition["interfaces"], start: InterfaceDefinition): boolean {
  const startedBy = (each: InterfaceDefinition): InterfaceDefinition[] =>
    each.alerts.flatMap((alert) => ("matches" in alert ? (interfaces.get(alert.workflow) ?? []) : []));
  const reached = new Set(startedBy(start));
  for (const each of reached) for (const next of startedBy(each)) reached.add(next);
  return reached.has(start);
}

function compileRouter(
  compilation: Compilation,
  path: Path,
  router: InterfacesSource["routers"][string],
): (payload: Json) => string | undefined {
  if (!Array.isArray(router)) {
    const mapper = compilation.immediateMapper<unknown>([...path, "mapper"], router.mapper);
    return (payload) => {
      const chosen = mapper?.(payload);
      return typeof chosen === "string" ? chosen : undefined;
    };
  }
  const rules = router.map((rule, index) => ({
    interface: rule.interface,
    tests: Object.entries(rule.when).map(([text, value]) => ({
      path: compilation.payloadPath([...path, index, "when", text], text),
      matches: wildcard(String(value)),
    })),
  }));
  return (payload) =>
    rules.find(({ tests }) => tests.every(({ path, matches }) => matches(path?.readText(payload) ?? "")))?.interface;
}

function compileGrants({ rights }: InterfacesSource, checkName: (path: Path, name: string) => void): Grant[] {
  return Object.entries(rights).flatMap(([group, byInterface]) =>
    Object.entries(byInterface).map(([pattern, given]): Grant => {
      const isPattern = /[*+]/.test(pattern);
      if (!isPattern) checkName(["rights", group, pattern], pattern);
      const activities = given.flatMap((activity) => IMPLIED[activity] ?? [activity as Activity]);
      return { group, covers: isPattern ? wildcard(pattern) : (name) => name === pattern, activities };
    }),
  );
}
