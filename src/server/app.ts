import { isUtf8 } from "node:buffer";
import compress from "@fastify/compress";
import cookie from "@fastify/cookie";
import websocket from "@fastify/websocket";
import Fastify, {
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyRequest,
  LogController,
  type RouteOptions,
} from "fastify";
import { CLOSED, MAX_FRAME_BYTES } from "../api/channels.ts";
import { Problem } from "../base/problem.ts";
import { MAX_PAYLOAD_BYTES } from "../hub/payload/parse.ts";
import { Gate } from "./gate.ts";
import { addSecurityHeaders } from "./headers.ts";
import { upgradingOnly } from "./http-upgrade.ts";
import { traceIdFor } from "./operations/request-trace.ts";
import { sendProblem } from "./problems.ts";
import type { Route, Services } from "./route.ts";
import { ROUTES } from "./routes/index.ts";
import { readTls } from "./tls.ts";
import { serveWebApp } from "./web-app.ts";

/** What a stranger can make the server read. */
const OPEN_BODY_BYTES = 256 * 1024;
/** For a request to arrive whole. It does not bound the answer, so streams stay open. */
const REQUEST_TIMEOUT_MS = 10 * 60_000;

declare module "fastify" {
  interface FastifyContextConfig {
    /** Absent for the web app's own files. */
    route?: Route;
  }
}

export async function buildApp(services: Services, log: FastifyBaseLogger): Promise<FastifyInstance> {
  const tls = await readTls(services);
  const http = { IncomingMessage: upgradingOnly(ROUTES.filter(({ connect }) => connect).map(({ path }) => path)) };
  const app: FastifyInstance = Fastify({
    http,
    ...(tls && ({ https: { ...http, ...tls } } as object)),
    loggerInstance: log.child({}, { serializers: { req: describeRequest } }),
    genReqId: traceIdFor,
    logController: new LogController({ requestIdLogLabel: "traceId", disableRequestLogging: true }),
    // A request that is already on its way when the server stops is still served.
    return503OnClosing: false,
    trustProxy: services.config.trustedProxies ?? false,
    bodyLimit: OPEN_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    frameworkErrors: sendProblem,
  });
  app.addHook("onRoute", refuseUnlisted);
  await app.register(cookie);
  await app.register(compress, { encodings: ["gzip"], globalDecompression: false });
  await app.register(websocket, {
    options: { maxPayload: MAX_FRAME_BYTES },
    errorHandler(error, socket, request) {
      request.log.warn({ err: error }, "A socket failed.");
      socket.close(CLOSED.failed);
    },
  });
  app.setErrorHandler(sendProblem);
  app.addHook("onRequest", addSecurityHeaders);
  observe(app, services);

  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, async ({ routeOptions }: FastifyRequest, body: Buffer) => {
    if (routeOptions.config.route?.isBinary) return body;
    if (!isUtf8(body)) throw new Problem("invalid_request", "The body is not valid UTF-8.");
    return new TextDecoder().decode(body);
  });

  const gate = await Gate.on(app, services);
  for (const route of ROUTES) app.route(toFastifyRoute(route, gate, services));
  await serveWebApp(app);
  return app;
}

function observe(app: FastifyInstance, { metrics, readiness }: Services): void {
  app.addHook("onRequest", async ({ id }, reply) => {
    reply.header("trace-id", id);
    // Moves the callers that keep their connection to another server.
    if (readiness.isStopping) reply.header("connection", "close");
  });
  app.addHook("onResponse", async (request, reply) => {
    if (request.routeOptions.config?.route?.isProbe) return;
    metrics.countRequest(request, reply);
    request.log.info({ req: request, status: reply.statusCode, ms: Math.round(reply.elapsedTime) }, "Answered.");
  });
}

function toFastifyRoute(route: Route, gate: Gate, services: Services): RouteOptions {
  const { connect } = route;
  return {
    method: route.method,
    url: route.path,
    config: { route },
    bodyLimit: route.bodyLimit ?? (route.open ? OPEN_BODY_BYTES : MAX_PAYLOAD_BYTES),
    // A range counts the file's own bytes.
    ...(route.path.includes("/files/") && { compress: false }),
    async onRequest(request, reply) {
      reply.header("cache-control", "no-store");
      await gate.admit(route, request);
    },
    async handler(request, reply) {
      const result = await route.serve(request, reply, services, gate.callerOf(request));
      return result === undefined ? reply.status(204).send() : reply.send(result);
    },
    ...(connect && {
      wsHandler(socket, request) {
        const caller = gate.callerOf(request);
        if (!caller) throw new Error(`${route.path} was reached without a caller.`);
        connect(socket, { ...services, ...caller, request });
      },
    }),
  };
}

/** A route outside the table would pass neither the gate nor the test that walks the table. */
function refuseUnlisted({ method, url, config }: RouteOptions): void {
  const isWebApp = url === "/*" && [method].flat().every((each) => each === "GET" || each === "HEAD");
  if (!isWebApp && !(config?.route && ROUTES.includes(config.route)))
    throw new Error(`${method} ${url} must be declared in the route table.`);
}

/** Without the query, which may hold a sign-on code or a search for someone's name. */
function describeRequest({ method, url, ip }: FastifyRequest): object {
  return { method, url: url.split("?")[0], remoteAddress: ip };
}
