import { EVALUATION, EVALUATION_ERROR } from "../../model/automatic-tasks.ts";
import { CHECKED_OUT_AT, CHECKED_OUT_BY, IS_TEMPLATE, SOURCE } from "../../model/classifications.ts";
import {
  CONFIRMED_AT,
  CONFIRMED_BY,
  FINISHED_AT,
  FINISHED_BY,
  NOT_APPLICABLE,
  type PropertyDefinition,
} from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";

const STATE_OF_WORK = [FINISHED_BY, FINISHED_AT, CONFIRMED_BY, CONFIRMED_AT, EVALUATION, EVALUATION_ERROR];

/**
 * Whether a copy takes this property's value. What says that work was done on the original, or makes a scan find it,
 * stays behind unless the model asks for it. A package's status and a check-out always do.
 */
export function isCopied(model: Model, className: string, property: PropertyDefinition): boolean {
  const { work } = model.class(className);
  const result = work?.role === "task" ? work.value : undefined;
  const governing = property.part?.of ?? (property.name === NOT_APPLICABLE ? result : undefined) ?? property.name;
  const { name, type, copy, scan, required } = model.findProperty(className, governing) ?? property;
  const isState =
    (work !== undefined && STATE_OF_WORK.includes(name)) ||
    (work?.role === "package" && name === work.status) ||
    (model.has(className, "exclusive") && [CHECKED_OUT_BY, CHECKED_OUT_AT].includes(name)) ||
    (model.has(className, "templatable") && name === IS_TEMPLATE);
  if (isState) return false;
  return copy ?? (required === true || !(name === result || type === "signature" || scan));
}

/** Such a link holds a copy in its place, whatever the property's `copy` says. */
export function isPlacing(model: Model, className: string, name: string): boolean {
  return model.isHierarchyLink(className, name) || (name === SOURCE && model.has(className, "faultReport"));
}
