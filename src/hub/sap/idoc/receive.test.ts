import { readdirSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { logOf, testHub } from "../../../../test/support/hub.ts";
import { ROUND_XSD, round } from "../../../../test/support/idocs.ts";
import { DIALECTS, writeFiles } from "../../../../test/support/places.ts";
import { testPlant } from "../../../../test/support/plant.ts";
import { soapEnvelope } from "../../../sap/http/envelope.ts";
import { idocToPayload, readIdocSchema, writeIdocFlat, writeIdocXml } from "../../../sap/idoc/index.ts";
import { openProject } from "../../../server/project.ts";
import { startServer } from "../../../server/start.ts";
import { storeIdocs } from "./receive.ts";

const files = { "sap/ZROUND01.xsd": ROUND_XSD };
const mappers = { named: ({ Z1HEAD }) => ({ name: Z1HEAD[0].TITLE }) };
const ROUNDS = `
  rounds:
    idoc: { messageType: ZROUND }
    index: { round: "Z1HEAD[1]-ROUND" }
    queue: { key: "ROUND_{round}" }
    steps: [{ map: named }, { handler: note }]`;
const XML = { "content-type": "text/xml" };
const flat = (...idocs) => writeIdocFlat(idocs, readIdocSchema(ROUND_XSD));

async function receiving(dialect, interfaces, options) {
  const hub = await testHub(dialect, interfaces, { files, mappers, ...options });
  const post = async (idocs, headers) =>
    (await hub.api.post("/sap/bc/idoc_xml", writeIdocXml(idocs), { ...XML, accept: "application/json", ...headers }))
      .items;
  return { ...hub, post };
}

describe.each(DIALECTS)("%s", (dialect) => {
  test("each IDoc is one message, once, by sender, client and number, whichever way and however often it comes", async () => {
    const hub = await receiving(dialect, `interfaces:${ROUNDS}`);
    const packet = [round(1, {}, "a"), round(2, {}, "b")];
    const answers = await Promise.all([packet, packet, packet].map((each) => hub.post(each)));
    const ids = answers[0].map(({ id }) => id);
    expect(answers.map((items) => items.map(({ id }) => id))).toEqual([ids, ids, ids]);

    const again = await hub.database.write((tx) =>
      storeIdocs(hub.hub, tx, [round(1, { DOCNUM: "1", CREDAT: "20270101" }, "a")], { user: "rfc" }),
    );
    expect(again).toMatchObject([{ id: ids[0] }]);
    await hub.post([round(1, { MANDT: "200" }, "client"), round(1, { SNDPRN: "OTHER" }, "sender")]);
    await expect.poll(async () => (await hub.effects()).sort()).toEqual(["a", "b", "client", "sender"]);

    const first = await hub.reaches(ids[0], "SUCC");
    expect(first).toMatchObject({ payload: idocToPayload(packet[0]), fields: { sender: "ERPCLNT100" } });
    expect(first.log.filter(({ number }) => number === "102").map(({ type }) => type)).toEqual(["I", "I", "I"]);
    expect(await hub.search("field.idoc=2")).toMatchObject([{ id: ids[1] }]);
  });

  test("other content under a known number is kept once, and waits for a person", async () => {
    const hub = await receiving(dialect, `interfaces:${ROUNDS}`);
    const [first] = await hub.post([round(1, {}, "a")]);
    const answers = await Promise.all([1, 2].map(() => hub.post([round(1, {}, "copied system")])));
    const [[{ id }]] = answers;
    expect(answers.flat()).toEqual([1, 2].map(() => ({ id, status: "ERROR" })));
    await hub.reaches(id, { interface: "idoc-unassigned", cause: "IDOC/113" });
    expect(logOf(await hub.reaches(first.id, "SUCC"))).toContain(`It waits as message ${id}.`);
    expect(await hub.effects()).toEqual(["a"]);

    await hub.act(id, "restart");
    await expect.poll(hub.effects).toEqual(["a", "copied system"]);
    expect(await hub.post([round(1, {}, "a"), round(1, {}, "copied system")])).toMatchObject([
      { id: first.id },
      { id },
    ]);
  });

  test("a folder takes flat and XML files, and shows one that cannot be read", async () => {
    const settings = "idocs: { schemas: sap, watch: { folder: in, settle: 0s }, encoding: windows-1250 }";
    const hub = await receiving(dialect, `${settings}\ninterfaces:${ROUNDS}`);
    writeFiles(hub.directory, {
      "in/1.txt": iconv.encode(flat(round(1, {}, "Čerpadlo"), round(2, {}, "b")), "windows-1250"),
      "in/2.xml": writeIdocXml([round(2, {}, "b"), round(3, {}, "c")]),
      "in/3.txt": flat(round(4)).replace("00000300000203", "00000300000903"),
    });
    await expect.poll(async () => (await hub.effects()).sort()).toEqual(["b", "c", "Čerpadlo"]);
    await expect
      .poll(() => hub.search("interface=idoc-unassigned&status=ERROR"))
      .toMatchObject([{ error: expect.stringContaining("3.txt: Line 4: Z1NOTE has segment 9") }]);
    await expect.poll(() => readdirSync(join(hub.directory, "in/done")).length).toBe(3);
  });
});

test("what nothing claims or can read waits, and reaches its interface once the project knows it", async () => {
  const hub = await receiving("sqlite", "interfaces:\n  others: { idoc: { sender: OTHER } }");
  const [waiting] = await hub.post([round(1, {}, "waited")]);
  await hub.api.post("/sap/bc/idoc_xml", flat(round(2, { SNDPRN: "OTHER" }, "flat")));
  expect(logOf(await hub.reaches(waiting.id, { interface: "idoc-unassigned", status: "READY" }))).toContain(
    "Nothing claims message type ZROUND, basic type ZROUND01 from ERPCLNT100.",
  );
  await hub.reaches(waiting.id + 1, { interface: "idoc-unassigned", cause: "IDOC/111" });
  await hub.act(waiting.id, "restart");
  await hub.reaches(waiting.id, { status: "ERROR", cause: "IDOC/110" });
  await hub.close();

  writeFiles(hub.directory, { "interfaces.yaml": `idocs: { schemas: sap/ZROUND01.xsd }\ninterfaces:${ROUNDS}` });
  const project = await openProject(hub.directory, hub.environment, hub.config);
  const server = await startServer(project, { port: Number(new URL(hub.url).port) });
  try {
    for (const id of [waiting.id, waiting.id + 1]) await hub.act(id, "restart");
    await expect.poll(hub.effects).toEqual(["waited", "flat"]);
    expect(logOf(await hub.reaches(waiting.id, "SUCC"))).toContain("Passed on to rounds as message 3.");
    expect(await hub.post([round(1, {}, "waited")])).toMatchObject([{ id: waiting.id }]);
  } finally {
    await server.close();
    await project.database.close();
  }
});

test("segments are rows for an import step, and a field that SAP left out is empty", async () => {
  const hub = await receiving(
    "sqlite",
    `interfaces:
  stops:
    idoc: { basicType: ZROUND01 }
    multiIndex: { base: Z1STOP, fields: { equipment: EQUNR } }
    steps: [{ import: { mapping: stops.yaml, rows: Z1STOP } }]`,
    {
      files: { "stops.yaml": "class: Tag\nkey: { CODE: EQUNR }\nproperties: { COUNT: POSNR, NAME: TEXT }" },
      objects: {},
    },
  );
  await hub.reaches((await hub.post([round(1)]))[0].id, "SUCC");
  expect((await hub.objects()).map(({ values }) => `${values.CODE} ${values.COUNT}`).sort()).toEqual([
    "000000000010000501 10",
    "FAN-2 20",
  ]);
  expect((await hub.search("field.equipment=10000501")).length).toBe(1);
});

test("a project without IDocs stores them too, and only then shows the place", async () => {
  const hub = await receiving("sqlite", "");
  const shown = async () =>
    [(await hub.api.get("/api/hub/overview")).interfaces, (await hub.api.get("/api/hub/interfaces")).items]
      .flat()
      .map(({ name }) => name);
  expect(await shown()).toEqual([]);
  const { status, text } = await hub.api.call("POST", "/sap/bc/idoc_xml?sap-client=100", writeIdocXml([round(1)]), XML);
  expect([status, text, await shown()]).toEqual([
    200,
    expect.stringContaining("IDoc-XML-inbound ok"),
    ["idoc-unassigned", "idoc-unassigned"],
  ]);
});

test("the narrowest claim wins, and a business object's newest version takes its IDocs in an envelope", async () => {
  const inbound = "inbound: { mapper: named, steps: [{ handler: note }] }";
  const hub = await receiving(
    "sqlite",
    `idocs: { schemas: sap }
interfaces:
  rest: { idoc: { messageType: [ZROUND, ZOTHER] } }
businessObjects:
  Round:
    1: { idoc: { messageType: ZROUND, basicType: ZROUND00 }, ${inbound} }
    2: { idoc: { messageType: ZROUND, basicType: ZROUND01 }, id: "Z1HEAD[1]-ROUND", ${inbound} }
  PlantRound:
    1: { idoc: { messageType: ZROUND, basicType: ZROUND01, extension: ZPLANT }, ${inbound} }`,
  );
  const arrive = async (idoc) => hub.reaches((await hub.post([idoc]))[0].id, "SUCC");
  expect((await arrive(round(1))).fields).toMatchObject({ type: "Round", version: "2", id: "000000004001" });
  expect((await arrive(round(2, { CIMTYP: "ZPLANT" }))).fields).toMatchObject({
    type: "PlantRound",
    organization: "ERPCLNT100",
  });
  expect((await arrive(round(3, { IDOCTYP: "ZROUND00" }))).interface).toBe("rest");
  expect(await hub.search("field.idoc=1")).toMatchObject([{ interface: "UBC_IN" }]);
  const model = await hub.api.get("/ubc/business_object_models/Round/2");
  expect(model.properties.Z1STOP.items.properties.EQUNR).toEqual({
    type: "string",
    maxLength: 18,
    description: "Equipment number",
  });
});

test("SOAP is answered in kind at both addresses, and a bad packet stores nothing", async () => {
  const { api, search } = await receiving("sqlite", `interfaces:${ROUNDS}`);
  const envelope = soapEnvelope(writeIdocXml([round(1), round(2)]).slice(38));
  const broken = envelope.replace("<POSNR>0020", "<POSNR>1</POSNR><POSNR>2");
  expect(await api.call("POST", "/sap/bc/srt/idoc", broken, XML)).toMatchObject({
    status: 500,
    text: expect.stringMatching(/soap:Client.*Z1STOP has the field POSNR twice/),
  });
  expect(await api.call("POST", "/sap/bc/idoc_xml", "<order/>", XML)).toMatchObject({
    status: 422,
    body: { code: "invalid_payload" },
  });
  expect(
    (await api.call("POST", "/sap/bc/idoc_xml", writeIdocXml([round(1), round(2, {}, "x".repeat(6e6))]), XML)).status,
  ).toBe(413);
  expect(await search()).toEqual([]);
  for (const path of ["/sap/bc/srt/idoc", "/sap/bc/idoc_xml"]) {
    expect(await api.post(path, envelope, { "content-type": "application/x-sap.idoc" })).toMatch(
      /<ZROUND01Response .*<TransferId>0{15}2<\/TransferId><DbId>0{15}2<\/DbId>/,
    );
  }
});

test("IDocs without a number are told apart by their message id or the request's key, or else all kept", async () => {
  const { post, search } = await receiving("sqlite", `interfaces:${ROUNDS}`);
  const unnumbered = (control) => [round(0, control), round(0, control)];
  for (const _ of [1, 2]) {
    await post(unnumbered({ ARCKEY: "urn:sap.com:msgid=1" }));
    await post(unnumbered(), { "idempotency-key": "k" });
    await post(unnumbered());
  }
  expect((await search()).length).toBe(8);
});

test("a sender needs the right for every IDoc of its packet, and may sign in as SAP's ports do", async () => {
  const hub = await receiving(
    "sqlite",
    `interfaces:${ROUNDS}
  secret: { idoc: { messageType: ZSECRET } }
businessObjects: { Thing: { 1: { idoc: { messageType: ZTHING }, inbound: { steps: [{ handler: note }] } } } }
proxies: { ERPCLNT100: { groups: [other] } }
rights: { sap: { rounds: send, UBC_IN: send } }`,
  );
  const { token, call } = await hub.as({ name: "sap", groups: ["sap"] });
  const basic = { ...XML, authorization: `Basic ${btoa(`sap:${token}`)}` };
  const statusOf = async (...idocs) => (await call("POST", "/sap/bc/idoc_xml", writeIdocXml(idocs), basic)).status;
  expect(await statusOf(round(1), round(2, { MESTYP: "ZSECRET" }))).toBe(403);
  expect(await statusOf(round(3, { MESTYP: "ZTHING" }))).toBe(403);
  const stranger = await hub.as({ name: "stranger" });
  expect((await stranger.call("POST", "/sap/bc/idoc_xml", writeIdocXml([round(4, { MESTYP: "ZNEW" })]))).status).toBe(
    403,
  );
  expect(await hub.search()).toEqual([]);
  expect(await statusOf(round(1), round(4, { MESTYP: "ZNEW" }))).toBe(200);
});

test.each([
  [
    "interfaces:\n  a: { idoc: { messageType: X } }\n  b: { idoc: { basicType: Y } }",
    ":3: a claims some of these IDocs too",
  ],
  ["interfaces:\n  a: { idoc: { audit: nowhere } }", ':2: There is no interface "nowhere"'],
  ["interfaces:\n  a: { idoc: {}, processing: synchronous }", "SAP does not wait"],
  ["businessObjects: { A: { 1: { idoc: {} } } }", 'A needs "inbound"'],
  ["idocs: { schemas: [missing.xsd] }", ":1: missing.xsd: There is no such file"],
  ["idocs: { schemas: [sap, sap/ZROUND01.xsd] }", "describe ZROUND01. Keep one."],
  ["idocs: { encoding: ebcdic-9 }", "no such encoding"],
])("a fault in the set-up is named with its line, case %#", async (interfaces, message) => {
  await expect(testPlant("sqlite", { interfaces, files })).rejects.toThrow(message);
});
