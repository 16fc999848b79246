import { z } from "zod";
import { MAX_PULL_LIMIT, MAX_PUSH_MUTATIONS } from "../../device/protocol.ts";
import { toUtc } from "../../model/calendar.ts";
import { pull } from "../../sync/pull.ts";
import { push } from "../../sync/push.ts";
import { type Route, route, textId } from "../route.ts";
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
    handle: ({ repository, principal, query }) => pull(repository, principal, query),
  }),
  route({
    method: "POST",
    path: "/api/sync/push",
    summary: "Applies a device's numbered mutations, each once.",
    body: z.object({ device: textId, mutations: z.array(numberedMutation).max(MAX_PUSH_MUTATIONS) }),
    handle: ({ repository, config, principal, body }) => push(repository, principal, body, config.hooks),
  }),
];
