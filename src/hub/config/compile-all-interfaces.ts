import { own } from "../../base/collections.ts";
import type { Path } from "../../base/schema-issues.ts";
import type { InterfaceDefinition } from "../definitions.ts";
import type { Catalog } from "../objects/catalog.ts";
import { ALERT_MAIL } from "../objects/names.ts";
import { type StandardParts, standardInterfaces } from "../objects/standard-interfaces.ts";
import { standardIdocInterfaces, withIdocIndex } from "../sap/idoc/interfaces.ts";
import type { Compilation } from "./compilation.ts";
import { compileInterface } from "./compile-interface.ts";
import { hubInterface, type InterfaceSource } from "./source-schema.ts";

const ALERT_MAIL_SOURCE = {
  description: "Mail for alerts",
  index: { about: "interface", to: "to" },
  steps: [{ mail: { to: "{payload.to}", subject: "{payload.summary}", text: "{payload.text}\n\n{payload.link}" } }],
};

export interface DeclaredInterface {
  path: Path;
  definition: InterfaceDefinition;
}

/** The file's interfaces, its workflows, whose instances are messages too, and the standard ones that it needs. */
export function compileAllInterfaces(compilation: Compilation, catalog: Catalog): Map<string, DeclaredInterface> {
  const { file, source } = compilation;
  const hasObjects = Object.keys(source.businessObjects).length > 0;
  const standard = { ...(hasObjects && standardInterfaces(catalog)), ...standardIdocInterfaces(source) };
  const all = new Map<string, DeclaredInterface>();
  const add = (section: string, name: string, each: InterfaceSource): void => {
    const path = [section, name];
    if (all.has(name)) file.fault(path, `${name} is already an interface. Rename the workflow.`);
    const parts = own(standard, name);
    all.set(name, {
      path,
      definition: parts
        ? compileStandard(compilation, path, name, each, parts)
        : compileInterface(compilation, path, name, withIdocIndex(each)),
    });
  };

  for (const [name, each] of Object.entries(source.interfaces)) add("interfaces", name, each);
  for (const name of Object.keys(standard)) if (!all.has(name)) add("interfaces", name, hubInterface.parse({}));
  for (const [name, each] of Object.entries(source.workflows)) {
    // One with `object` steps runs inside its business object's message, under that interface's settings.
    if (!each.steps.some(({ object }) => object)) add("workflows", name, each);
    else if (
      JSON.stringify({ ...each, steps: [], description: undefined }) !== JSON.stringify(hubInterface.parse({}))
    ) {
      file.fault(
        ["workflows", name],
        "A business object's workflow has only steps. Put other settings on UBC_IN or UBC_OUT.",
      );
    }
  }

  const alerts = [...all.values()].flatMap(({ definition }) => definition.alerts);
  const mayMail = hasObjects || alerts.some(({ workflow }) => workflow === ALERT_MAIL);
  if (mayMail && !all.has(ALERT_MAIL)) add("interfaces", ALERT_MAIL, hubInterface.parse(ALERT_MAIL_SOURCE));
  return all;
}

function compileStandard(
  compilation: Compilation,
  path: Path,
  name: string,
  source: InterfaceSource,
  parts: StandardParts,
): InterfaceDefinition {
  const fixed = {
    steps: source.steps[0],
    schema: source.schema,
    trigger: source.trigger,
    indexMapper: source.indexMapper,
    idoc: source.idoc,
  };
  for (const [setting, value] of Object.entries(fixed)) {
    if (value)
      compilation.file.fault([...path, setting], `${name} is a standard interface: its "${setting}" cannot be set.`);
  }
  const ownFields = parts.index.map((field) => field.name);
  const declared = compileInterface(compilation, path, name, source, ownFields);
  return {
    ...declared,
    ...parts,
    description: source.description ?? parts.description,
    index: [...parts.index, ...declared.index.filter((field) => !ownFields.includes(field.name))],
    queues: source.queue.length > 0 || source.processing !== "automatic" ? declared.queues : parts.queues,
    isLocal: parts.isLocal ?? false,
  };
}
