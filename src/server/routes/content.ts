import { z } from "zod";
import type { Principal } from "../../base/principal.ts";
import { requireContentAccess } from "../../content/access.ts";
import { toPlantObject } from "../../content/objects.ts";
import { listConflicts, markReviewed } from "../../repository/conflicts.ts";
import { listHistory } from "../../repository/history.ts";
import { listObjects, requireObject } from "../../repository/object-rows.ts";
import type { ContentSnapshot, Repository } from "../../repository/repository.ts";
import { numberId, numberPage, type Route, route, textId, textPage } from "../route.ts";

function readAs<T>(
  repository: Repository,
  principal: Principal,
  work: (snapshot: ContentSnapshot) => Promise<T>,
): Promise<T> {
  return repository.read((snapshot) => {
    requireContentAccess(snapshot.model, principal);
    return work(snapshot);
  });
}

export const contentRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/objects",
    summary: "Lists objects, or those of one class and its subclasses.",
    query: z.object({ class: z.string().optional(), ...textPage }),
    handle: ({ repository, principal, query }) =>
      readAs(repository, principal, async ({ session, model }) => {
        const { items, next } = await listObjects(session, query.class ? model.family(query.class) : undefined, query);
        return { items: items.map(toPlantObject), next };
      }),
  }),
  route({
    method: "GET",
    path: "/api/objects/:id",
    summary: "Gives one object.",
    params: z.object({ id: textId }),
    handle: ({ repository, principal, params }) =>
      readAs(repository, principal, async ({ session }) => toPlantObject(await requireObject(session, params.id))),
  }),
  route({
    method: "GET",
    path: "/api/objects/:id/history",
    summary: "Lists an object's edits, newest first: the values, who wrote them, when and from where.",
    params: z.object({ id: textId }),
    query: z.object(numberPage),
    handle: ({ repository, principal, params, query }) =>
      readAs(repository, principal, async ({ session }) =>
        listHistory(session, (await requireObject(session, params.id)).id, query),
      ),
  }),
  route({
    method: "GET",
    path: "/api/conflicts",
    summary: "Lists the conflicts that nobody has reviewed, each with both values, authors and times.",
    query: z.object(numberPage),
    handle: ({ repository, principal, query }) =>
      readAs(repository, principal, ({ session, model }) => listConflicts(session, model, query)),
  }),
  route({
    method: "POST",
    path: "/api/conflicts/:id/review",
    summary: "Takes a conflict off the list. Both values stay in the history.",
    params: z.object({ id: numberId }),
    handle: ({ repository, principal, params }) =>
      repository.write(({ tx, model }) => {
        requireContentAccess(model, principal);
        return markReviewed(tx, params.id, principal.name);
      }),
  }),
];
