import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { FROM, TO, type ViewItem } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { ownerLink } from "../model/structure.ts";
import { conditionLock } from "./conditions.ts";
import type { Edit } from "./edits.ts";
import type { Graph } from "./graph.ts";
import { checkOutLock, confirmationLock, lockOn } from "./locks.ts";
import { type ContentObject, mayWrite } from "./objects.ts";

/** Who is acting, and on what. On a device the two graphs are one, since it holds only what was shown to it. */
export interface Actor {
  user: string;
  graph: Graph;
  /** The part of `graph` that the user may see, with their rights on it. */
  shown: Graph;
  /** The model as published to them. */
  published: Model;
}

export function visibleObject({ shown }: Pick<Actor, "shown">, id: string): ContentObject {
  const object = shown.get(id);
  if (object) return object;
  throw new Problem(
    "not_found",
    say("There is no object {0}. It may have been deleted, or be no longer yours to see.", id),
  );
}

/** Why the user cannot change a visible object, or one of its properties, now. */
export function obstacleTo(actor: Actor, object: ContentObject, property?: string): Problem | undefined {
  return (
    missingRight(actor, object, property) ??
    lockOn(actor.graph, actor.graph.get(object.id) ?? object, actor.user) ??
    (property === undefined ? undefined : conditionLock(actor, object, property))
  );
}

export function missingRight({ graph }: Actor, object: ContentObject, property?: string): Problem | undefined {
  const whole = property && (graph.model.findProperty(object.class, property)?.part?.of ?? property);
  if (mayWrite(object, whole)) return undefined;
  return new Problem(
    "forbidden",
    whole && mayWrite(object) ? say("You may not change {0}.", whole) : say("You may only read this."),
  );
}

export function obstacleToTraits(actor: Actor, object: ContentObject): Problem | undefined {
  const { traits = "write" } = actor.published.class(object.class);
  return traits === "write"
    ? obstacleTo(actor, object)
    : new Problem("forbidden", say("You may not change traits here."));
}

export function obstacleToDeleting(actor: Actor, object: ContentObject): Problem | undefined {
  const { deletable, label } = actor.published.class(object.class);
  return deletable
    ? obstacleTo(actor, object)
    : new Problem("forbidden", say("You may not delete objects of the class {0}.", label));
}

export function obstacleToCreating({ published }: Actor, className: string): Problem | undefined {
  const { creatable, label } = published.class(className);
  return creatable === false
    ? new Problem("forbidden", say("You may not create objects of the class {0}.", label))
    : undefined;
}

/** Why nothing of this class can be put under a visible object. */
export function obstacleToAdding(
  actor: Actor,
  parent: ContentObject,
  className: string,
  asPart: boolean,
): Problem | undefined {
  const { graph, published, user } = actor;
  const { children, label } = published.class(parent.class);
  const isAllowed = children?.some((kind) => published.isA(className, kind)) ?? true;
  if (!isAllowed)
    return new Problem(
      "forbidden",
      say("The class {0} cannot stand under {1}.", published.class(className).label, label),
    );
  const lock = asPart ? (confirmationLock(graph, parent) ?? checkOutLock(graph, parent, user)) : undefined;
  return missingRight(actor, parent) ?? lock;
}

/** Why the links that an edit writes cannot point where they do. `after` is the object with the edit. */
export function obstacleToLinks(actor: Actor, edit: Edit, after: ContentObject): Problem | undefined {
  const { model } = actor.graph;
  for (const [name, id] of Object.entries(edit.values)) {
    if (typeof id !== "string" || model.property(edit.class, name).type !== "link") continue;
    const target = id === after.id ? after : actor.shown.get(id);
    if (!target) return new Problem("invalid_value", say("{0} points to {1}, which does not exist.", name, id));
    const isOwner = ownerLink(model, edit.class) === name;
    const obstacle = isOwner
      ? obstacleToAdding(actor, target, edit.class, true)
      : obstacleInViews(actor, after, name, target);
    if (obstacle) return obstacle;
  }
  return undefined;
}

function obstacleInViews(
  actor: Actor,
  object: ContentObject,
  link: string,
  target: ContentObject,
): Problem | undefined {
  const { model } = actor.graph;
  const usesLink = (item: ViewItem): boolean =>
    model.isA(object.class, item.class) &&
    (item.kind === "link" ? item.property === link : link === FROM || link === TO);
  for (const item of actor.published.definition.views.flatMap(({ items }) => items).filter(usesLink)) {
    const ends =
      item.kind === "link" ? [target, object] : [FROM, TO].map((end) => actor.shown.get(String(object.values[end])));
    const [parent, child] = item.reverse ? ends.toReversed() : ends;
    const obstacle = parent && child && obstacleToAdding(actor, parent, child.class, false);
    if (obstacle) return obstacle;
  }
  return undefined;
}

export function refuseFor(obstacle: Problem | undefined): void {
  if (obstacle) throw obstacle;
}
