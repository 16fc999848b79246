import { readSoapReply } from "../http/envelope.ts";
import { gist, HttpError, statusError, unreadableReply } from "../http/reply.ts";
import type { SapHttp } from "../http/transport.ts";
import { childText, type XmlElement } from "../http/xml.ts";
import { checkIdoc } from "./check.ts";
import { type Idoc, IdocError } from "./idoc.ts";
import type { IdocSchema } from "./schema.ts";
import { idocSoapRequest } from "./soap.ts";
import { writeIdocXml } from "./write-xml.ts";

export const PLAIN_PATH = "/sap/bc/idoc_xml";
export const SOAP_PATH = "/sap/bc/srt/idoc";

const GUID = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/i;

export interface SendIdocOptions {
  /** The IDoc is checked against it first, and written in its order. */
  schema?: IdocSchema | undefined;
  path?: string | undefined;
  signal?: AbortSignal | undefined;
  /** A W3C trace context to pass on. */
  traceparent?: string | undefined;
}

/** Resolves once SAP has stored them. SAP drops no repeat here, so an error that `wasSent` needs a look into SAP. */
export async function postIdocs(http: SapHttp, idocs: readonly Idoc[], options: SendIdocOptions = {}): Promise<void> {
  const { schema, path = PLAIN_PATH, signal, traceparent } = options;
  const inbound = idocs.map((idoc) => forSap(idoc, schema));
  const headers = { "content-type": "text/xml; charset=utf-8" };
  const reply = await http.send({
    method: "POST",
    path,
    headers,
    body: writeIdocXml(inbound, { schema }),
    signal,
    traceparent,
  });
  if (!reply.ok) throw statusError(reply);
  if (/IDoc-XML-inbound not ok/i.test(reply.text))
    throw new HttpError(`SAP refused: ${gist(reply.text)}`, reply.status);
  if (/type\s*=\s*["']?password/i.test(reply.text)) throw unreadableReply(reply, "This is a logon page.");
}

/**
 * Sends one IDoc exactly once: SAP drops a repeat of `messageId`, a GUID. Store the id before the first try, and try
 * again with it after any failure. Resolves to SAP's number for the IDoc, if it tells it.
 */
export async function sendIdoc(
  http: SapHttp,
  idoc: Idoc,
  messageId: string,
  { schema, path = SOAP_PATH, signal, traceparent }: SendIdocOptions = {},
): Promise<string | undefined> {
  const guid = GUID.exec(messageId)?.slice(1).join("-").toUpperCase();
  if (!guid) throw new IdocError(`A message id is a GUID, and "${messageId}" is none.`);
  const marked = forSap({ ...idoc, control: { ...idoc.control, ARCKEY: `urn:sap.com:msgid=${guid}` } }, schema);
  const headers = { "content-type": "application/x-sap.idoc", soapaction: '""' };
  const reply = await http.send({
    method: "POST",
    path,
    headers,
    body: idocSoapRequest([marked], schema),
    signal,
    traceparent,
  });
  return reply.ok && reply.text.trim() === "" ? undefined : numberIn(readSoapReply(reply));
}

function numberIn(element: XmlElement): string | undefined {
  return childText(element, "DbId") || element.children.map(numberIn).find(Boolean);
}

/** SAP would cut a long value without a word, so nothing leaves that does not fit. */
export function forSap(idoc: Idoc, schema: IdocSchema | undefined): Idoc {
  const inbound = { control: { ...idoc.control, DIRECT: "2" }, segments: idoc.segments };
  const faults = checkIdoc(inbound, schema);
  if (faults.length > 0) throw new IdocError(faults.slice(0, 10).join(" "));
  return inbound;
}
