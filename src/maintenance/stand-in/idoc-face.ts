import type { FastifyInstance } from "fastify";
import type { Json } from "../../base/json.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { escapeHtml } from "../../base/words.ts";
import { addLeadingZeros } from "../../sap/abap/index.ts";
import { SOAP_CONTENT_TYPE, soapFaultEnvelope } from "../../sap/http/envelope.ts";
import { idocTypeOf } from "../../sap/idoc/idoc.ts";
import { type Idoc, idocSoapReply, idocToPayload, readIdocs } from "../../sap/idoc/index.ts";
import { PLAIN_PATH, SOAP_PATH } from "../../sap/idoc/send.ts";
import { loseReply } from "./http.ts";
import { Posting } from "./posting.ts";
import type { StandInSystem } from "./system.ts";

/** Stores an IDoc of any type, and posts nothing from it. */
export function receiveIdoc(posting: Posting, path: string, idoc: Idoc): string {
  return posting.add("idoc", posting.system.drawNumber("idoc"), path, idocToPayload(idoc) as Json);
}

/** The plain route takes whatever comes. Over SOAP, `application/x-sap.idoc` brings a message id that is taken once. */
export function addIdocFace(app: FastifyInstance, system: StandInSystem): void {
  for (const path of [PLAIN_PATH, SOAP_PATH])
    app.get(path, (_, reply) => reply.status(405).send("Send IDocs by POST."));

  app.post(PLAIN_PATH, ({ body }, reply) => {
    const page = (title: string, text = ""): string =>
      `<html><head><title>IDoc-XML-inbound ${title}</title></head><body>${escapeHtml(text)}</body></html>`;
    const idocs = attempt(() => readIdocs(String(body ?? "")));
    if (idocs instanceof Problem) return reply.status(409).type("text/html").send(page("not ok", idocs.message));
    const posting = new Posting(system);
    for (const idoc of idocs) receiveIdoc(posting, PLAIN_PATH, idoc);
    posting.commit();
    return system.losesReply() ? loseReply(reply) : reply.type("text/html").send(page("ok"));
  });

  app.post(SOAP_PATH, ({ body, headers }, reply) => {
    const isOnce = headers["content-type"]?.startsWith("application/x-sap.idoc") ?? false;
    const answer = attempt(() => receiveSoap(system, readIdocs(String(body ?? "")), isOnce));
    reply.type(SOAP_CONTENT_TYPE);
    if (answer instanceof Problem) return reply.status(500).send(soapFaultEnvelope("Client", answer.message));
    return system.losesReply() ? loseReply(reply) : reply.send(answer);
  });
}

function receiveSoap(system: StandInSystem, idocs: Idoc[], isOnce: boolean): string {
  const [first = { control: {} } as Idoc, second] = idocs;
  const id = (isOnce && /^urn:sap\.com:msgid=(.+)/.exec(first.control.ARCKEY ?? "")?.[1]) || "";
  if (isOnce && second) throw new Problem("invalid_payload", "MULTIPLE_IDOCS_NOT_ALLOWED");
  if (isOnce && !id) throw new Problem("invalid_payload", "SOAP_MSGID_INITIAL");
  const known = id ? system.repeatOf(`idoc ${id}`) : undefined;
  if (known !== undefined) return String(known);

  const posting = new Posting(system, id);
  const assignments = idocs.map((idoc) => ({
    transferId: idoc.control.DOCNUM ?? "",
    dbId: addLeadingZeros(receiveIdoc(posting, SOAP_PATH, idoc), 16),
  }));
  const answer = idocSoapReply(idocTypeOf(first), assignments);
  if (id) posting.remember(`idoc ${id}`, answer);
  posting.commit();
  return answer;
}
