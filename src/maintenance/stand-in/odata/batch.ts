import { randomUUID } from "node:crypto";
import { STATUS_CODES } from "node:http";
import { Posting } from "../posting.ts";
import type { StandInSystem } from "../system.ts";
import { type Answer, answer, type Call } from "./resources.ts";
import type { Service } from "./services.ts";
import { ODataFault } from "./values.ts";

const CRLF = "\r\n";

interface Part {
  headers: Record<string, string>;
  body: string;
}

/** Each change set takes effect whole or not at all, and a failed one is answered by its one error. */
export function answerBatch(service: Service, system: StandInSystem, batch: Call, key: string): Answer {
  const base = new URL(`${service.root}/`, batch.url);
  const run = (parts: Part[]): Part[] | Part => {
    const posting = new Posting(system, key);
    const answers: Part[] = [];
    for (const part of parts) {
      const result = answer(service, toCall(part, base), posting);
      if (result.status >= 400) return toPart(result, part);
      answers.push(toPart(result, part));
    }
    if (!posting.isEmpty) posting.commit();
    return answers;
  };

  const given = split({ headers: { "content-type": String(batch.headers["content-type"]) }, body: batch.body });
  // Read whole before anything runs, so that a damaged batch has no effect.
  const units = given.map((part) => (part.headers["content-type"]?.startsWith("multipart/") ? split(part) : part));
  for (const part of units.flat()) toCall(part, base);
  const results = units.flatMap((unit) => {
    const result = run([unit].flat());
    return Array.isArray(unit) && Array.isArray(result) ? join(result) : result;
  });
  return { status: service.version === 2 ? 202 : 200, ...join(results) };
}

function split({ headers, body }: Part): Part[] {
  const boundary = /boundary="?([^";]+)/.exec(headers["content-type"] ?? "")?.[1];
  const pieces = `${CRLF}${body}`.split(`${CRLF}--${boundary}`).slice(1);
  if (!boundary || !pieces.pop()?.startsWith("--"))
    throw new ODataFault(400, "A batch is multipart/mixed, with CRLF and a closing boundary.");
  return pieces.map(readPart);
}

/** The text begins with the line break that ends the line before the headers. */
function readPart(text: string): Part {
  const [head = "", ...rest] = text.split(CRLF + CRLF);
  const lines = [...head.matchAll(/^([\w-]+):\s*(.*)$/gm)];
  return {
    headers: Object.fromEntries(lines.map(([, name = "", value = ""]) => [name.toLowerCase(), value])),
    body: rest.join(CRLF + CRLF),
  };
}

function toCall({ body }: Part, base: URL): Call {
  const [line, method, target] = /^([A-Z]+) (\S+) HTTP\/1\.1/.exec(body) ?? [];
  if (!line || !method || !target || !URL.canParse(target, base.href))
    throw new ODataFault(400, "A part of the batch holds no request.");
  return { method, url: new URL(target, base), ...readPart(body.slice(line.length)) };
}

function toPart(result: Answer, request: Part): Part {
  const id = request.headers["content-id"];
  return {
    headers: {
      "content-type": "application/http",
      "content-transfer-encoding": "binary",
      ...(id && { "content-id": id }),
    },
    body: `HTTP/1.1 ${result.status} ${STATUS_CODES[result.status]}${CRLF}${writePart(result)}`,
  };
}

function writePart({ headers, body }: Part): string {
  return [...Object.entries(headers).map(([name, value]) => `${name}: ${value}`), "", body].join(CRLF);
}

function join(parts: Part[]): Part {
  const boundary = randomUUID();
  return {
    headers: { "content-type": `multipart/mixed; boundary=${boundary}` },
    body: `${parts.map((part) => `--${boundary}${CRLF}${writePart(part)}${CRLF}`).join("")}--${boundary}--${CRLF}`,
  };
}
