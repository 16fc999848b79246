import { createHmac, randomBytes } from "node:crypto";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { loseReply } from "../http.ts";
import { Posting } from "../posting.ts";
import { LOGON, type StandInSystem } from "../system.ts";
import { answerBatch } from "./batch.ts";
import { type Answer, answer, type Call, errorAnswer } from "./resources.ts";
import { SERVICES, type Service } from "./services.ts";
import { ODataFault } from "./values.ts";

const SESSION_COOKIE = `SAP_SESSIONID_${LOGON.systemId}_${LOGON.client}`;

const REPEATABILITY = {
  2: { id: "requestid", firstSent: "repeatabilitycreation", result: "repeatabilityresult" },
  4: { id: "repeatability-request-id", firstSent: "repeatability-first-sent", result: "repeatability-result" },
};

export function addODataFace(app: FastifyInstance, system: StandInSystem): void {
  // New with each start, so that a restart makes every token stale.
  const secret = randomBytes(16);
  const tokenFor = (session: string): string => createHmac("sha256", secret).update(session).digest("base64url");

  function handle(service: Service, request: FastifyRequest, reply: FastifyReply): FastifyReply {
    const { method, headers } = request;
    const isRead = method === "GET" || method === "HEAD";
    const session = new RegExp(`${SESSION_COOKIE}=(\\w+)`).exec(headers.cookie ?? "")?.[1];
    if (isRead && String(headers["x-csrf-token"]).toLowerCase() === "fetch") {
      const own = session ?? randomBytes(16).toString("hex");
      reply.header("set-cookie", `${SESSION_COOKIE}=${own}; path=/`).header("x-csrf-token", tokenFor(own));
    }
    if (!isRead && (!session || headers["x-csrf-token"] !== tokenFor(session)))
      return reply.status(403).header("x-csrf-token", "Required").send("CSRF token validation failed");

    const url = new URL(request.url, `http://${request.host}`);
    const call = { method: isRead ? "GET" : method, url, headers, body: String(request.body ?? "") };
    const result = isRead ? answer(service, call, new Posting(system)) : writeOnce(service, system, call);
    if (!isRead && result.status < 400 && system.losesReply()) return loseReply(reply);
    reply.header(service.version === 2 ? "dataserviceversion" : "odata-version", `${service.version}.0`);
    return reply.status(result.status).headers(result.headers).send(result.body);
  }

  for (const service of SERVICES) {
    for (const url of [service.root, `${service.root}/*`])
      app.all(url, (request, reply) => handle(service, request, reply));
  }
}

function writeOnce(service: Service, system: StandInSystem, call: Call): Answer {
  const names = REPEATABILITY[service.version];
  const id = String(call.headers[names.id] ?? "");
  const marked = (result: Answer, mark: string): Answer => ({
    ...result,
    headers: { ...result.headers, [names.result]: mark },
  });
  if (!id) return write(service, system, call, "");
  if (!system.faults.repeatability) return marked(write(service, system, call, ""), "unsupported");
  if (!call.headers[names.firstSent])
    return marked(errorAnswer(service, new ODataFault(400, `${names.id} needs ${names.firstSent}.`)), "rejected");
  return marked((system.repeatOf(`odata ${id}`) as Answer | undefined) ?? write(service, system, call, id), "accepted");
}

/** A refusal is not remembered: it had no effect, so its repeat is tried anew. */
function write(service: Service, system: StandInSystem, call: Call, id: string): Answer {
  const posting = new Posting(system, id);
  let result: Answer;
  try {
    result = call.url.pathname.endsWith("/$batch")
      ? answerBatch(service, system, call, id)
      : answer(service, call, posting);
  } catch (error) {
    return errorAnswer(service, error);
  }
  if (result.status >= 400) return result;
  if (id && !/^HTTP\/1\.1 [45]/m.test(result.body)) posting.remember(`odata ${id}`, result);
  posting.commit();
  return result;
}
