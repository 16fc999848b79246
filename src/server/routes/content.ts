import { z } from "zod";
import { Access } from "../../content/access.ts";
import { toPlantObject } from "../../content/objects.ts";
import { listConflicts, markReviewed } from "../../repository/conflicts.ts";
import { listShownObjects } from "../../repository/finding.ts";
import { Reader } from "../../repository/reader.ts";
import { findShownByCode } from "../../repository/scanning.ts";
import { countChildren, listLevel, listShownHistory } from "../../repository/shown-content.ts";
import { checkOut, release } from "../../sync/check-out.ts";
import { adminRoute, numberId, numberPage, type Route, route, textPage } from "../route.ts";
import { hooksFor } from "../sso/hooks.ts";
import { choice, idList, objectParams, readAs } from "./as-user.ts";

const view = z.string().optional().describe("Default: the first.");

function levelRoute(name: string, direction: "up" | "down"): Route {
  return route({
    method: "GET",
    path: `/api/objects/:id/${name}`,
    summary: `Lists an object's ${name} in a view, each with the number of its children and documents.`,
    params: objectParams,
    query: z.object({ view, ...numberPage, ...choice }),
    handle: (call) =>
      readAs(call, (reader) => listLevel(reader, call.params.id, direction, call.query.view, call.query)),
  });
}

export const contentRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/objects",
    summary: "Lists objects, or those of one class and its subclasses.",
    query: z.object({
      class: z.string().optional(),
      where: z.string().optional().describe("An expression that each meets."),
      ...textPage,
      ...choice,
    }),
    handle: (call) => readAs(call, (reader) => listShownObjects(reader, call.query)),
  }),
  route({
    method: "GET",
    path: "/api/objects/:id",
    summary: "Gives one object.",
    params: objectParams,
    query: z.object(choice),
    handle: (call) => readAs(call, async (reader) => toPlantObject(await reader.require(call.params.id))),
  }),
  adminRoute({
    method: "DELETE",
    path: "/api/objects/:id",
    summary: "Deletes an object with its tasks, documents and relations.",
    params: objectParams,
    async handle({ repository, principal, params }) {
      await repository.write((writer) =>
        writer.delete(params.id, { source: "api", sourceName: "deletion", user: principal.name }),
      );
    },
  }),
  route({
    method: "GET",
    path: "/api/objects/:id/history",
    summary: "Lists an object's edits, newest first: the values, who wrote them, when and from where.",
    params: objectParams,
    query: z.object({ ...numberPage, ...choice }),
    handle: (call) => readAs(call, (reader) => listShownHistory(reader, call.params.id, call.query)),
  }),
  levelRoute("children", "down"),
  levelRoute("parents", "up"),
  route({
    method: "GET",
    path: "/api/counts",
    summary: "Gives the number of children and documents of several objects, by id.",
    query: z.object({ ids: idList, view, ...choice }),
    handle: (call) => readAs(call, (reader) => countChildren(reader, call.query.ids, call.query.view)),
  }),
  route({
    method: "GET",
    path: "/api/scan",
    summary: "Lists the objects that a scanned code stands for.",
    query: z.object({ code: z.string().max(2000), ...choice }),
    handle: (call) =>
      readAs(call, async (reader) => ({
        items: (await findShownByCode(reader, call.query.code)).map(toPlantObject),
        next: null,
      })),
  }),
  route({
    method: "GET",
    path: "/api/objects/:id/live",
    summary: "Reads an object's live values from their sources.",
    params: objectParams,
    query: z.object(choice),
    async handle(call) {
      const { model, object } = await readAs(call, async (reader) => ({
        model: reader.access.model,
        object: await reader.require(call.params.id),
      }));
      return call.live.read(model, object);
    },
  }),
  route({
    method: "POST",
    path: "/api/objects/:id/checkout",
    summary: "Checks an exclusive object out to the caller.",
    params: objectParams,
    query: z.object(choice),
    handle: async (call) =>
      checkOut(call.repository, await hooksFor(call), call.principal, { ...call.query, object: call.params.id }),
  }),
  route({
    method: "DELETE",
    path: "/api/objects/:id/checkout",
    summary: "Releases an object: the caller's own, or for an administrator anyone's.",
    params: objectParams,
    query: z.object(choice),
    handle: async (call) =>
      release(call.repository, await hooksFor(call), call.principal, { ...call.query, object: call.params.id }),
  }),
  route({
    method: "GET",
    path: "/api/conflicts",
    summary: "Lists the conflicts that nobody has reviewed, each with both values, authors and times.",
    query: z.object({
      user: z.string().optional().describe("Only those in which this user wrote a value."),
      ...numberPage,
      ...choice,
    }),
    handle: (call) => readAs(call, (reader) => listConflicts(reader, call.query)),
  }),
  route({
    method: "POST",
    path: "/api/conflicts/:id/review",
    summary: "Takes a conflict off the list. Both values stay in the history.",
    params: z.object({ id: numberId }),
    query: z.object(choice),
    handle: ({ repository, principal, params, query }) =>
      repository.write(({ tx, model }) =>
        markReviewed(tx, new Reader(tx, new Access(model, principal, query)), params.id),
      ),
  }),
];
