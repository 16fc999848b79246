import { z } from "zod";
import { noteDevice } from "../../auth/sessions.ts";
import { MAX_PULL_LIMIT, MAX_PUSH_MUTATIONS } from "../../device/protocol.ts";
import { toUtc } from "../../model/calendar.ts";
import { noteSync } from "../../sync/devices.ts";
import { pull } from "../../sync/pull.ts";
import { push } from "../../sync/push.ts";
import { requestTrace } from "../operations/request-trace.ts";
import { type Route, route, textId } from "../route.ts";
import { hooksFor } from "../sso/hooks.ts";
import { choice, idList } from "./as-user.ts";

/** Only the envelope is checked here. A fault inside one mutation refuses that one, not the push. */
const numberedMutation = z.object({
  id: textId,
  number: z.int().min(1),
  mutation: z.looseObject({ name: z.string(), object: z.string() }),
  // A device whose clock is far out must still get its work through.
  at: z.string().transform((text) => toUtc(text) ?? new Date().toISOString()),
  seen: z.int().min(0),
  epoch: z.string(),
  choice: z.object(choice).optional(),
  basis: z
    .object({
      release: z
        .int()
        .min(1)
        .max(2 ** 31 - 1),
      class: z.string().optional(),
      terms: z.string(),
    })
    .optional(),
});

export const syncRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/sync/pull",
    summary: "Gives a device the next page of changes after its cursor.",
    query: z.object({
      device: textId,
      cursor: z.string().optional(),
      limit: z.coerce.number().int().min(1).max(MAX_PULL_LIMIT).default(1000),
      ...choice,
      takesRemovals: z.stringbool().optional(),
      branches: idList.optional(),
      levels: idList.optional(),
      catchUp: textId.optional(),
      after: z.coerce.number().int().min(0).optional(),
    }),
    async handle({ database, repository, principal, session, query, request, metrics }) {
      const page = await pull(repository, principal, query);
      await noteDevice(database, session, query.device);
      // Not awaited, since an import may be holding the write lock.
      noteSync(database, query.device).catch((err: unknown) => request.log.warn({ err }, "A sync was not noted."));
      metrics.countPull(page);
      return page;
    },
  }),
  route({
    method: "POST",
    path: "/api/sync/push",
    summary: "Applies a device's numbered mutations, each once.",
    body: z.object({ device: textId, mutations: z.array(numberedMutation).max(MAX_PUSH_MUTATIONS) }),
    async handle(call) {
      const { repository, principal, body, request, metrics } = call;
      const reply = await push(repository, principal, body, await hooksFor(call), requestTrace(request));
      metrics.countPush(reply);
      return reply;
    },
  }),
];
