import { ACTIONS } from "../../api/hub.ts";
import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import type { Path } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import { YamlFile } from "../../base/yaml-file.ts";
import type { Model } from "../../model/model.ts";
import type { Grant, HubDefinition, InterfaceDefinition } from "../definitions.ts";
import { requiredVariables } from "../steps/template.ts";
import { Compilation, type Surroundings } from "./compilation.ts";
import { compileInterface } from "./compile-interface.ts";
import { type InterfacesSource, interfacesSchema } from "./source-schema.ts";
import { wildcard } from "./wildcard.ts";

export interface CompiledInterfaces {
  definition: HubDefinition;
  /** Throws for what only a server needs: environment variables, and the classes that triggers name. */
  checkReady(model: Model | undefined): void;
}

/** Turns the text of an interfaces file into a definition, or throws its faults with their lines. */
export function compileInterfaces(fileName: string, text: string, surroundings: Surroundings): CompiledInterfaces {
  const file = new YamlFile(fileName, text);
  const source = file.read(interfacesSchema);
  const compilation = new Compilation(file, source, surroundings);

  const interfaces = new Map<string, InterfaceDefinition>();
  for (const [name, each] of Object.entries(source.interfaces)) {
    interfaces.set(name, compileInterface(compilation, ["interfaces", name], name, each));
  }
  const checkName = (path: Path, what: string, name: string): void => {
    if (!interfaces.has(name)) file.fault(path, unknownName(what, name, interfaces.keys()));
  };
  for (const { name, alerts } of interfaces.values()) {
    for (const [index, { workflow }] of alerts.entries())
      checkName(["interfaces", name, "alerts", index], "workflow", workflow);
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
  file.throwFaults();
  return {
    definition: { interfaces, routers, grants },
    checkReady(model) {
      checkVariables(compilation, [], source);
      if (model) checkTriggers(compilation, model);
      file.throwFaults();
    },
  };
}

function compileRouter(
  compilation: Compilation,
  path: Path,
  router: InterfacesSource["routers"][string],
): (payload: Json) => string | undefined {
  if (!Array.isArray(router)) {
    const mapper = compilation.mapper<unknown>([...path, "mapper"], router.mapper);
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
      const activities = given.flatMap((activity) => (activity === "change" ? ACTIONS : [activity]));
      return { group, covers: isPattern ? wildcard(pattern) : (name) => name === pattern, activities };
    }),
  );
}

function checkVariables(compilation: Compilation, path: Path, node: unknown): void {
  const require = (name: string): void => {
    if (!compilation.surroundings.variables[name])
      compilation.file.fault(path, `The environment variable ${name} is not set.`);
  };
  if (typeof node === "string") requiredVariables(node).forEach(require);
  if (path.at(-1) === "mail" && typeof path.at(-2) === "number") require("SMTP_URL");
  if (Array.isArray(node) || isRecord(node)) {
    for (const [key, inner] of Array.isArray(node) ? node.entries() : Object.entries(node)) {
      checkVariables(compilation, [...path, key], inner);
    }
  }
}

function checkTriggers({ file, source }: Compilation, model: Model): void {
  for (const [name, { trigger }] of Object.entries(source.interfaces)) {
    const path = ["interfaces", name, "trigger"];
    const found = trigger && file.check([...path, "class"], () => model.class(trigger.class));
    if (!trigger || !found) continue;
    const packageEvent = trigger.on.find((kind) => kind !== "created" && kind !== "changed");
    if (packageEvent && found.work?.role !== "package") {
      file.fault([...path, "on"], `Only a work package is ${packageEvent}, and ${found.name} is none.`);
    }
    if (trigger.on.includes("amended")) continue;
    for (const property of trigger.properties ?? [])
      file.check([...path, "properties"], () => model.property(found.name, property));
  }
}
