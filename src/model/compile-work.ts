import type { YamlFile } from "../base/yaml-file.ts";
import { AUTOMATIC } from "./automatic-tasks.ts";
import type { PropertySet } from "./compile-classes.ts";
import { asDeclared } from "./compile-property.ts";
import {
  type ClassDefinition,
  CONFIRMED_AT,
  CONFIRMED_BY,
  FINISHED_AT,
  FINISHED_BY,
  NOT_APPLICABLE,
  type PackageRole,
  type PropertyDefinition,
  type TaskRole,
} from "./definition.ts";
import type { WorkSource } from "./source-schema.ts";

/** Adds the properties that the role needs, unless the class declares them itself. */
export function compileWork(
  file: YamlFile,
  name: string,
  work: WorkSource,
  sort: string[],
  properties: PropertySet,
): ClassDefinition["work"] {
  if (work.role === "package") return compilePackage(work, properties);
  if (work.role) return compileTask(work.role, work, sort, properties);
  file.fault(["classes", name, "work"], '"role" is missing. Choose from: package, task, information.');
  return undefined;
}

function compilePackage(work: WorkSource, properties: PropertySet): PackageRole {
  const { status = "STATUS", confirm, parent, weight, assignee, due } = work;
  properties.provide("The role package", [
    { name: status, type: "integer", label: "Status", hidden: true },
    { name: FINISHED_BY, type: "string", label: "Finished by", readOnly: true },
    { name: FINISHED_AT, type: "datetime", label: "Finished at", readOnly: true },
  ]);
  if (confirm) {
    properties.provide("Confirming", [
      { name: CONFIRMED_BY, type: "string", label: "Confirmed by", readOnly: true },
      { name: CONFIRMED_AT, type: "datetime", label: "Confirmed at", readOnly: true },
    ]);
  }
  return { role: "package", status, confirm, parent, weight, assignee, due };
}

function compileTask(role: TaskRole["role"], work: WorkSource, sort: string[], properties: PropertySet): TaskRole {
  const { kind, weight, after, group, groupLimit, point } = work;
  if (role === "task") {
    properties.provide("The role task", [
      { name: NOT_APPLICABLE, type: "boolean", label: "Not applicable", hidden: true },
    ]);
  }
  const automatic = kind && AUTOMATIC[kind];
  if (automatic) provideAutomatic(kind, work.value ?? "VALUE", automatic, properties);
  const value = work.value ?? (properties.has("VALUE") ? "VALUE" : undefined);
  const result = properties.get(value ?? "");
  if (result && !automatic && (kind || point)) {
    const percent = kind === "progress" && { unit: "%", limits: { min: 0, max: 100 } };
    properties.set(result.name, { ...percent, ...result, validated: true });
  }
  const problem = result && work.problem?.map((each) => asDeclared(result, each));
  const step = work.step ?? (after ? sort[0] : undefined);
  return {
    role,
    package: work.package ?? "PACKAGE",
    value,
    kind,
    problem,
    weight,
    step,
    after,
    group,
    groupLimit,
    point,
  };
}

/** Nobody in the field writes these: an expression runs on the server too, where it sees more than they may. */
function provideAutomatic(kind: string, value: string, needed: PropertyDefinition[], properties: PropertySet): void {
  const result = properties.get(value) ?? {
    name: value,
    type: kind === "calculation" ? "double" : "boolean",
    label: "Result",
  };
  properties.provide(`The kind ${kind}`, needed);
  for (const each of [result, ...needed])
    properties.set(each.name, { ...(properties.get(each.name) ?? each), readOnly: true });
}
