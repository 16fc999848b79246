import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { explainIssues } from "../base/schema-issues.ts";
import type { LiveValues } from "../exchange/live/live-values.ts";
import type { Worker } from "../hub/engine/worker.ts";
import { parsePayload } from "../hub/payload/parse.ts";
import type { EventStreams } from "./event-streams.ts";
import type { Project } from "./project.ts";

export interface Services extends Project {
  worker: Worker;
  streams: EventStreams;
  live: LiveValues;
}

/** One entry of the route table, from which both Fastify's routes and the OpenAPI document are made. */
export interface Route {
  method: "GET" | "POST" | "PUT" | "DELETE";
  path: string;
  summary: string;
  /** An open route needs no sign-in. */
  open: boolean;
  /** Its body stays bytes. */
  isBinary: boolean;
  schemas: { params?: z.ZodType | undefined; query?: z.ZodType | undefined; body?: z.ZodType | undefined };
  serve(
    request: FastifyRequest,
    reply: FastifyReply,
    services: Services,
    principal: Principal | undefined,
  ): Promise<unknown>;
}

interface Call<Params, Query, Body> extends Services {
  params: Params;
  query: Query;
  body: Body;
  request: FastifyRequest;
  reply: FastifyReply;
}

interface Declaration<Params, Query, Body, Extra> {
  method: Route["method"];
  path: string;
  summary: string;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  isBinary?: true;
  handle(call: Call<Params, Query, Body> & Extra): Promise<unknown>;
}

/** A route for signed-in callers. Its handler still has to ask what this principal may do. */
export function route<Params, Query, Body>(
  declaration: Declaration<Params, Query, Body, { principal: Principal }>,
): Route {
  return build(declaration, false, (principal) => {
    if (!principal) throw new Error(`${declaration.path} was reached without a principal.`);
    return { principal };
  });
}

export function openRoute<Params, Query, Body>(declaration: Declaration<Params, Query, Body, unknown>): Route {
  return build(declaration, true, () => ({}));
}

function build<Params, Query, Body, Extra>(
  { method, path, summary, isBinary, handle, ...schemas }: Declaration<Params, Query, Body, Extra>,
  open: boolean,
  extra: (principal: Principal | undefined) => Extra,
): Route {
  return {
    method,
    path,
    summary,
    open,
    isBinary: isBinary ?? false,
    schemas,
    async serve(request, reply, services, principal) {
      const params = schemas.params?.safeParse(request.params);
      if (params?.error) throw new Problem("not_found", `There is nothing at ${request.url.split("?")[0]}.`);
      const query = schemas.query && check(schemas.query, request.query, "query");
      const body =
        schemas.body && check(schemas.body, bodyText(request) ? parsePayload(bodyText(request)).value : {}, "body");
      const parsed = { params: params?.data as Params, query: query as Query, body: body as Body };
      return handle({ ...services, ...parsed, request, reply, ...extra(principal) });
    },
  };
}

/** Bodies arrive as text, so that a payload can be stored exactly as it was sent. */
export function bodyText(request: FastifyRequest): string {
  return typeof request.body === "string" ? request.body : "";
}

function check<T>(schema: z.ZodType<T>, input: unknown, part: string): T {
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
