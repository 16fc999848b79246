import { STATUS_CODES } from "node:http";
import type { FastifyReply, FastifyRequest } from "fastify";
import { isRecord } from "../base/collections.ts";
import { messageOf, Problem, Throttled } from "../base/problem.ts";
import { hubMessage } from "../hub/log.ts";
import { toBapiret2 } from "../sap/bapiret.ts";

/** Answers with an RFC 9457 problem. A defect's details go to the log, not to the caller. */
export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { status, code, message } = toProblem(error, request);
  if (status >= 500 && !request.routeOptions.config?.route?.isProbe)
    request.log.error({ err: error, url: request.url.split("?")[0] }, "A request failed.");
  if (status === 401 && request.routeOptions.config?.route?.acceptsBasic)
    reply.header("www-authenticate", 'Basic realm="Walkdown", charset="UTF-8"');
  else if (code === "unauthenticated") reply.header("www-authenticate", "Bearer");
  if (error instanceof Throttled) reply.header("retry-after", error.seconds);
  // Callers of /ubc read BAPIRET2 rows, so the problem has those too.
  const messages = request.url.startsWith("/ubc/") ? toBapiret2(hubMessage("E", "refused", message)) : undefined;
  return reply.status(status).type("application/problem+json").send({
    type: "about:blank",
    title: STATUS_CODES[status],
    status,
    code,
    detail: message,
    traceId: request.id,
    messages,
  });
}

function toProblem(error: unknown, request: FastifyRequest): Problem {
  if (error instanceof Problem) return error;
  const status = isRecord(error) && typeof error.statusCode === "number" ? error.statusCode : 500;
  if (status === 413)
    return new Problem("too_large", `The body is over the limit of ${request.routeOptions.bodyLimit} bytes.`);
  if (status === 415) return new Problem("unsupported_media_type", "Send the body as application/json.");
  if (status < 500) return new Problem("invalid_request", messageOf(error));
  return new Problem(
    "internal",
    `The server could not complete the request. Its log has the cause, under ${request.id}.`,
  );
}
