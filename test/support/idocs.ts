import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { idocSoapReply, readIdocs } from "../../src/sap/idoc/index.ts";

const note = (description) => `<xsd:annotation><xsd:documentation>${description}</xsd:documentation></xsd:annotation>`;

export const xsdField = (name, length, description = "") =>
  `<xsd:element name="${name}" minOccurs="0">${note(description)}<xsd:simpleType><xsd:restriction base="xsd:string"><xsd:maxLength value="${length}"/></xsd:restriction></xsd:simpleType></xsd:element>`;

export const xsdSegment = (name, occurs, description, ...members) =>
  `<xsd:element name="${name}" ${occurs}>${note(description)}<xsd:complexType><xsd:sequence>${members.join("")}</xsd:sequence></xsd:complexType></xsd:element>`;

export const MANY = 'minOccurs="0" maxOccurs="unbounded"';

/** In the form that WE60 exports. */
export function xsdOf(root, basicType, ...segments) {
  const control = xsdSegment(
    "EDI_DC40",
    "",
    "",
    `<xsd:element name="IDOCTYP" type="xsd:string" fixed="${basicType}"/>`,
  );
  const idoc = xsdSegment("IDOC", "", "", control, ...segments);
  return `<xsd:schema xmlns:xsd="http://www.w3.org/2001/XMLSchema">${xsdSegment(root, "", "Inspection round", idoc)}</xsd:schema>`;
}

/** A made-up basic type: a round with its stops, and their notes. */
export const ROUND_XSD = xsdOf(
  "ZROUND01",
  "ZROUND01",
  xsdSegment("Z1HEAD", "", "Round header", xsdField("ROUND", 12, "Round number"), xsdField("TITLE", 40, "Short text")),
  xsdSegment(
    "Z1STOP",
    MANY,
    "Stop on the round",
    xsdField("POSNR", 4, "Position"),
    xsdField("EQUNR", 18, "Equipment number"),
    xsdField("LIMIT", 8, "Upper limit"),
    xsdSegment("Z1NOTE", 'minOccurs="0" maxOccurs="2"', "Note", xsdField("LINE", 72, "Line of text")),
  ),
);

export const segment = (type, fields, ...segments) => ({ type, fields, segments });

export function round(number, control = {}, title = "Pumps & fans") {
  return {
    control: {
      TABNAM: "EDI_DC40",
      MANDT: "100",
      DOCNUM: String(number).padStart(16, "0"),
      STATUS: "30",
      DIRECT: "1",
      IDOCTYP: "ZROUND01",
      MESTYP: "ZROUND",
      SNDPOR: "SAPERP",
      SNDPRT: "LS",
      SNDPRN: "ERPCLNT100",
      RCVPOR: "WALKDOWN",
      RCVPRT: "LS",
      RCVPRN: "WALKDOWN",
      ...control,
    },
    segments: [
      segment("Z1HEAD", { ROUND: `00000000${4000 + number}`, TITLE: title }),
      segment(
        "Z1STOP",
        { POSNR: "0010", EQUNR: "000000000010000501", LIMIT: "7.1" },
        segment("Z1NOTE", { LINE: "  Größe prüfen" }),
      ),
      segment("Z1STOP", { POSNR: "0020", EQUNR: "FAN-2" }),
    ],
  };
}

/**
 * SAP's two inbound services, as we understand them: over SOAP a repeated message id is dropped. `fault` may answer
 * instead with `{status, body}`, or say "drop" to store the IDoc and cut the line.
 */
export async function idocReceiver() {
  const sap = { requests: [], stored: [], fault: () => undefined };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const [idoc] = readIdocs(body);
    sap.requests.push({ url: request.url, headers: request.headers, body, idoc });
    const fault = await sap.fault(idoc);
    if (fault?.status) return response.writeHead(fault.status).end(fault.body);
    const isSoap = request.url.startsWith("/sap/bc/srt/idoc");
    const known = isSoap ? sap.stored.findIndex(({ control }) => control.ARCKEY === idoc.control.ARCKEY) : -1;
    const dbId = String(9000 + (known < 0 ? sap.stored.push(idoc) : known + 1)).padStart(16, "0");
    if (fault === "drop") return request.socket.destroy();
    const reply = idocSoapReply(idoc.control.IDOCTYP, [{ transferId: idoc.control.DOCNUM, dbId }]);
    response.end(isSoap ? reply : "<html><title>IDoc-XML-inbound ok</title></html>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return Object.assign(sap, { url: `http://127.0.0.1:${server.address().port}` });
}
