import { isRecord } from "../../base/collections.ts";
import type { Path } from "../../base/schema-issues.ts";
import type { Model } from "../../model/model.ts";
import { requiredVariables } from "../steps/template.ts";
import type { Compilation } from "./compilation.ts";

/** Throws for what only a server needs: environment variables, and the classes that triggers name. */
export function checkReady(compilation: Compilation, model: Model | undefined): void {
  checkVariables(compilation, [], compilation.source);
  if (model) checkTriggers(compilation, model);
  compilation.file.throwFaults();
}

function checkVariables(compilation: Compilation, path: Path, node: unknown): void {
  const demand = (name: string): void => {
    if (!compilation.surroundings.variables[name])
      compilation.file.fault(path, `The environment variable ${name} is not set.`);
  };
  if (typeof node === "string") requiredVariables(node).forEach(demand);
  const sendsMail =
    path.at(-1) === "mail" ? typeof path.at(-2) === "number" : path.at(-1) === "notify" && path[0] === "proxies";
  if (sendsMail) demand("SMTP_URL");
  if (Array.isArray(node) || isRecord(node)) {
    for (const [key, inner] of Array.isArray(node) ? node.entries() : Object.entries(node)) {
      checkVariables(compilation, [...path, key], inner);
    }
  }
}

function checkTriggers({ file, source }: Compilation, model: Model): void {
  const all = (["interfaces", "workflows"] as const).flatMap((section) =>
    Object.entries(source[section]).map(([name, { trigger }]) => ({ trigger, path: [section, name, "trigger"] })),
  );
  for (const { trigger, path } of all) {
    const found = trigger && file.check([...path, "class"], () => model.class(trigger.class));
    if (!trigger || !found) continue;
    const packageEvent = trigger.on.find((kind) => kind !== "created" && kind !== "changed" && kind !== "deleted");
    if (packageEvent && found.work?.role !== "package") {
      file.fault([...path, "on"], `Only a work package is ${packageEvent}, and ${found.name} is none.`);
    }
    if (trigger.on.includes("amended")) continue;
    for (const property of trigger.properties ?? [])
      file.check([...path, "properties"], () => model.property(found.name, property));
  }
}
