import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { ViewDefinition, ViewItem } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { ContextDefinition, RightsRule } from "../model/publishing.ts";
import { waysDown } from "../model/structure.ts";
import type { Graph } from "./graph.ts";
import { Reach } from "./reach.ts";
import { Rights } from "./rights.ts";
import { forUser, isSame } from "./selectors.ts";

/** What a device or a caller is configured with. Without either, it gets the user's first context. */
export interface ContextChoice {
  application?: string | undefined;
  context?: string | undefined;
}

export function applicationOf(model: Model, context: ContextDefinition | undefined): string {
  return context?.application ?? model.definition.name;
}

export function contextsOf(model: Model, principal: Principal): ContextDefinition[] {
  const isMember = ({ groups }: ContextDefinition): boolean => groups.some((group) => principal.groups.includes(group));
  return model.definition.contexts.filter(
    (context) => principal.admin || isMember(context) || isNamed({ users: context.users }, principal),
  );
}

/** Without regard to case, or a capital letter would let a group escape a rule. */
export function isNamed(
  { groups = [], users = [] }: Pick<RightsRule, "groups" | "users">,
  principal: Principal,
): boolean {
  return (
    groups.some((group) => principal.groups.some((own) => isSame(own, group))) ||
    users.some((name) => isSame(name, principal.name))
  );
}

/** What one user gets of the plant in one context. An administrator who names none gets all of it. */
export class Access {
  readonly context: ContextDefinition | undefined;
  readonly views: ViewDefinition[];
  readonly rules: RightsRule[];
  readonly rights: Rights;

  /** Throws for a user who has no such context. */
  constructor(
    readonly model: Model,
    readonly principal: Principal,
    choice: ContextChoice = {},
  ) {
    const context = chooseContext(model, principal, choice);
    const resolve = <T extends { class: string }>(selectors: T[] | undefined): T[] | undefined =>
      selectors?.map((selector) => forUser(selector, principal));
    this.context = context && {
      ...context,
      infrastructure: resolve(context.infrastructure),
      queries: resolve(context.queries),
      branches: resolve(context.branches),
    };
    const views = context?.views?.map((name) => model.view(name)) ?? model.definition.views;
    this.views = views.map((view) => ({ ...view, selected: resolve(view.selected) }));
    const applies = (rule: RightsRule): boolean =>
      !principal.admin && (!(rule.groups || rule.users) || isNamed(rule, principal));
    this.rules = resolve(model.definition.rights?.filter(applies)) ?? [];
    this.rights = new Rights(model, this.context, this.rules);
  }

  /** Every object is theirs to read and write, with all of its properties. */
  get isUnrestricted(): boolean {
    return this.rules.length === 0 && !this.context?.views && !this.context?.classes;
  }

  /** Every way down that one of their views, or ownership, has. */
  get waysDown(): ViewItem[] {
    return waysDown(this.model, this.views);
  }

  reachIn(graph: Graph): Reach {
    return new Reach(graph, this.context, this.views);
  }
}

function chooseContext(
  model: Model,
  principal: Principal,
  { application, context }: ContextChoice,
): ContextDefinition | undefined {
  const isChosen = application !== undefined || context !== undefined;
  if (principal.admin && !isChosen) return undefined;
  const theirs = contextsOf(model, principal);
  const found = theirs.find(
    (each) =>
      (context ?? each.name) === each.name && (application === undefined || application === applicationOf(model, each)),
  );
  if (found) return found;
  if (theirs.length > 0) {
    const names = theirs.map((each) => `${applicationOf(model, each)}/${each.name}`).join(", ");
    const wanted = [application, context].filter(Boolean).join("/");
    throw new Problem("no_context", `${principal.name} has no context "${wanted}". Choose from: ${names}.`);
  }
  throw new Problem(
    "no_context",
    say(
      '{0} is in no group that the model gives the plant to. An administrator can name one of their groups under "contexts" in the model.',
      principal.name,
    ),
  );
}
