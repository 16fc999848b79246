import { z } from "zod";
import type { Json } from "../../base/json.ts";
import { archiveMessages } from "../../hub/archive/archive.ts";
import { duration } from "../../hub/config/duration.ts";
import { logMessage } from "../../hub/log.ts";
import { decide, listWorkItems } from "../../hub/workflow/approval.ts";
import { reportStatus } from "../../hub/workflow/wait.ts";
import { fromBapiret2 } from "../../sap/bapiret.ts";
import { adminRoute, numberId, numberPage, type Route, route } from "../route.ts";
import { filterShape } from "./message-filter.ts";
import { commentBody, idempotencyKeyOf } from "./messages.ts";

export const workflowRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/hub/work-items",
    summary: "Lists the caller's open work items.",
    query: z.object(numberPage),
    handle: ({ hub, principal, query }) => listWorkItems(hub, principal, query),
  }),
  ...(["approve", "reject"] as const).map((verb) =>
    route({
      method: "POST",
      path: `/api/hub/work-items/:id/${verb}`,
      summary: `Decides a work item: ${verb}.`,
      params: z.object({ id: numberId }),
      body: commentBody,
      handle: ({ hub, principal, params, body }) => decide(hub, principal, params.id, verb === "approve", body.comment),
    }),
  ),
  route({
    method: "POST",
    path: "/api/hub/interfaces/:name/statuses",
    summary: "Reports the status that a wait step of this interface waits for, or will. Takes an Idempotency-Key.",
    params: z.object({ name: z.string() }),
    body: z.object({
      key: z.string(),
      status: z.enum(["success", "error"]),
      text: z.string().optional(),
      reference: z.string().optional(),
      messages: z.array(z.unknown()).default([]).describe("BAPIRET2 rows."),
    }),
    handle({ hub, principal, params, request, body: { key, status, text, reference, messages } }) {
      const ok = status === "success";
      const said = text ? [logMessage(ok ? "S" : "E", { class: "STATUS", text })] : [];
      return reportStatus(
        hub,
        principal,
        params.name,
        key,
        {
          ok,
          reference,
          messages: [...said, ...fromBapiret2(messages as Json)],
        },
        idempotencyKeyOf(request),
      );
    },
  }),
  adminRoute({
    method: "POST",
    path: "/api/hub/archive",
    summary: "Moves complete messages and workflows to files in the archive folder.",
    body: z.strictObject({
      olderThan: duration,
      filter: z.strictObject(filterShape).prefault({}),
      dryRun: z.boolean().optional(),
    }),
    handle: ({ hub, principal, body: { olderThan, filter, dryRun } }) =>
      archiveMessages(hub, principal, { before: Date.now() - olderThan, filter, dryRun }),
  }),
];
