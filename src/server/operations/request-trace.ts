import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { FastifyRequest } from "fastify";
import { parseTraceparent, traceIdOf, traceparentFrom } from "../../base/traceparent.ts";

/** Becomes the request's `id`, which each of its log lines has. */
export function traceIdFor({ headers }: IncomingMessage): string {
  return traceIdOf(parseTraceparent(headers.traceparent) ?? traceparentFrom(randomUUID()));
}

/** What the messages that a request causes are to pass on. */
export function requestTrace({ headers, id }: FastifyRequest): string {
  return parseTraceparent(headers.traceparent) ?? traceparentFrom(id);
}
