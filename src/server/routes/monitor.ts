import { z } from "zod";
import { BULK_ACTIONS } from "../../api/hub.ts";
import { showTrace, traceStart } from "../../exchange/trace.ts";
import { applyBulk, MAX_BULK, previewBulk } from "../../hub/bulk.ts";
import { duration } from "../../hub/config/duration.ts";
import { listInterfaces, showOverview } from "../../hub/monitor/overview.ts";
import { listQueues, skipGap } from "../../hub/monitor/queue-monitor.ts";
import { numberId, type Route, route, textId, textPage } from "../route.ts";
import { filterShape } from "./message-filter.ts";

/** Strict, because a misspelt condition that was ignored would widen the action. */
const bulkRequest = z.strictObject({
  action: z.enum(BULK_ACTIONS),
  filter: z.strictObject({
    ...filterShape,
    ids: z.array(z.int()).max(MAX_BULK).optional(),
    fields: z.record(z.string(), z.string()).optional(),
  }),
  limit: z.int().min(1).max(MAX_BULK).default(MAX_BULK),
  pace: duration.optional().describe('The time between two restarts, as "2s".'),
  comment: z.string().max(1000).optional(),
});

export const monitorRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/hub/interfaces",
    summary: "Lists the interfaces that the caller may display, with their index fields.",
    handle: async ({ hub, principal }) => ({ items: await listInterfaces(hub, principal), next: null }),
  }),
  route({
    method: "GET",
    path: "/api/hub/overview",
    summary: "Gives each interface's traffic and open messages, and the failures by cause.",
    query: z.object({ hours: z.coerce.number().int().min(1).max(744).default(24) }),
    handle: ({ hub, principal, query }) => showOverview(hub, principal, query.hours),
  }),
  route({
    method: "GET",
    path: "/api/hub/queues",
    summary: "Lists the queues that hold messages, and what each message waits for.",
    query: z.object({
      key: z.string().optional(),
      blocked: z.stringbool().optional(),
      ...textPage,
      cursor: z.string().optional(),
    }),
    handle: ({ hub, principal, query }) => listQueues(hub, principal, query, query),
  }),
  route({
    method: "POST",
    path: "/api/hub/queues/skip",
    summary: "Stops a sequenced queue from waiting for a missing index.",
    body: z.object({ key: z.string(), index: z.int() }),
    handle: ({ hub, principal, body }) => skipGap(hub, principal, body.key, body.index),
  }),
  route({
    method: "POST",
    path: "/api/hub/bulk/preview",
    summary: "Says which messages a bulk action would touch, and which it would leave.",
    body: bulkRequest,
    handle: ({ hub, principal, body }) => previewBulk(hub, principal, body),
  }),
  route({
    method: "POST",
    path: "/api/hub/bulk",
    summary: "Restarts, acknowledges or copies the messages that match, oldest first.",
    body: bulkRequest,
    handle: ({ hub, principal, body }) => applyBulk(hub, principal, body),
  }),
  route({
    method: "GET",
    path: "/api/hub/trace",
    summary: "Follows work from its entries in the field to the ERP's document number, from either end.",
    query: z.object({ message: numberId.optional(), object: textId.optional(), reference: z.string().optional() }),
    handle: ({ hub, repository, principal, query }) => showTrace(hub, repository, principal, traceStart(query)),
  }),
];
