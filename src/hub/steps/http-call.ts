import type { Json } from "../../base/json.ts";
import { codeOf, messageOf, Problem } from "../../base/problem.ts";
import { fromBapiret2 } from "../../sap/bapiret.ts";
import { checkHeaders } from "../../sap/http/connections.ts";
import { MAYBE_PROCESSED } from "../../sap/http/reply.ts";
import type { SapHttp } from "../../sap/http/transport.ts";
import type { LogInput } from "../log.ts";
import { traceparentOf } from "../messages.ts";
import { MAX_PAYLOAD_BYTES } from "../payload/parse.ts";
import type { PayloadPath } from "../payload/path.ts";
import { logFailure } from "../sap/failures.ts";
import { type RemoteScope, UnknownOutcome } from "./step.ts";

const QUOTED_REPLY_LENGTH = 500;

/** With these the request never left, so it is certain that nothing happened. */
const NOT_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT|.*CERT.*|ERR_SSL_.*|UNABLE_TO_VERIFY.*)$/;

export interface HttpCall {
  url: URL;
  method: string;
  headers: Headers;
  body: string;
  /** Where the reply holds the receiver's document number. */
  reference?: PayloadPath | undefined;
  /** Where the reply holds BAPIRET2 rows. They join the log, and an error among them fails the step. */
  messages?: PayloadPath | undefined;
  keepsReply?: boolean;
  /** Sends in place of fetch, with its own logon. */
  transport?: SapHttp | undefined;
}

/** Sends one request under the step's key and logs its result as HTTP/status, or HTTP/000 without an answer. */
export async function callHttp(scope: RemoteScope, call: HttpCall): Promise<Json | undefined> {
  const { url, method, headers, body } = call;
  if (!headers.has("content-type")) headers.set("content-type", "application/json");
  headers.set("idempotency-key", scope.key);
  if (!headers.has("traceparent")) headers.set("traceparent", traceparentOf(scope.row));
  // The query may hold a secret.
  const target = `${method} ${url.origin}${url.pathname}`;

  let response: Response;
  try {
    // A redirect could lead to a host that nobody configured.
    response = call.transport
      ? await sendThrough(call.transport, call, scope.signal)
      : await fetch(url, { method, headers, body, redirect: "manual", signal: scope.signal });
  } catch (error) {
    if (error instanceof Problem) return logFailure(scope, error);
    const cause = error instanceof Error && error.cause ? error.cause : error;
    const reason = codeOf(cause) ?? messageOf(cause);
    const isCertain = NOT_SENT.test(reason) || reason === "bad port";
    const text = `${isCertain ? "No connection" : "No answer"}: ${reason} (${target})`;
    scope.log.error({ class: "HTTP", number: 0, variables: [reason], text });
    if (isCertain) return undefined;
    throw new UnknownOutcome();
  }

  const { text, flaw } = await readReply(response);
  const reply = parseReply(text);
  for (const message of fromBapiret2(call.messages?.read(reply))) scope.log.add(message.type, message);
  // The cause comes first, where a list that shows one line still has it.
  const entry = (detail: string): LogInput => ({
    class: "HTTP",
    number: response.status,
    text: `The target answered ${response.status}${detail} (${target})`,
  });
  if (!response.ok) {
    scope.log.error(entry(text ? `: ${text.slice(0, QUOTED_REPLY_LENGTH)}` : ""));
    if (MAYBE_PROCESSED.includes(response.status)) throw new UnknownOutcome();
    return undefined;
  }

  if (flaw && (call.reference || call.messages || call.keepsReply)) {
    // The part that is missing may hold an error, or the document number.
    scope.log.error({ ...entry(`, but its reply ${flaw}`), number: 0 });
    throw new UnknownOutcome();
  }
  const reference = call.reference?.readText(reply);
  if (reference !== undefined) scope.setReference(reference);
  scope.log.success(entry(reference === undefined ? "" : ` with document ${reference}`));
  return reply;
}

async function sendThrough(transport: SapHttp, call: HttpCall, signal: AbortSignal): Promise<Response> {
  const { url, method, headers, body } = call;
  const { text, status } = await transport.send({
    path: url,
    method,
    headers: Object.fromEntries(headers),
    body,
    signal,
  });
  return new Response(text || null, { status });
}

async function readReply(response: Response): Promise<{ text: string; flaw?: string }> {
  const parts: Uint8Array[] = [];
  const text = (): string => Buffer.concat(parts).toString("utf8").trim();
  let size = 0;
  try {
    for await (const part of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      parts.push(part);
      size += part.length;
      if (size > MAX_PAYLOAD_BYTES) return { text: text(), flaw: `is over the limit of ${MAX_PAYLOAD_BYTES} bytes` };
    }
    return { text: text() };
  } catch {
    return { text: text(), flaw: "broke off" };
  }
}

function parseReply(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return text;
  }
}

export function toHeaders(entries: [string, string][]): Headers {
  checkHeaders(entries);
  return new Headers(entries);
}
