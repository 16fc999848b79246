import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import type { Model } from "../model/model.ts";

/** Administrators get the plant, and so do the groups that a context names. Nobody else gets any of it. */
export function requireContentAccess(model: Model, principal: Principal): void {
  const named = model.definition.contexts.some(({ groups }) =>
    groups.some((group) => principal.groups.includes(group)),
  );
  if (principal.admin || named) return;
  throw new Problem(
    "no_context",
    `${principal.name} is in no group that the model gives the plant to. ` +
      'An administrator can name one of their groups under "contexts" in the model.',
  );
}
