import type { PropertyDefinition, TaskRole } from "./definition.ts";

export const EXPRESSION = "EXPRESSION";
export const RESULT_TO = "RESULT_TO";
export const BRANCH_TRUE = "BRANCH_TRUE";
export const BRANCH_FALSE = "BRANCH_FALSE";
export const EVALUATION = "EVALUATION";
export const EVALUATION_ERROR = "EVALUATION_ERROR";

/** A task whose turn has not come has no state, which stands for 0. */
export const [PENDING, EVALUATED, FAILED] = [10, 20, 30];

const text = (name: string, label: string): PropertyDefinition => ({ name, type: "string", label, readOnly: true });

const EVALUATING: PropertyDefinition[] = [
  text(EXPRESSION, "Expression"),
  { name: EVALUATION, type: "integer", label: "Evaluation", readOnly: true, hidden: true },
  { ...text(EVALUATION_ERROR, "Evaluation error"), hidden: true },
];

/** The kinds of task that nobody fills in, each with the properties that it needs. */
export const AUTOMATIC: Partial<Record<NonNullable<TaskRole["kind"]>, PropertyDefinition[]>> = {
  calculation: [...EVALUATING, text(RESULT_TO, "Result goes to")],
  switch: [...EVALUATING, text(BRANCH_TRUE, "Steps if yes"), text(BRANCH_FALSE, "Steps if no")],
  switchEnd: [],
};
