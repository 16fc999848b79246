import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import soap from "soap";
import { expect, onTestFinished, test } from "vitest";
import { convertIdocs } from "../../src/sap/idoc/convert.ts";
import { allSegments } from "../../src/sap/idoc/idoc.ts";
import { checkIdoc, idocFromPayload, readIdocSchema, readIdocs, SapHttp, sendIdoc } from "../../src/sap/index.ts";
import { testHub } from "../support/hub.ts";
import { folderWith } from "../support/places.ts";
import { DATA } from "./data.ts";

const SAP = join(DATA, "sap");
const read = (path) => readFileSync(join(SAP, path));
const inFolder = (folder) => readdirSync(join(SAP, folder)).map((name) => `${folder}/${name}`);
const schemaIn = (name) => readIdocSchema(read(`idoc-schema/${name}`));
const SAMPLES = [...inFolder("idoc-xml"), ...inFolder("idoc-flat")];

test.each(SAMPLES)("%s reads whole, and is the same after being written", (path) => {
  const text = read(path).toString();
  const isXml = path.endsWith(".xml");
  const idocs = readIdocs(read(path));
  const records = isXml ? text.match(/ SEGMENT=/g) : text.trim().split("\n");
  expect(idocs.flatMap(allSegments).length).toBe(records.length - 1);
  expect(path).toContain(idocs[0].control.IDOCTYP);
  expect(readIdocs(convertIdocs(idocs, isXml ? "xml" : "flat", []).text)).toEqual(idocs);
});

test.each([
  ["ORDERS05", "ORDERS05.wsdl"],
  ["INVOIC01", "INVOIC02.wsdl"],
])("the flat %s and its XML twin give each other, with %s", (type, name) => {
  const schema = schemaIn(name);
  const [flat, xml] = [read(`idoc-flat/${type}-conv.idoc`), read(`idoc-xml/${type}-conv.xml`)];
  expect(readIdocs(flat, { schema })).toEqual(readIdocs(xml));
  expect(checkIdoc(readIdocs(xml)[0], schema)).toEqual([]);

  // XML does not tell the versions in the names, so a record is compared from behind its name.
  const recordsOf = (text) =>
    text
      .trim()
      .split("\n")
      .map((line) => line.slice(line.startsWith("EDI") ? 0 : 30).trimEnd());
  expect(recordsOf(convertIdocs(readIdocs(xml), "flat", [schema]).text)).toEqual(recordsOf(flat.toString()));
});

test("SAP's schemas give types, places, widths and descriptions", () => {
  expect(inFolder("idoc-schema").map((path) => readIdocSchema(read(path)).name)).toEqual([
    "EQUIPMENT_CHANGE02",
    "EXCHANGE_RATE01",
    "INVOIC02",
    "IORDER01",
    "ORDERS05",
  ]);
  const [equipment, order] = [schemaIn("EQUIPMENT_CHANGE02.xsd"), schemaIn("IORDER01.wsdl")];
  expect(equipment.segment("E1BP_ITOB").fields[1]).toMatchObject({
    name: "OBJECTTYPE",
    length: 10,
    description: expect.any(String),
  });
  expect([order.type.messageType, order.parentOf("E1OROPR")]).toEqual(["IORDER", "E1ORHDR"]);
  expect(order.segment("E1ORHDR").definition).toBe("E2ORHDR001");
  expect(schemaIn("EXCHANGE_RATE01.wsdl").segment("E1BP1093_0").definition).toBe("E2BP1093_0001");
});

test("every sample is stored by the hub, and a twin counts as a repeat", async () => {
  // Only a schema shows that a flat IDoc has the content of its XML twin.
  const { api, search } = await testHub("sqlite", `idocs: { schemas: ${JSON.stringify(join(SAP, "idoc-schema"))} }`);
  for (const path of SAMPLES) await api.post("/sap/bc/idoc_xml", read(path), { "content-type": "text/xml" });
  expect((await search("interface=idoc-unassigned")).length).toBe(inFolder("idoc-xml").length);
});

/** SAP's WSDL has no binding, which the `soap` package needs. */
function boundWsdl() {
  const name = "EXCHANGE_RATE.EXCHANGE_RATE01";
  const body = '<soap:body use="literal"/>';
  const binding = `<wsdl:binding name="B" type="tns:${name}.PortType">
    <soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>
    <wsdl:operation name="${name}"><soap:operation soapAction=""/>
      <wsdl:input>${body}</wsdl:input><wsdl:output>${body}</wsdl:output></wsdl:operation></wsdl:binding>
    <wsdl:service name="S"><wsdl:port name="P" binding="tns:B"><soap:address location="http://127.0.0.1/"/></wsdl:port></wsdl:service>`;
  return {
    name,
    text: read("idoc-schema/EXCHANGE_RATE01.wsdl").toString().replace("</wsdl:definitions>", `${binding}$&`),
  };
}

const RATE = {
  EDI_DC40: { DOCNUM: "0000000000000042", IDOCTYP: "EXCHANGE_RATE01", MESTYP: "EXCHANGE_RATE", SNDPRN: "BANK" },
  E1EXCHANGE_RATE: { E1BP1093_0: [{ RATE_TYPE: "M", FROM_CURR: "EUR", EXCH_RATE: "1.08500" }] },
};

test("the soap package's client sends to the hub by SAP's WSDL, and reads its answer", async () => {
  const { api, message } = await testHub("sqlite", "");
  const { name, text } = boundWsdl();
  const path = join(folderWith({ "rate.wsdl": text }), "rate.wsdl");
  const client = await soap.createClientAsync(path, { endpoint: `${api.url}/sap/bc/srt/idoc` });
  client.setSecurity(new soap.BasicAuthSecurity("sap", api.token));
  const answer = await promisify(client[name])({ IDOC: [RATE] });
  expect(answer).toEqual({ IdocAssign: { TransferId: "0000000000000042", DbId: "0000000000000001" } });
  expect(idocFromPayload((await message(1)).payload)).toEqual(idocFromPayload(RATE));
});

test("the soap package's server takes our IDoc by SAP's WSDL, and we read its answer", async () => {
  const { name, text } = boundWsdl();
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const http = new SapHttp({ url: `http://127.0.0.1:${server.address().port}` });
  onTestFinished(() => [http, server].map((each) => each.close()));
  let received;
  const take = (input) => {
    received = input;
    return { IdocAssign: { TransferId: "42", DbId: "9001" } };
  };
  await new Promise((ready) => soap.listen(server, "/sap/bc/srt/idoc", { S: { P: { [name]: take } } }, text, ready));

  const options = { schema: schemaIn("EXCHANGE_RATE01.wsdl") };
  expect(await sendIdoc(http, idocFromPayload(RATE), "0123456789abcdef0123456789abcdef", options)).toBe("9001");
  expect(received.IDOC).toMatchObject([
    { ...RATE, EDI_DC40: { ...RATE.EDI_DC40, ARCKEY: "urn:sap.com:msgid=01234567-89AB-CDEF-0123-456789ABCDEF" } },
  ]);
});
