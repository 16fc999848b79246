import { attempt, Problem } from "../../base/problem.ts";
import { localName } from "../../base/xml.ts";
import { SystemFailure } from "../errors.ts";
import { type HttpReply, statusError, unreadableReply } from "./reply.ts";
import { child, childText, escapeXmlLossily, parseXml, XML_DECLARATION, type XmlElement } from "./xml.ts";

export const SOAP_CONTENT_TYPE = "text/xml; charset=utf-8";

/** SAP answered with a SOAP fault. `key` is the error's type where SAP names one, and else the fault's code. */
export class SoapFault extends SystemFailure {
  constructor(
    readonly faultCode: string,
    readonly faultString: string,
    readonly detail: XmlElement | undefined,
  ) {
    const error = child(detail, "Error");
    super(childText(error, "message") || faultString || faultCode, childText(error, "type") || faultCode);
  }
}

/** SOAP 1.1. `body` and `header` are XML. */
export function soapEnvelope(body: string, header?: string): string {
  const open = '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/">';
  const head = header === undefined ? "" : `<soap:Header>${header}</soap:Header>`;
  return `${XML_DECLARATION}${open}${head}<soap:Body>${body}</soap:Body></soap:Envelope>`;
}

/** A whole envelope, to be sent with status 500. `detail` is XML. */
export function soapFaultEnvelope(blame: "Client" | "Server", text: string, detail?: string): string {
  const parts = [
    `<faultcode>soap:${blame}</faultcode>`,
    `<faultstring>${escapeXmlLossily(text)}</faultstring>`,
    detail === undefined ? "" : `<detail>${detail}</detail>`,
  ];
  return soapEnvelope(`<soap:Fault>${parts.join("")}</soap:Fault>`);
}

/** The element in an envelope's body. */
export function soapBody(text: string): XmlElement {
  const root = parseXml(text);
  const content = root.name === "Envelope" ? child(root, "Body")?.children[0] : undefined;
  if (!content) throw new Problem("invalid_file", "This is no SOAP envelope with a body.");
  return content;
}

/** The element in a reply's body. Throws a SoapFault for a fault, and a CommunicationError for anything else. */
export function readSoapReply(reply: HttpReply): XmlElement {
  const content = attempt(() => soapBody(reply.text));
  if (!(content instanceof Problem) && content.name === "Fault") {
    const code = localName(childText(content, "faultcode"));
    throw new SoapFault(code, childText(content, "faultstring"), child(content, "detail"));
  }
  if (!reply.ok) throw statusError(reply);
  if (content instanceof Problem) throw unreadableReply(reply, content.message);
  return content;
}
