import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Receipt } from "../../api/hub.ts";
import { Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import { visibleInterfaces } from "../../hub/rights.ts";
import { describeIdoc } from "../../hub/sap/idoc/model.ts";
import { receivedNumber } from "../../hub/sap/idoc/numbers.ts";
import { acceptIdocs, requireIdocSender } from "../../hub/sap/idoc/receive.ts";
import { SOAP_CONTENT_TYPE, soapFaultEnvelope } from "../../sap/http/envelope.ts";
import { decodeIdocText } from "../../sap/idoc/decode.ts";
import { type Idoc, IdocError, idocTypeOf } from "../../sap/idoc/idoc.ts";
import { readIdocs } from "../../sap/idoc/read.ts";
import { PLAIN_PATH, SOAP_PATH } from "../../sap/idoc/send.ts";
import { idocSoapReply } from "../../sap/idoc/soap.ts";
import { requestTrace } from "../operations/request-trace.ts";
import { type Route, route } from "../route.ts";
import { idempotencyKeyOf } from "./messages.ts";

/** A port sends a packet of IDocs in one request. */
const MAX_PACKET_BYTES = 32 * 1024 * 1024;
const ENVELOPE = /<([\w.-]+:)?Envelope[\s>]/;

/** A port may or may not wrap its IDocs in SOAP, at either address, and is answered in kind. */
function intakeRoute(path: string, summary: string): Route {
  return route({
    method: "POST",
    path,
    summary,
    isBinary: true,
    acceptsBasic: true,
    bodyLimit: MAX_PACKET_BYTES,
    async handle({ hub, principal, request, reply }) {
      requireIdocSender(hub, principal);
      const bytes = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
      let isSoap = path === SOAP_PATH;
      try {
        const text = decodeIdocText(bytes, charsetOf(request) ?? hub.definition.idocs.encoding);
        isSoap ||= ENVELOPE.test(text.slice(0, 2000));
        const idocs = readIdocs(text);
        const receipts = await acceptIdocs(hub, principal, idocs, idempotencyKeyOf(request), requestTrace(request));
        return isSoap ? soapAnswer(reply, idocs, receipts) : plainAnswer(request, reply, receipts);
      } catch (error) {
        if (!isSoap || !(error instanceof IdocError)) throw error;
        reply.status(500).type(SOAP_CONTENT_TYPE);
        return soapFaultEnvelope("Client", error.message);
      }
    },
  });
}

function charsetOf({ headers }: FastifyRequest): string | undefined {
  return /charset="?([\w-]+)/i.exec(headers["content-type"] ?? "")?.[1];
}

function soapAnswer(reply: FastifyReply, idocs: Idoc[], receipts: Receipt[]): string {
  const assignments = receipts.map(({ id }, index) => ({
    transferId: idocs[index]?.control.DOCNUM ?? String(index + 1),
    dbId: receivedNumber(id),
  }));
  reply.type(SOAP_CONTENT_TYPE);
  return idocSoapReply(idocs.map(idocTypeOf)[0] || "IDOC", assignments);
}

/** Programs written for SAP's own service look for its page's title. */
function plainAnswer({ headers }: FastifyRequest, reply: FastifyReply, receipts: Receipt[]): unknown {
  if (headers.accept?.includes("application/json")) return { items: receipts, next: null };
  reply.type("text/html; charset=utf-8");
  const stored = `Stored ${count(receipts.length, "IDoc")}: message ${receipts.map(({ id }) => id).join(", ")}.`;
  return `<html><head><title>IDoc-XML-inbound ok</title></head><body>${stored}</body></html>\n`;
}

export const idocRoutes: Route[] = [
  intakeRoute(PLAIN_PATH, "Stores IDocs, one message each. Those that nothing claims wait in idoc-unassigned."),
  intakeRoute(SOAP_PATH, "Stores the IDocs in a SOAP envelope, and answers with their numbers here."),
  route({
    method: "GET",
    path: "/api/hub/idoc-descriptions",
    summary: "Gives the descriptions of an IDoc type's segments and fields.",
    query: z.object({ basicType: z.string().default(""), extension: z.string().default("") }),
    async handle({ hub, principal, query }) {
      if (visibleInterfaces(hub, principal)?.length === 0) {
        throw new Problem("forbidden", `${principal.name} lacks the right "display" for every interface.`);
      }
      return describeIdoc({ IDOCTYP: query.basicType, CIMTYP: query.extension }, hub.definition.idocs.schemas);
    },
  }),
];
