import type { Path } from "../base/schema-issues.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { AUTOMATIC } from "./automatic-tasks.ts";
import { checkConditions } from "./check-conditions.ts";
import type { ClassDefinition, PackageRole, PropertyType, TaskRole } from "./definition.ts";
import type { Model } from "./model.ts";
import { holdsValue } from "./parts.ts";
import { namesInPattern } from "./pattern.ts";
import { namesUsedBy } from "./structure.ts";

const NUMBERS: PropertyType[] = ["integer", "double"];

/** The types that the property named by each setting of a role may have. */
const TYPES_BY_ROLE_SETTING: Record<string, PropertyType[]> = {
  weight: NUMBERS,
  parent: ["link"],
  assignee: ["string"],
  due: ["date", "datetime"],
  step: ["string", "integer"],
  after: ["string"],
  group: ["string", "integer"],
  groupLimit: ["integer"],
  point: ["string", "link"],
};

const TYPES_BY_KIND: Record<NonNullable<TaskRole["kind"]>, PropertyType[]> = {
  measurement: NUMBERS,
  progress: NUMBERS,
  check: ["boolean"],
  inspection: ["boolean"],
  pick: ["string", ...NUMBERS],
  calculation: ["boolean", ...NUMBERS],
  switch: ["boolean"],
  switchEnd: ["boolean"],
};

/** Checks that the names a class uses in its patterns, order and role exist. */
export function checkClass(file: YamlFile, model: Model, definition: ClassDefinition): void {
  const { name, title, subtitle, sort, properties, work, children } = definition;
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
  if (children !== inherited?.children) {
    for (const child of children ?? []) file.check([...path, "children"], () => model.family(child));
  }
  for (const property of properties.filter(({ part }) => !part)) {
    const earlier = parent === undefined ? undefined : model.findProperty(parent, property.name);
    for (const [setting, names] of Object.entries(namesUsedBy(property))) {
      if (!earlier || String(namesUsedBy(earlier)[setting]) !== String(names))
        checkNames(["properties", property.name, setting], names);
    }
    const place = [...path, "properties", property.name];
    checkConditions(file, model, place, name, property, earlier);
    if (property.required && property.copy === false && property.initial === undefined)
      file.fault(place, `${property.name} is required, so a copy needs it. Give it an "initial" value.`);
  }
  if (work) checkRole(file, model, definition, work, [...path, "work"]);
}

function checkRole(
  file: YamlFile,
  model: Model,
  definition: ClassDefinition,
  work: PackageRole | TaskRole,
  path: Path,
): void {
  const { name } = definition;
  const isPackageLink = (link: string): boolean =>
    model.findClass(model.findProperty(name, link)?.target ?? "")?.work?.role === "package";

  for (const [setting, types] of Object.entries(TYPES_BY_ROLE_SETTING)) {
    const named: unknown = Reflect.get(work, setting);
    const property = typeof named === "string" && file.check([...path, setting], () => model.property(name, named));
    if (property && !types.includes(property.type)) {
      file.fault([...path, setting], `"${setting}" needs a ${types.join(" or ")}, but ${named} is a ${property.type}.`);
    }
  }
  if (work.role === "package") {
    if (work.parent && !isPackageLink(work.parent))
      file.fault([...path, "parent"], `${work.parent} must link to a package.`);
    return;
  }
  if (!isPackageLink(work.package)) {
    file.fault(
      path,
      `The task ${name} needs ${work.package} to be a link to a class with the role package. ` +
        'Add that link, or name another with "package".',
    );
  }
  if (work.after && !work.step) file.fault([...path, "after"], '"after" lists steps. Name their property with "step".');
  if (work.kind && AUTOMATIC[work.kind] && !work.after)
    file.fault(
      [...path, "kind"],
      `The kind ${work.kind} needs its tasks in a sequence. Add "after" to their common class.`,
    );
  if (!definition.abstract) checkResult(file, model, name, work, path);
}

function checkResult(file: YamlFile, model: Model, name: string, { role, value, kind }: TaskRole, path: Path): void {
  if (value === undefined && role === "task") {
    file.fault(path, `The task ${name} needs a property for its result. Add VALUE, or name another with "value".`);
  }
  const result = value === undefined ? undefined : file.check([...path, "value"], () => model.property(name, value));
  if (!result) return;
  if (!holdsValue(result)) file.fault(path, `A task has one result, so ${value} cannot be indexed or minMax.`);
  if (kind && !TYPES_BY_KIND[kind].includes(result.type)) {
    file.fault([...path, "kind"], `The kind ${kind} needs ${value} to be a ${TYPES_BY_KIND[kind].join(" or ")}.`);
  } else if (kind === "pick" && !result.list && !result.options) {
    file.fault([...path, "kind"], `A pick needs choices. Give ${value} a "list" or "options".`);
  }
}
