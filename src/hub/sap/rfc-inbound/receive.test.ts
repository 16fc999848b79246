import { describe, expect, test } from "vitest";
import { ROUND_XSD, round } from "../../../../test/support/idocs.ts";
import { DIALECTS } from "../../../../test/support/places.ts";
import { testPlant } from "../../../../test/support/plant.ts";
import { closedAfterTest, POST, startSystem } from "../../../../test/support/rfc-wire.ts";
import { IDOC_INBOUND_ASYNCHRONOUS, idocsToTables, readIdocSchema } from "../../../sap/idoc/index.ts";
import { startGatewayPeer } from "../../../sap/rfc/server/index.ts";
import { createUnitId } from "../../../sap/rfc/unit-id.ts";
import { startRfcServers } from "./start.ts";

const interfaces = (more = "") => `
idocs: { schemas: [sap] }
destinations:
  erp: { rfc: { ashost: 127.0.0.1, gwserv: "\${SYSTEM}", client: 100, user: u, passwd: p } }
rfcServers:
  plant: { gwhost: 127.0.0.1, gwserv: "\${GATEWAY}", program_id: PLANT, repository_destination: erp, ${more} }
interfaces:
  postings:
    rfc: { function: z_post }
    schema: { type: object, properties: { TEXT: { type: string, minLength: 1 } } }
  rounds:
    idoc: { messageType: ZROUND }`;

async function receiving(dialect, more?) {
  const gateway = await closedAfterTest(startGatewayPeer());
  const system = await startSystem({ functions: [{ description: POST, handler() {} }] });
  const env = { GATEWAY: `${gateway.port}`, SYSTEM: `${system.port}` };
  const plant = await testPlant(dialect, {
    interfaces: interfaces(more),
    env,
    files: { "sap/ZROUND01.xsd": ROUND_XSD },
  });
  const messages = () =>
    plant.sql("select interface, payload from hub_messages join hub_payloads on message_id = id order by id");
  async function startNode() {
    const nodes = gateway.programs().length;
    const node = await closedAfterTest(startRfcServers(plant.hub, () => {}).then((close) => ({ close })));
    await expect.poll(() => gateway.programs()).toHaveLength(nodes + 1);
    return node;
  }
  const texts = async () => (await messages()).map(({ payload }) => JSON.parse(payload).TEXT);
  return { ...plant, gateway, messages, texts, startNode };
}

const unitOf = (protocol, ...calls) => ({ protocol, id: createUnitId(protocol), queues: [], calls });
const posting = (TEXT) => ({ description: POST, input: { TEXT } });

describe.each(DIALECTS)("%s", (dialect) => {
  test.each(["trfc", "bgrfc"])("a %s unit is stored once, across nodes and restarts", async (protocol) => {
    const { gateway, startNode, texts, sql } = await receiving(dialect);
    const nodes = [await startNode(), await startNode()];
    const unit = unitOf(protocol, posting("a"), posting("b"));
    await Promise.all([gateway.submit("PLANT", unit), gateway.submit("PLANT", unit)]);
    await gateway.confirm("PLANT", unit);
    for (const node of nodes) await node.close();
    await expect.poll(() => gateway.programs()).toEqual([]);
    await startNode();
    await gateway.submit("PLANT", unit);
    expect(await texts()).toEqual(["a", "b"]);
    expect(await sql(`select text from hub_log where text like 'Arrived in % ${unit.id}.'`)).toHaveLength(2);
  });

  test("a unit that fails leaves nothing, and can be sent again", async () => {
    const { gateway, startNode, texts, sql } = await receiving(dialect);
    await startNode();
    const unit = unitOf("trfc", posting("a"), posting("b"));
    await expect(gateway.submit("PLANT", { ...unit, calls: [posting("a"), posting("")] })).rejects.toThrow("not fit");
    await sql("alter table hub_payloads rename to away");
    await expect(gateway.submit("PLANT", unit)).rejects.toThrow("hub_payloads");
    await sql("alter table away rename to hub_payloads");
    await gateway.submit("PLANT", unit);
    expect(await texts()).toEqual(["a", "b"]);
  });
});

test("a running server makes messages of IDocs, and of plain calls", async () => {
  const { gateway, serve, messages } = await receiving("sqlite", "callers: [{ systemId: wlk, client: 100 }]");
  await serve();
  await gateway.registered("PLANT");
  const input = idocsToTables([round(1), round(2)], readIdocSchema(ROUND_XSD));
  for (const _ of ["first", "under a new TID"])
    await gateway.submit("PLANT", unitOf("trfc", { description: IDOC_INBOUND_ASYNCHRONOUS, input }));
  await expect(gateway.call("PLANT", IDOC_INBOUND_ASYNCHRONOUS)).rejects.toThrow("holds no IDoc");
  await gateway.call("PLANT", POST, { TEXT: "direct" });
  const stored = await messages();
  expect(stored.map((message) => message.interface)).toEqual(["rounds", "rounds", "postings"]);
  expect(JSON.parse(stored[0].payload).Z1HEAD).toMatchObject([{ TITLE: "Pumps & fans" }]);
});

test("a caller that is not listed stores nothing", async () => {
  const { gateway, startNode, texts } = await receiving("sqlite", "callers: [{ systemId: WLK, client: 200 }]");
  await startNode();
  await expect(gateway.submit("PLANT", unitOf("trfc", posting("a")))).rejects.toThrow("may not call");
  expect(await texts()).toEqual([]);
});

test.each([
  ["rfcServers: { a: { gwhost: h, gwserv: 1, programid: P } }", 'Did you mean "program_id"'],
  ["rfcServers: { a: { gwhost: h, program_id: P } }", '"gwserv" is missing'],
  ["interfaces: { i: { rfc: { function: F } } }", 'needs a server under "rfcServers"'],
  [
    "rfcServers: { a: { gwhost: h, gwserv: 1, program_id: P } }\ninterfaces: { i: { rfc: { function: F } } }",
    "to describe F",
  ],
  [`${interfaces()}\n  rival: { rfc: { function: Z_POST } }`, "postings claims Z_POST too"],
])("a faulty set-up is named: %#", async (text, fault) => {
  await expect(testPlant("sqlite", { interfaces: text })).rejects.toThrow(fault);
});
