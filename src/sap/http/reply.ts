import type { IncomingHttpHeaders } from "node:http";
import { CommunicationError } from "../errors.ts";

const QUOTED_LENGTH = 300;
const SCANNED_LENGTH = 50_000;

/** A server that crashed, or a gateway that lost patience, may have passed the request on. */
export const MAYBE_PROCESSED = [500, 502, 504];

export interface HttpReply {
  status: number;
  ok: boolean;
  headers: IncomingHttpHeaders;
  text: string;
  /** The method and address, for messages. It leaves out the query, which may hold a secret. */
  target: string;
}

/** The answer was a status that nothing in its body explains further. */
export class HttpError extends CommunicationError {
  override readonly name = "HttpError";

  /** `retryAfter` is in milliseconds. `status` belongs to Problem. */
  constructor(
    message: string,
    readonly httpStatus: number,
    readonly retryAfter?: number,
    wasSent = MAYBE_PROCESSED.includes(httpStatus),
  ) {
    super(message, wasSent);
  }
}

export function statusError(reply: HttpReply): HttpError {
  const { status, headers, target } = reply;
  const isRedirect = status >= 300 && status < 400;
  const location = headers.location?.replace(/[?#].*/s, "") ?? "";
  const detail = isRedirect ? `a redirect to ${location}, which is not followed` : gist(reply.text);
  return new HttpError(`SAP answered ${status}${detail && `: ${detail}`} (${target})`, status, retryAfter(reply));
}

/** For a status of success with a body that is not what was asked for, such as a portal's logon page. */
export function unreadableReply({ status, target, text }: HttpReply, reason: string): CommunicationError {
  const start = text.trim() === "" ? "It is empty." : `It says: ${gist(text)}`;
  return new CommunicationError(`SAP answered ${status}, but not as expected. ${reason} ${start} (${target})`, true);
}

/** In milliseconds from now. */
export function retryAfter({ headers }: HttpReply): number | undefined {
  const text = headers["retry-after"]?.trim() ?? "";
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** The words of a body. SAP's error pages are HTML, most of it styles. */
export function gist(text: string): string {
  const words = text
    .slice(0, SCANNED_LENGTH)
    .replace(/<(style|script)\b.*?(<\/\1>|$)|<[^<>]*>|&nbsp;/gis, " ")
    .replace(/\s+/g, " ")
    .trim();
  return words.length > QUOTED_LENGTH ? `${words.slice(0, QUOTED_LENGTH)}…` : words;
}

/** For a read that comes before a call, such as of metadata: however it fails, the call itself has not been sent. */
export async function asPreparation<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof HttpError) throw new HttpError(error.message, error.httpStatus, error.retryAfter, false);
    if (error instanceof CommunicationError) throw new CommunicationError(error.message, false, { cause: error.cause });
    throw error;
  }
}
