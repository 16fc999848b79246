import { z } from "zod";
import { MAX_FRAME_BYTES } from "../../api/channels.ts";
import { parsePayload } from "../../hub/payload/parse.ts";
import { authenticate } from "../authenticate.ts";
import { listChannels } from "../channels/rights.ts";
import { bodyText, type Route, route } from "../route.ts";

export const channelRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/channels",
    summary: "Lists the channels that the caller may use. As a WebSocket, it subscribes and publishes.",
    handle: async (call) => ({ items: await listChannels(call, call.principal), next: null }),
    connect: (socket, call) =>
      call.channels.connect(socket, call.principal, async () => (await authenticate(call, call.request)).principal),
  }),
  route({
    method: "POST",
    path: "/api/channels/:name",
    summary: "Publishes the body, which is any JSON, on a channel of the project's own.",
    params: z.object({ name: z.string() }),
    bodyLimit: MAX_FRAME_BYTES,
    handle: ({ channels, principal, params, request }) =>
      channels.publish(principal, params.name, parsePayload(bodyText(request)).value),
  }),
];
