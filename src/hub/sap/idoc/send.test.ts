import { describe, expect, test } from "vitest";
import { logOf, testHub } from "../../../../test/support/hub.ts";
import { idocReceiver, ROUND_XSD, round } from "../../../../test/support/idocs.ts";
import { DIALECTS } from "../../../../test/support/places.ts";
import { LOGON, startRelay, startSystem } from "../../../../test/support/rfc-wire.ts";
import { soapFaultEnvelope } from "../../../sap/http/envelope.ts";
import {
  auditIdoc,
  IDOC_INBOUND_ASYNCHRONOUS,
  idocsFromTables,
  idocToPayload,
  readAudit,
  readIdocSchema,
  writeIdocXml,
} from "../../../sap/idoc/index.ts";

const TYPE = "messageType: ZROUND, basicType: ZROUND01, sender: WALKDOWN, receiver: ERPCLNT100";
const PAYLOAD = { Z1STOP: [{ EQUNR: "P-1", POSNR: 10 }], Z1HEAD: { ROUND: "7" } };
const FILES = { "ZROUND01.xsd": ROUND_XSD };
const LOCKED = { type: "E", class: "IW", number: "428", variables: ["7"], text: "Round & is locked" };

async function sending(dialect, settings = "", more = "") {
  const sap = await idocReceiver();
  const interfaces = `idocs: { schemas: ZROUND01.xsd }
destinations: { erp: { url: "${sap.url}", client: "100", auth: { user: walkdown, password: secret } } }
interfaces:
  out: { destination: erp, steps: [{ idoc: { ${TYPE}, ${settings} } }] }
${more}`;
  const hub = await testHub(dialect, interfaces, { files: FILES });
  const arrive = async (idoc) =>
    (await hub.api.post("/sap/bc/idoc_xml", writeIdocXml([idoc]), { accept: "application/json" })).items[0].id;
  const report = (status, entry) => {
    const number = sap.stored.at(-1).control.DOCNUM;
    return arrive(auditIdoc({ SNDPRN: "ERPCLNT100" }, [{ messageType: "ZROUND", number, status, ...entry }]));
  };
  return { ...hub, sap, arrive, report };
}

test("over SOAP a lost reply is repeated under the same message id, and stored once", async () => {
  const { sap, send, reaches, act } = await sending("sqlite", "control: { RCVPOR: SAPERP }");
  sap.fault = () => (sap.requests.length === 1 ? "drop" : undefined);
  const id = await send("out", PAYLOAD);
  await reaches(id, { status: "ERROR", outcomeUnknown: false, mayHaveArrived: true });
  await act(id, "restart");
  await reaches(id, { status: "SUCC", reference: "9001" });

  const [first, second] = sap.requests;
  expect([sap.stored.length, second.body]).toEqual([1, first.body]);
  expect(first).toMatchObject({
    url: "/sap/bc/srt/idoc?sap-client=100",
    headers: { "content-type": "application/x-sap.idoc", authorization: `Basic ${btoa("walkdown:secret")}` },
  });
  expect(first.idoc.control).toMatchObject({
    DIRECT: "2",
    SNDPRT: "LS",
    RCVPOR: "SAPERP",
    ARCKEY: expect.stringMatching(/^urn:sap.com:msgid=[\dA-F-]{36}$/),
  });
  expect(first.body).toContain('</Z1HEAD><Z1STOP SEGMENT="1"><POSNR>10</POSNR><EQUNR>P-1</EQUNR>');

  const copy = (await act(id, "copy")).id;
  await act(copy, "restart");
  await reaches(copy, { reference: "9002" });
  expect(sap.stored[1].control.DOCNUM).not.toBe(sap.stored[0].control.DOCNUM);
});

test("over plain HTTP an unknown outcome stops, a refusal does not, and SAP's report helps to decide", async () => {
  const { sap, send, reaches, report } = await sending("sqlite", "via: http, audit: true");
  for (const [answer, expected] of [
    [
      { status: 409, body: "<h1>No partner profile</h1>" },
      { outcomeUnknown: false, error: expect.stringContaining("No partner profile") },
    ],
    [{ status: 200, body: "<title>IDoc-XML-inbound not ok</title>" }, { outcomeUnknown: false }],
    [{ status: 200, body: '<input type="password">' }, { outcomeUnknown: true }],
  ]) {
    sap.fault = () => answer;
    await reaches(await send("out", PAYLOAD), { status: "ERROR", ...expected });
  }
  sap.fault = () => "drop";
  const id = await send("out", PAYLOAD);
  await reaches(id, { status: "ERROR", outcomeUnknown: true });
  await reaches(await report("53"), "SUCC");
  expect(logOf(await reaches(id, "ERROR"))).toContain("status 53: Posted.");
  expect([sap.stored.length, sap.requests[0].url]).toEqual([1, "/sap/bc/idoc_xml?sap-client=100"]);
});

test("segments are built by configuration, and nothing leaves that does not fit", async () => {
  const segments = `segments: { Z1HEAD: { ROUND: "{payload.round | alpha 12}", TITLE: "{payload.title}" },
    Z1STOP: { $each: payload.stops, POSNR: "{rowNumber}", EQUNR: "{row}" } }`;
  const { sap, send, reaches } = await sending("sqlite", segments);
  await reaches(await send("out", { round: 7, title: "x".repeat(41), stops: [] }), {
    error: expect.stringContaining("ZROUND01-Z1HEAD[1]: TITLE takes 40 characters"),
    mayHaveArrived: false,
  });
  expect(sap.requests).toEqual([]);
  await reaches(await send("out", { round: 7, title: "A < B", stops: ["P-1", "P-2"] }), "SUCC");
  expect(idocToPayload(sap.stored[0])).toMatchObject({
    Z1HEAD: [{ ROUND: "000000000007", TITLE: "A < B" }],
    Z1STOP: [{ POSNR: "1" }, { POSNR: "2", EQUNR: "P-2" }],
  });
  sap.fault = () => ({ status: 500, body: soapFaultEnvelope("Server", "SOAP_MSGID_INITIAL") });
  await reaches(await send("out", { round: 8, title: "", stops: [] }), { error: "SOAP_MSGID_INITIAL" });
});

test("an edit sends a new IDoc only once SAP has abandoned the first", async () => {
  const { sap, send, reaches, act, report } = await sending("sqlite", "audit: true");
  const waiting = { status: "QUEUE", waitsFor: [expect.stringContaining("SAP's report")] };
  const editAfter = async (status, id, ROUND) => {
    await reaches(id, waiting);
    await report(status);
    await reaches(id, "ERROR");
    return (await act(id, "edit", { payload: { Z1HEAD: { ROUND } } })).id;
  };
  const last = await editAfter("68", await editAfter("51", await send("out", PAYLOAD), "8"), "9");
  await reaches(last, waiting);
  await report("53");
  await reaches(last, "SUCC");
  expect(sap.stored.map(({ segments }) => segments[0].fields.ROUND)).toEqual(["7", "9"]);
});

test("a refusal that no message waits for fails the report, where an operator sees it", async () => {
  const { send, reaches, report } = await sending("sqlite");
  const id = await send("out", PAYLOAD);
  await reaches(id, "SUCC");
  const refusal = await reaches(await report("51", { message: LOCKED }), { interface: "idoc-audit", status: "ERROR" });
  expect(refusal.error).toContain(`Message ${id} of out: Round 7 is locked`);
  await reaches(await report("53", { objectKey: "4711" }), "SUCC");
  await reaches(await report("53", { number: `${id}000000`, objectKey: "another's" }), "SUCC");
  expect(logOf(await reaches(id, { reference: "4711" }))).toContain("Round 7 is locked");
  await reaches(await report("51", { number: "42" }), {
    error: expect.stringContaining("No message here sent IDoc 42"),
  });
});

test.each([
  ["trfc", "qRFC"],
  ["bgrfc", "bgRFC"],
])("over %s it travels as table rows in a unit, which is posted once though the answer is lost", async (unit, name) => {
  const posted = [];
  const handler = (input) => void posted.push(...idocsFromTables(input, readIdocSchema(ROUND_XSD)));
  const system = await startSystem({ functions: [{ description: IDOC_INBOUND_ASYNCHRONOUS, handler }] });
  let answersLost = 0;
  const relay = await startRelay(system.port, (frame, isOutward) =>
    !isOutward && posted.length === 1 && answersLost++ === 0 ? undefined : frame,
  );
  const interfaces = `idocs: { schemas: ZROUND01.xsd }
destinations: { erp: { rfc: ${JSON.stringify({ ...LOGON, gwserv: relay.port })} } }
interfaces:
  out: { destination: erp, steps: [{ idoc: { ${TYPE}, unit: ${unit}, queue: ROUNDS, wait: 10ms, audit: true } }] }`;
  const { send, reaches, act, api } = await testHub("sqlite", interfaces, { files: FILES });
  const id = await send("out", PAYLOAD);
  const waiting = { status: "QUEUE", waitsFor: [expect.stringContaining("SAP's report")] };
  expect(logOf(await reaches(id, waiting))).toMatch(new RegExp(`Restarts by itself.*Confirmed the ${name} unit`, "s"));
  expect(posted.map(idocToPayload)).toMatchObject([{ EDI_DC40: { DIRECT: "2" }, Z1STOP: [{ EQUNR: "P-1" }] }]);

  const abandoned = { messageType: "ZROUND", number: posted[0].control.DOCNUM, status: "68" };
  await api.post("/sap/bc/idoc_xml", writeIdocXml([auditIdoc({}, [abandoned])]));
  await reaches(id, "ERROR");
  await act(id, "restart");
  await expect.poll(() => new Set(posted.map(({ control }) => control.DOCNUM)).size).toBe(2);
});

test.each([
  ["rfc: { ashost: sap, sysnr: '00' }", "basicType: ZOTHER01", "need the XSD of ZOTHER01"],
  ["url: 'http://sap'", "queue: A", '"queue" does not go with "via: soap"'],
  ["url: 'http://sap'", "control: { RCVPRT_: LS }", 'Did you mean "RCVPRT"?'],
  ["concurrency: 1", "via: http", 'and that a "url"'],
])("a step that cannot work is refused at the start, case %#", async (destination, settings, message) => {
  const interfaces = `destinations: { erp: { ${destination} } }
interfaces: { out: { destination: erp, steps: [{ idoc: { ${settings} } }] } }`;
  await expect(testHub("sqlite", interfaces)).rejects.toThrow(message);
});

describe.each(DIALECTS)("%s", (dialect) => {
  test("a message follows SAP's reports: it stops at 51, goes on at 53, and is sent anew only after 68", async () => {
    const { sap, send, reaches, act, report } = await sending(dialect, "audit: { within: 1h }");
    const id = await send("out", PAYLOAD);
    const waiting = { status: "QUEUE", waitsFor: [expect.stringContaining("SAP's report on IDoc")] };
    await reaches(id, waiting);
    await reaches(await report("64"), "SUCC");
    await report("51", { message: LOCKED, receiverNumber: "9001" });
    await reaches(id, { status: "ERROR", cause: "IW/428", error: "Round 7 is locked" });
    await act(id, "restart");
    await reaches(id, waiting);
    await report("51");
    await reaches(id, { cause: "IDOC/051" });
    await report("68");
    await reaches(id, { status: "ERROR", cause: "IDOC/068" });
    expect(sap.stored.length).toBe(1);

    await act(id, "restart");
    await reaches(id, { ...waiting, reference: "9002" });
    await report("51");
    await reaches(id, "ERROR");
    await report("53", { objectKey: "000004000711" });
    await reaches(id, { status: "SUCC", reference: "000004000711" });
    expect(sap.stored.length).toBe(2);
  });

  test("a report that overtakes the answer to the call is not lost", async () => {
    const { sap, send, reaches, report } = await sending(dialect, "audit: true");
    sap.fault = async ({ control }) => {
      sap.stored.push({ control });
      await reaches(await report("53", { objectKey: "4711" }), "SUCC");
    };
    await reaches(await send("out", PAYLOAD), { status: "SUCC", reference: "4711" });
  });

  test("the sender of an IDoc is told when it fails, is posted or is given up", async () => {
    const { sap, arrive, reaches, act, failing } = await sending(
      dialect,
      "",
      `  reports: { destination: erp, steps: [{ idoc: {} }] }
  rounds: { idoc: { messageType: ZROUND, audit: reports }, steps: [{ handler: note }] }`,
    );
    const told = () => sap.stored.flatMap(readAudit).map(({ number, status }) => `${Number(number)}: ${status}`);
    const fail = async (number) => {
      const id = await arrive(round(number));
      await expect.poll(told).toContain(`${number}: 51`);
      return id;
    };
    failing.add(undefined);
    const [mended, given] = [await fail(1), await fail(2)];
    await act(given, "acknowledge");
    await expect.poll(told).toContain("2: 68");
    failing.clear();
    await act(mended, "restart");
    await reaches(mended, "SUCC");
    await expect.poll(told).toEqual(["1: 51", "2: 51", "2: 68", "1: 53"]);
    expect(sap.stored[0].control).toMatchObject({
      MESTYP: "ALEAUD",
      SNDPRN: "WALKDOWN",
      RCVPRN: "ERPCLNT100",
      RCVPOR: "SAPERP",
    });
    expect(readAudit(sap.stored[0])).toMatchObject([
      { messageType: "ZROUND", message: { class: "M3", number: "897" } },
    ]);
  });
});
