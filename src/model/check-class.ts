import type { Path } from "../base/schema-issues.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import type { ClassDefinition, TaskRole } from "./definition.ts";
import type { Model } from "./model.ts";
import { namesInPattern } from "./pattern.ts";

/** Checks that the names a class uses in its patterns, order and role exist. */
export function checkClass(file: YamlFile, model: Model, definition: ClassDefinition): void {
  const { name, title, subtitle, sort, properties, work } = definition;
  const path = [definition.relation ? "relations" : "classes", name];
  const parent = definition.lineage[1];
  const inherited = parent === undefined ? undefined : model.class(parent);
  const checkNames = (place: Path, names: string[]): void => {
    for (const each of names) file.check([...path, ...place], () => model.property(name, each));
  };

  // What a class inherits was checked, and reported, at its parent.
  if (title !== inherited?.title) checkNames(["title"], namesInPattern(title));
  if (subtitle !== inherited?.subtitle) checkNames(["subtitle"], namesInPattern(subtitle ?? ""));
  if (sort !== inherited?.sort) checkNames(["sort"], sort);
  for (const property of properties) {
    if (parent !== undefined && model.findProperty(parent, property.name)?.unit === property.unit) continue;
    checkNames(["properties", property.name, "unit"], namesInPattern(property.unit ?? ""));
  }
  if (work && work.role !== "package") checkTask(file, model, definition, work, [...path, "work"]);
}

function checkTask(
  file: YamlFile,
  model: Model,
  { name, abstract }: ClassDefinition,
  work: TaskRole,
  path: Path,
): void {
  const target = model.findProperty(name, work.package)?.target;
  if (target === undefined || model.class(target).work?.role !== "package") {
    file.fault(
      path,
      `The task ${name} needs ${work.package} to be a link to a class with the role package. ` +
        'Add that link, or name another with "package".',
    );
  }
  if (abstract) return;
  const { value } = work;
  if (value !== undefined) file.check([...path, "value"], () => model.property(name, value));
  else if (work.role === "task") {
    file.fault(path, `The task ${name} needs a property for its result. Add VALUE, or name another with "value".`);
  }
}
