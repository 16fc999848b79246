import { isUtf8 } from "node:buffer";
import compress from "@fastify/compress";
import cookie from "@fastify/cookie";
import Fastify, { type FastifyBaseLogger, type FastifyInstance, type FastifyRequest } from "fastify";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { MAX_PAYLOAD_BYTES } from "../hub/payload/parse.ts";
import { authenticate, refuseOtherSites } from "./authenticate.ts";
import { sendProblem } from "./problems.ts";
import type { Services } from "./route.ts";
import { ROUTES } from "./routes/index.ts";
import { serveWebApp } from "./web-app.ts";

export async function buildApp(services: Services, log: FastifyBaseLogger): Promise<FastifyInstance> {
  const app = Fastify({
    loggerInstance: log,
    bodyLimit: MAX_PAYLOAD_BYTES,
    frameworkErrors: sendProblem,
  });
  await app.register(cookie);
  await app.register(compress, { encodings: ["gzip"], globalDecompression: false });
  app.setErrorHandler(sendProblem);
  app.addHook("onRequest", async (_, reply) => {
    reply.header("x-content-type-options", "nosniff").header("referrer-policy", "same-origin");
  });

  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, async ({ routeOptions }: FastifyRequest, body: Buffer) => {
    if (ROUTES.some(({ isBinary, path }) => isBinary && path === routeOptions.url)) return body;
    if (!isUtf8(body)) throw new Problem("invalid_request", "The body is not valid UTF-8.");
    return new TextDecoder().decode(body);
  });

  const principals = new WeakMap<FastifyRequest, Principal>();
  for (const route of ROUTES) {
    app.route({
      method: route.method,
      url: route.path,
      // A range counts the file's own bytes.
      ...(route.path.includes("/files/") && { compress: false }),
      // Before the body is read, so that a stranger cannot make the server read one.
      async onRequest(request, reply) {
        reply.header("cache-control", "no-store");
        refuseOtherSites(request);
        if (!route.open) principals.set(request, await authenticate(services.database, request));
      },
      async handler(request, reply) {
        const result = await route.serve(request, reply, services, principals.get(request));
        return result === undefined ? reply.status(204).send() : reply.send(result);
      },
    });
  }

  await serveWebApp(app);
  return app;
}
