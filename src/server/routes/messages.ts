import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { fieldsInQuery } from "../../api/hub.ts";
import { Problem } from "../../base/problem.ts";
import { acknowledge, cancel, copy, restart } from "../../hub/actions.ts";
import { orFromArchive, toDetail } from "../../hub/archive/read-back.ts";
import { checkEdit, edit } from "../../hub/edit.ts";
import { accept } from "../../hub/intake.ts";
import { showMessage, showPayload } from "../../hub/monitor/detail.ts";
import { searchMessages } from "../../hub/monitor/search.ts";
import { type Payload, parsePayload, toPayload } from "../../hub/payload/parse.ts";
import { requestTrace } from "../operations/request-trace.ts";
import { bodyText, numberId, numberPage, type Route, route } from "../route.ts";
import { filterShape } from "./message-filter.ts";

const LONGEST_KEY = 255;

const messageParams = z.object({ id: numberId });

export const commentBody = z.object({ comment: z.string().max(1000).optional() });

const editBody = z
  .object({
    payload: z.unknown().optional(),
    text: z.string().optional().describe("The payload as JSON text instead, which keeps very long numbers exact."),
  })
  .refine(({ payload, text }) => (payload === undefined) !== (text === undefined), 'Send {"payload": …}.')
  .transform(({ payload, text }) => (text === undefined ? toPayload(payload) : parsePayload(text)));

export function idempotencyKeyOf({ headers }: FastifyRequest): string | undefined {
  const key = String(headers["idempotency-key"] ?? "");
  if (key.length > LONGEST_KEY)
    throw new Problem("invalid_request", `An Idempotency-Key has up to ${LONGEST_KEY} characters.`);
  return key || undefined;
}

/** CSV becomes a payload that is one text. Everything else must be JSON. */
function payloadOf(request: FastifyRequest): Payload {
  const text = bodyText(request);
  if (text === "") throw new Problem("invalid_request", "The request has no body. Send the payload as JSON.");
  return request.headers["content-type"]?.startsWith("text/csv") ? toPayload(text) : parsePayload(text);
}

export const messageRoutes: Route[] = [
  route({
    method: "POST",
    path: "/api/hub/interfaces/:name/messages",
    summary:
      "Stores the body as a message and answers {id, status}. A repeated Idempotency-Key gives the first message.",
    params: z.object({ name: z.string() }),
    query: z.object({ startAt: z.iso.datetime({ offset: true }).transform(Date.parse).optional() }),
    handle: ({ hub, worker, principal, params, query, request }) =>
      accept(hub, worker, principal, {
        interface: params.name,
        payload: payloadOf(request),
        idempotencyKey: idempotencyKeyOf(request),
        startAt: query.startAt,
        traceparent: requestTrace(request),
      }),
  }),
  route({
    method: "GET",
    path: "/api/hub/messages",
    summary: "Lists messages, newest first. Search an index field with field.NAME=VALUE.",
    query: z.looseObject({ ...filterShape, ...numberPage }),
    handle: ({ hub, principal, query }) =>
      searchMessages(hub, principal, { ...query, ids: undefined, fields: fieldsInQuery(query) }, query),
  }),
  route({
    method: "GET",
    path: "/api/hub/messages/:id",
    summary: "Gives a message with its payload, log and runs.",
    params: messageParams,
    handle: ({ hub, principal, params }) =>
      orFromArchive(hub, principal, params.id, showMessage(hub, principal, params.id), toDetail),
  }),
  route({
    method: "GET",
    path: "/api/hub/messages/:id/payload",
    summary: "Downloads the payload exactly as it arrived, or the mapped one.",
    params: messageParams,
    query: z.object({ mapped: z.stringbool().default(false) }),
    async handle({ hub, principal, params, query, reply }) {
      const stored = showPayload(hub, principal, params.id, query.mapped);
      const text = await orFromArchive(
        hub,
        principal,
        params.id,
        stored,
        (archived) => (query.mapped && archived.mappedText) || archived.payloadText,
      );
      reply.type("application/json").header("content-disposition", `attachment; filename="message-${params.id}.json"`);
      return text;
    },
  }),
  route({
    method: "POST",
    path: "/api/hub/messages/:id/restart",
    summary: "Runs a message in ERROR again, or releases one in READY or COPY.",
    params: messageParams,
    handle: ({ hub, principal, params }) => restart(hub, principal, params.id),
  }),
  route({
    method: "POST",
    path: "/api/hub/messages/:id/acknowledge",
    summary: "Closes a message in ERROR without running it, and frees its queues.",
    params: messageParams,
    body: commentBody,
    handle: ({ hub, principal, params, body }) => acknowledge(hub, principal, params.id, body.comment),
  }),
  route({
    method: "POST",
    path: "/api/hub/messages/:id/cancel",
    summary: "Closes a message that is held, delayed or waiting, without running it.",
    params: messageParams,
    body: commentBody,
    handle: ({ hub, principal, params, body }) => cancel(hub, principal, params.id, body.comment),
  }),
  route({
    method: "POST",
    path: "/api/hub/messages/:id/copy",
    summary: "Makes a copy that waits in COPY, and answers with the copy's id.",
    params: messageParams,
    handle: ({ hub, principal, params }) => copy(hub, principal, params.id),
  }),
  route({
    method: "POST",
    path: "/api/hub/messages/:id/edit",
    summary: "Replaces a message by one with another payload, and answers with the new id.",
    params: messageParams,
    body: editBody,
    handle: ({ hub, principal, params, body }) => edit(hub, principal, params.id, body),
  }),
  route({
    method: "POST",
    path: "/api/hub/messages/:id/check",
    summary: "Checks a payload as an edit would, and changes nothing.",
    params: messageParams,
    body: editBody,
    handle: ({ hub, principal, params, body }) => checkEdit(hub, principal, params.id, body),
  }),
];
