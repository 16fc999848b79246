import { attempt, Problem } from "../../../base/problem.ts";
import { BOUNDS, type Criterion, toCriterion } from "../../../content/find/criteria.ts";
import type { PropertyDefinition, Value } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import type { Plant } from "../field-context.ts";

const SIGNS = { gt: ">", gte: "≥", lt: "<", lte: "≤" };

export function describeCriterion(
  { display }: Plant,
  property: PropertyDefinition,
  criterion: Criterion | null | undefined,
): string {
  // A unit that each object has of its own cannot be shown.
  const nobody = { id: "", class: "", values: {}, change: 0 };
  const textOf = (value: Value | null): string => {
    const result = attempt(() => toCriterion(property, value));
    return result instanceof Problem
      ? String(value)
      : display.valueAs(nobody, property, value) || (value === null ? t("Not set") : "?");
  };
  if (criterion === null || criterion === undefined) return "";
  if (Array.isArray(criterion)) return criterion.map(textOf).join(", ");
  if (typeof criterion !== "object") return textOf(criterion);
  return BOUNDS.flatMap((bound) =>
    criterion[bound] === undefined ? [] : `${SIGNS[bound]} ${textOf(criterion[bound])}`,
  ).join(", ");
}
