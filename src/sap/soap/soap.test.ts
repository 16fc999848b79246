import fc from "fast-check";
import soap from "soap";
import { expect, test } from "vitest";
import { failureOf, sapAt, scripted, serving } from "../../../test/support/sap-http.ts";
import { AbapException, SystemFailure } from "../errors.ts";
import { soapEnvelope } from "../http/envelope.ts";
import { SoapFault } from "../http/index.ts";
import { readWsdl, SoapRfcClient, SoapRfcServer, soapRfcDriver, writeWsdl } from "./index.ts";

const FIELDS = {
  TEXT: { kind: "char", length: 20 },
  "/PM/POSITION": { kind: "numc", length: 4 },
  AMOUNT: { kind: "packed", length: 23, decimals: 3 },
  DUE: { kind: "date" },
  AT: { kind: "time" },
  COUNT: { kind: "int4" },
  RAW: { kind: "bytes", length: 2 },
  NOTE: { kind: "string" },
};
const ROW = { kind: "structure", name: "", fields: Object.entries(FIELDS).map(([name, type]) => ({ name, type })) };
const POST = {
  name: "Z_POST",
  exceptions: ["LOCKED"],
  parameters: [
    { name: "ORDER", direction: "import", optional: false, type: FIELDS.TEXT },
    { name: "ROWS", direction: "tables", optional: true, type: { kind: "table", name: "", row: ROW } },
    { name: "NUMBER", direction: "export", optional: false, type: { kind: "numc", length: 6 } },
  ],
};
const LOCKED = { type: "E", class: "IW", number: "033", variables: ["4711"], text: "Order 4711 is <locked>" };

async function offering(handler, options) {
  const server = new SoapRfcServer({ authorize: () => true, ...options }).add(POST, handler);
  const { url } = await serving(server.listener);
  return { url, server, client: new SoapRfcClient(sapAt(url)) };
}

test("a description survives its WSDL", () => {
  expect(readWsdl(writeWsdl(POST, "http://127.0.0.1/"))).toMatchObject([POST]);
});

test("any text and every digit come back as they went", async () => {
  const { client } = await offering(() => ({ NUMBER: 7 }));
  const text = fc.string({ unit: fc.constantFrom(..."<>&\"' \r\n\taä😀]") });
  const echoes = async (NOTE) => {
    const row = {
      NOTE,
      TEXT: " a",
      "/PM/POSITION": "0010",
      AMOUNT: "12345678901234567890.001",
      RAW: Uint8Array.of(0, 255),
    };
    expect(await client.call("z_post", { ROWS: [row] })).toEqual({
      NUMBER: "000007",
      ROWS: [{ ...row, DUE: null, AT: "00:00:00", COUNT: 0 }],
    });
  };
  await fc.assert(fc.asyncProperty(text, echoes), { seed: 1, numRuns: 30 });
});

test("an exception and a failure arrive as typed errors, and a defect's text stays with the server", async () => {
  const thrown = [new AbapException("LOCKED", LOCKED), new SystemFailure("No room", "TSV_NEW"), new Error("secret")];
  const told = [];
  const { client } = await offering(({ ORDER }) => Promise.reject(thrown[ORDER]), { onError: (e) => told.push(e) });
  const [exception, failure, defect] = await Promise.all(
    [0, 1, 2].map((ORDER) => failureOf(client.call(POST, { ORDER }))),
  );
  expect(exception).toBeInstanceOf(AbapException);
  expect(exception).toMatchObject({ key: "LOCKED", abapMessage: LOCKED });
  expect(failure).toBeInstanceOf(SoapFault);
  expect(failure).toMatchObject({ key: "TSV_NEW", message: "No room" });
  expect([defect.message.includes("secret"), told]).toEqual([false, [thrown[2]]]);
  await expect(client.call("Z_OTHER")).rejects.toMatchObject({ key: "FU_NOT_FOUND" });
});

test("a value that does not fit is refused before it is sent", async () => {
  const { url, requests } = await scripted(() => ({}));
  const client = new SoapRfcClient(sapAt(url));
  await expect(client.call(POST, { ROWS: [{ AMOUNT: "0.0001" }] })).rejects.toThrow("ROWS[1]-AMOUNT");
  await expect(client.call(POST, { ROWS: [{}, { NOTE: "\0" }] })).rejects.toThrow("ROWS[2]-NOTE: XML cannot carry");
  expect(requests).toEqual([]);
});

test.each([
  ["<Z_POST><ORDER>far too long for this field</ORDER></Z_POST>", "ORDER: &quot;far"],
  ["<Z_POST><ODER>1</ODER></Z_POST>", "Did you mean &quot;ORDER"],
  ["<Z_POST><__proto__><a/></__proto__></Z_POST>", "named &quot;__proto__"],
  ["<Z_POST><ROWS>text</ROWS></Z_POST>", "not a list"],
  ["<Z_POST>", "XML cannot be read"],
  ["<Z_OTHER/>", "no function Z_OTHER"],
])("the server refuses %s", async (body, reason) => {
  const { server } = await offering(() => expect.unreachable());
  expect(await server.answer(soapEnvelope(body))).toEqual({ status: 500, text: expect.stringContaining(reason) });
});

test("the server checks the caller and the size, and reads no entities", async () => {
  const authorize = ({ headers }) => headers.authorization === "Bearer right";
  const { url, server } = await offering(() => ({}), { authorize, maxRequestBytes: 500 });
  const as = (bearer) => new SoapRfcClient(sapAt(url, { auth: { bearer } }));
  await expect(as("wrong").call(POST)).rejects.toMatchObject({ name: "LogonError" });
  await expect(as("right").call(POST, { ROWS: [{ NOTE: "x".repeat(500) }] })).rejects.toThrow("over the limit");
  expect((await server.answer('<!DOCTYPE a [<!ENTITY b "c">]><a/>')).text).toContain("Entities are not read");
});

test("a reply is read whatever it holds, but a page in its place leaves the outcome open", async () => {
  const bodies = [
    soapEnvelope("<Z_POST.Response><NEW/><ROWS><item><DUE>2026-13-45</DUE></item></ROWS></Z_POST.Response>"),
    "<html><body>Please log on</body></html>",
  ];
  const { url, requests } = await scripted((_, number) => ({ body: bodies[number - 1] }));
  const client = new SoapRfcClient(sapAt(url));
  expect(await client.call(POST)).toMatchObject({ NUMBER: "000000", ROWS: [{ DUE: "2026-13-45" }] });
  expect(requests[0]).toMatchObject({ body: expect.stringContaining("<ROWS></ROWS>"), path: "/sap/bc/soap/rfc" });
  await expect(client.call(POST)).rejects.toMatchObject({ wasSent: true, message: expect.stringContaining("log on") });
});

test("a WSDL that could not be fetched means that the call was not sent", async () => {
  const { url } = await scripted(() => ({ status: 504 }));
  await expect(new SoapRfcClient(sapAt(url)).call("Z_POST")).rejects.toMatchObject({ wasSent: false, httpStatus: 504 });
});

test("the soap package calls the server by its WSDL", async () => {
  const { url } = await offering(({ ORDER }) => {
    if (ORDER === "4711") throw new AbapException("LOCKED", LOCKED);
    return { NUMBER: ORDER };
  });
  const peer = await soap.createClientAsync(`${url}/sap/bc/soap/wsdl11?services=Z_POST`, {
    wsdl_options: { proxy: false },
  });
  const [result] = await peer.Z_POSTAsync({ ORDER: "12", ROWS: { item: [{ TEXT: "a&b" }] } }, { proxy: false });
  expect(result).toMatchObject({ NUMBER: "000012", ROWS: { item: [{ TEXT: "a&b", DUE: "0000-00-00" }] } });
  const { root } = await failureOf(peer.Z_POSTAsync({ ORDER: "4711" }, { proxy: false }));
  expect(root.Envelope.Body.Fault.detail["Z_POST.Exception"].Name).toBe("LOCKED");
});

test("the driver logs on with a destination's parameters", async () => {
  const seen = [];
  const authorize = ({ url, headers }) => seen.push([url, headers.authorization]) > 0;
  const { url } = await offering(() => ({ NUMBER: 1 }), { authorize });
  const connection = await soapRfcDriver({ url }).open({ client: "100", user: "a", passwd: "b" });
  await connection.ping();
  expect(await connection.call(await connection.describe("Z_POST"), {})).toEqual({ NUMBER: "000001", ROWS: [] });
  await connection.close();
  expect([seen[0], connection.isOpen]).toEqual([["/sap/bc/soap/rfc?sap-client=100", "Basic YTpi"], false]);
});
