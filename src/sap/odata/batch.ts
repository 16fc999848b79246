import { randomUUID } from "node:crypto";
import { type HttpReply, unreadableReply } from "../http/reply.ts";
import type { Prepared } from "./requests.ts";

const CRLF = "\r\n";

interface Multipart {
  contentType: string;
  body: string;
}

interface Message {
  headers: Record<string, string>;
  body: string;
}

/** A list of requests is a change set, which happens wholly or not at all. */
export function writeBatch(parts: (Prepared | Prepared[])[]): Multipart {
  let ids = 0;
  const changeSet = (requests: Prepared[]): string => {
    const { contentType, body } = multipart(
      "changeset",
      requests.map((request) => httpPart(request, ++ids)),
    );
    return writeMessage({ headers: { "Content-Type": contentType }, body });
  };
  return multipart(
    "batch",
    parts.map((part) => (Array.isArray(part) ? changeSet(part) : httpPart(part))),
  );
}

/** The boundary is random, so no value can hold it. */
function multipart(kind: string, parts: string[]): Multipart {
  const boundary = `${kind}_${randomUUID()}`;
  const body = `${parts.map((part) => `--${boundary}${CRLF}${part}${CRLF}`).join("")}--${boundary}--${CRLF}`;
  return { contentType: `multipart/mixed;boundary=${boundary}`, body };
}

function httpPart({ method, path, headers, body = "" }: Prepared, id?: number): string {
  const outer = { "Content-Type": "application/http", "Content-Transfer-Encoding": "binary" };
  return writeMessage({
    headers: id === undefined ? outer : { ...outer, "Content-ID": String(id) },
    body: `${method} ${path} HTTP/1.1${CRLF}${writeMessage({ headers, body })}`,
  });
}

function writeMessage({ headers, body }: Message): string {
  return [...Object.entries(headers).map(([name, value]) => `${name}: ${value}`), "", body].join(CRLF);
}

/** The replies to each part, in the order of its requests. A change set that failed has only one. */
export function readBatch(reply: HttpReply): HttpReply[][] {
  const partsOf = (contentType: string | undefined, body: string): Message[] => {
    const boundary = /boundary="?([^";\s]+)/i.exec(contentType ?? "")?.[1];
    const [, ...pieces] = boundary ? `\n${body}`.split(`\n--${boundary}`) : [];
    if (!pieces.pop()?.startsWith("--")) throw unreadableReply(reply, "It is no whole batch.");
    return pieces.map(readMessage);
  };
  const replyIn = ({ body }: Message): HttpReply => {
    const status = Number(/^\s*HTTP\/1\.\d (\d{3})/.exec(body)?.[1]);
    if (!status) throw unreadableReply(reply, "A part of it has no status.");
    const { headers, body: text } = readMessage(body.trimStart());
    return { status, ok: status < 300, headers, text, target: reply.target };
  };
  // v4 may answer a change set's requests in any order.
  const byId = (a: Message, b: Message): number =>
    Number(a.headers["content-id"]) - Number(b.headers["content-id"]) || 0;
  return partsOf(reply.headers["content-type"], reply.text).map((part) => {
    const contentType = part.headers["content-type"];
    return (contentType?.startsWith("multipart/") ? partsOf(contentType, part.body).sort(byId) : [part]).map(replyIn);
  });
}

/** The first line is no header: it is the rest of a boundary's line, or a status. */
function readMessage(text: string): Message {
  const gap = /\n\r?\n/.exec(text);
  const [, ...lines] = text.slice(0, gap?.index).split("\n");
  const headers = lines
    .map((line) => /^([^:]*):?(.*)/.exec(line) ?? [])
    .map(([, name = "", value = ""]) => [name.toLowerCase(), value.trim()]);
  return { headers: Object.fromEntries(headers), body: gap ? text.slice(gap.index + gap[0].length) : "" };
}
