import type { WebSocket } from "@fastify/websocket";
import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { audit } from "../auth/audit.ts";
import type { Passwords } from "../auth/passwords.ts";
import { Problem } from "../base/problem.ts";
import { explainIssues } from "../base/schema-issues.ts";
import type { LiveValues } from "../exchange/live/live-values.ts";
import type { Worker } from "../hub/engine/worker.ts";
import { parsePayload } from "../hub/payload/parse.ts";
import { actorOf, type Caller } from "./authenticate.ts";
import type { Channels } from "./channels/channels.ts";
import type { EventStreams } from "./event-streams.ts";
import type { Metrics } from "./operations/metrics.ts";
import type { Readiness } from "./operations/readiness.ts";
import type { Project } from "./project.ts";

export interface Services extends Project {
  worker: Worker;
  streams: EventStreams;
  live: LiveValues;
  passwords: Passwords;
  channels: Channels;
  readiness: Readiness;
  metrics: Metrics;
}

interface RouteOptions {
  /** Its body stays bytes. */
  isBinary?: true;
  /** In bytes. Default: 5 MiB, and far less on an open route. */
  bodyLimit?: number;
  /** It also takes basic authentication, and asks for that in a 401. */
  acceptsBasic?: true;
  /** Another site's page may post to it, so the handler must not act on the cookie alone. */
  fromOtherSites?: true;
  /** A load balancer calls it all the time, so it is neither limited nor logged. */
  isProbe?: true;
  /** Takes over when a signed-in caller opens it as a WebSocket. */
  connect?(socket: WebSocket, call: Services & Caller & { request: FastifyRequest }): void;
}

/** One entry of the route table, from which both Fastify's routes and the OpenAPI document are made. */
export interface Route extends RouteOptions {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  path: string;
  summary: string;
  /** An open route needs no sign-in. */
  open: boolean;
  isForAdmins?: true;
  schemas: { params?: z.ZodType | undefined; query?: z.ZodType | undefined; body?: z.ZodType | undefined };
  serve(request: FastifyRequest, reply: FastifyReply, services: Services, caller: Caller | undefined): Promise<unknown>;
}

interface Call<Params, Query, Body> extends Services {
  params: Params;
  query: Query;
  body: Body;
  request: FastifyRequest;
  reply: FastifyReply;
}

interface Declaration<Params, Query, Body, Extra> extends RouteOptions {
  method: Route["method"];
  path: string;
  summary: string;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  handle(call: Call<Params, Query, Body> & Extra): Promise<unknown>;
}

/** A route for signed-in callers. Its handler still has to ask what this principal may do. */
export function route<Params, Query, Body>(declaration: Declaration<Params, Query, Body, Caller>): Route {
  return build(declaration, false, (caller) => {
    if (!caller) throw new Error(`${declaration.path} was reached without a caller.`);
    return caller;
  });
}

/** Others are refused before the body is read. What it changes goes to the audit log, unless its handler sees to that. */
export function adminRoute<Params, Query, Body>({
  auditsItself,
  ...declaration
}: Declaration<Params, Query, Body, Caller> & { auditsItself?: true }): Route {
  const { method, summary } = declaration;
  const built = route<Params, Query, Body>({
    ...declaration,
    summary: `${summary} For administrators.`,
    async handle(call) {
      const result = await declaration.handle(call);
      if (method === "GET" || auditsItself) return result;
      const subject = `${method} ${call.request.url.split("?")[0]}`;
      await call.database.write((tx) => audit(tx, actorOf(call), "administration", subject, summary));
      return result;
    },
  });
  return { ...built, isForAdmins: true };
}

export function openRoute<Params, Query, Body>(declaration: Declaration<Params, Query, Body, unknown>): Route {
  return build(declaration, true, () => ({}));
}

function build<Params, Query, Body, Extra>(
  { handle, params, query, body, ...entry }: Declaration<Params, Query, Body, Extra>,
  open: boolean,
  extra: (caller: Caller | undefined) => Extra,
): Route {
  const schemas = { params, query, body };
  return {
    ...entry,
    open,
    schemas,
    async serve(request, reply, services, caller) {
      const params = schemas.params?.safeParse(request.params);
      if (params?.error) throw new Problem("not_found", `There is nothing at ${request.url.split("?")[0]}.`);
      const query = schemas.query && checkInput(schemas.query, request.query, "query");
      const body =
        schemas.body &&
        checkInput(schemas.body, bodyText(request) ? parsePayload(bodyText(request)).value : {}, "body");
      const parsed = { params: params?.data as Params, query: query as Query, body: body as Body };
      return handle({ ...services, ...parsed, request, reply, ...extra(caller) });
    },
  };
}

/** Bodies arrive as text, so that a payload can be stored exactly as it was sent. */
export function bodyText(request: FastifyRequest): string {
  return typeof request.body === "string" ? request.body : "";
}

export function checkInput<T>(schema: z.ZodType<T>, input: unknown, part: string): T {
  const result = schema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  const faults = explainIssues(schema, result.error.issues.slice(0, 10)).map(({ path, message }) =>
    path.length > 1 ? `At ${path.map(String).join(".")}: ${message}` : message,
  );
  throw new Problem("invalid_request", `The request's ${part} is not valid. ${faults.join(" ")}`);
}

const limit = z.coerce
  .number()
  .int()
  .min(1)
  .default(100)
  .transform((asked) => Math.min(asked, 5000));

export const textId = z.string().regex(/^[\w-]{1,64}$/, "An id has 1 to 64 letters, digits, - or _.");
export const numberId = z.coerce.number().int().min(1);

/** For a list that is ordered by a text id, and by a number. */
export const textPage = { limit, cursor: textId.optional() };
export const numberPage = {
  limit,
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, 'Pass the "next" of the previous page.')
    .optional(),
};
