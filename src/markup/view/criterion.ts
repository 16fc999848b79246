import type { ViewShape } from "./view-model.ts";

/** What one property of the children is filtered by. */
export interface Criterion {
  value: string;
  /** An expression, with {0} for the property's name and {1} for the value. Default: its display value contains it. */
  compare?: string | undefined;
}

export const CRITERION: ViewShape<Criterion> = {
  kind: "a filter",
  members: { Value: ({ value }) => value },
  plain: ({ value }) => value,
};
