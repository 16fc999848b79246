import { z } from "zod";
import { PUSH_KINDS } from "../../api/field.ts";
import { labelFromName } from "../../base/words.ts";
import { applicationOf, contextsOf } from "../../content/access.ts";
import { parsePosition } from "../../model/formats/geo.ts";
import { listPushes, pushesFor, sendPush } from "../../sync/pushes.ts";
import { authenticate } from "../authenticate.ts";
import { adminRoute, numberPage, type Route, route, textId } from "../route.ts";
import { choice, readAs } from "./as-user.ts";

const names = z.array(z.string()).min(1).optional();

const newPush = z.strictObject({
  kind: z.enum(PUSH_KINDS),
  message: z.string().max(500).optional(),
  object: textId.optional(),
  minutes: z.int().min(1).max(525_600).optional(),
  criteria: z
    .strictObject({
      users: names,
      groups: names,
      devices: names,
      ...choice,
      near: z
        .strictObject({
          latitude: z.number().min(-90).max(90),
          longitude: z.number().min(-180).max(180),
          metres: z.number().positive(),
        })
        .optional(),
    })
    .optional(),
});

export const pushRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/contexts",
    summary: "Lists the contexts that the caller may work in. The first is the default.",
    handle: ({ repository, principal }) =>
      repository.read(async ({ model }) => ({
        items: contextsOf(model, principal).map((each) => ({
          name: each.name,
          label: each.label ?? labelFromName(each.name),
          application: applicationOf(model, each),
        })),
        next: null,
      })),
  }),
  route({
    method: "GET",
    path: "/api/sync/events",
    summary:
      'Server-sent events that say when to ask: "content", "push", and "ready" and "heartbeat" as signs of life.',
    query: z.object(choice),
    async handle(call) {
      const { streams, request, reply } = call;
      await readAs(call, async () => {});
      // Without the second header, nginx holds events back.
      reply.type("text/event-stream").header("x-accel-buffering", "no");
      return streams.open(call.principal, async () => (await authenticate(call, request)).principal);
    },
  }),
  route({
    method: "GET",
    path: "/api/sync/pushes",
    summary: "Gives a device the pushes after its status id, and again those that it reports as failed.",
    query: z.object({
      device: textId,
      status: z.coerce.number().int().min(0).default(0),
      failed: z
        .string()
        .regex(/^(\d{1,15},?)*$/)
        .default("")
        .transform((text) => text.split(",").filter(Boolean).map(Number)),
      position: z.string().transform(parsePosition).optional().describe("latitude,longitude"),
      ...choice,
    }),
    handle: ({ repository, principal, query }) => pushesFor(repository, principal, query),
  }),
  adminRoute({
    method: "POST",
    path: "/api/pushes",
    summary: "Sends a push to the devices that meet its criteria.",
    body: newPush,
    handle: ({ repository, principal, body }) => sendPush(repository, principal.name, body),
  }),
  adminRoute({
    method: "GET",
    path: "/api/pushes",
    summary: "Lists the pushes, newest first.",
    query: z.object(numberPage),
    handle: ({ database, query }) => listPushes(database, query),
  }),
];
