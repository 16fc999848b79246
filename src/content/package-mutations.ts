import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { CONFIRMED_AT, CONFIRMED_BY, FINISHED_AT, FINISHED_BY, type PackageRole } from "../model/definition.ts";
import { type Edit, typedEdit, type ValueChanges } from "./edits.ts";
import type { Graph } from "./graph.ts";
import { checkOutLock, confirmationLock } from "./locks.ts";
import type { Author } from "./mutations.ts";
import { ownerOf } from "./neighbours.ts";
import type { ContentObject } from "./objects.ts";
import { type Actor, missingRight, obstacleTo, refuseFor, visibleObject } from "./permissions.ts";
import { packageStatus } from "./progress.ts";
import { isConfirmed, isInTemplate, isPackageFinished, packageRole, subPackagesOf } from "./work.ts";

/** Finishing twice, from two devices say, leaves the first finish standing. */
export function setFinished(id: string, finished: boolean, author: Author): Edit[] {
  const { model } = author.graph;
  const { object, role } = visiblePackage(author, id);
  if (isPackageFinished(model, object) === finished) return [];
  refuseFor(obstacleTo(author, object, role.status));
  const values = finished ? finishing(role, author) : { [role.status]: 0, [FINISHED_BY]: null, [FINISHED_AT]: null };
  return [typedEdit(model, id, object.class, values)];
}

/** Confirming also finishes, since a locked package could not be finished afterwards. */
export function setConfirmed(id: string, confirmed: boolean, author: Author): Edit[] {
  const { graph, user, at } = author;
  const { object, role } = visiblePackage(author, id);
  if (!role.confirm)
    throw new Problem("invalid_value", `A ${object.class} cannot be confirmed. Its role needs "confirm: true".`);
  if (isConfirmed(graph.model, object) === confirmed) return [];
  refuseFor(obstacleToConfirming(author, object) ?? (confirmed ? unreadiness(graph, object) : undefined));
  const values = confirmed
    ? {
        ...(!isPackageFinished(graph.model, object) && finishing(role, author)),
        [CONFIRMED_BY]: user,
        [CONFIRMED_AT]: at,
      }
    : { [CONFIRMED_BY]: null, [CONFIRMED_AT]: null };
  return [typedEdit(graph.model, id, object.class, values)];
}

/** Why this user can neither confirm the package nor revoke that. */
export function obstacleToConfirming(actor: Actor, object: ContentObject): Problem | undefined {
  const { graph, user } = actor;
  const parent = ownerOf(graph, object);
  return (
    missingRight(actor, object, CONFIRMED_BY) ??
    (parent && confirmationLock(graph, parent)) ??
    checkOutLock(graph, object, user)
  );
}

export function unreadiness(graph: Graph, object: ContentObject): Problem | undefined {
  const isAwaited = (part: ContentObject): boolean =>
    !!packageRole(graph.model, part)?.confirm && !isConfirmed(graph.model, part);
  if (!packageStatus(graph, object).technicallyFinished)
    return new Problem("wrong_status", say("Confirming needs every task done."));
  if (subPackagesOf(graph, object).some(isAwaited))
    return new Problem("wrong_status", say("Confirm the packages inside this one first."));
  return undefined;
}

function finishing(role: PackageRole, { user, at }: Author): ValueChanges {
  return { [role.status]: 1, [FINISHED_BY]: user, [FINISHED_AT]: at };
}

function visiblePackage(author: Author, id: string): { object: ContentObject; role: PackageRole } {
  const object = visibleObject(author, id);
  const role = packageRole(author.graph.model, object);
  if (!role) throw new Problem("invalid_value", `A ${object.class} is not a work package.`);
  if (isInTemplate(author.graph, object))
    throw new Problem("wrong_status", say("This is a template. Work on a copy of it."));
  return { object, role };
}
