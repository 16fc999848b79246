import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../test/support/places.ts";
import { standInSap } from "../../../test/support/stand-in.ts";
import { SapHttp } from "../../sap/http/index.ts";
import { idocFromPayload, postIdocs, sendIdoc } from "../../sap/idoc/index.ts";
import { startStandIn } from "./start.ts";

const post = (sap, key, body = {}) => sap.api.call("POST", "/confirmations", body, { "idempotency-key": key });

test("goes on from a journal of bare documents, past a line that a crash has cut", async () => {
  const old = {
    document: "5000001",
    key: "a",
    path: "/confirmations",
    receivedAt: "2026-01-01T00:00:00.000Z",
    payload: 1,
  };
  const folder = folderWith({ "stand-in-erp.jsonl": `\n${JSON.stringify(old)}\n{"document":"50` });
  const first = await standInSap({ folder, playsSap: false });
  expect((await post(first, "a")).body.document).toBe("5000001");
  expect((await post(first, "b")).body).toEqual({
    document: "5000002",
    object_connection_id: "5000002",
    system: "Stand-in ERP",
  });
  await first.close();
  appendFileSync(join(folder, "stand-in-erp.jsonl"), '\n{"documents":[');

  const second = await standInSap({ folder });
  expect((await post(second, "b")).body.document).toBe("5000002");
  expect((await post(second, "c")).body.document).toBe("5000003");
  expect(await second.api.get("/documents")).toMatchObject({
    isDown: false,
    repeats: 1,
    documents: [old, { key: "b" }, { key: "c" }],
  });
});

test("goes down, and loses the reply of a posting that it has made", async () => {
  const sap = await standInSap();
  await sap.switch("down");
  expect((await post(sap, "a")).status).toBe(503);
  expect((await sap.api.call("GET", "/sap/bc/ping")).status).toBe(503);
  await sap.switch("up");
  await sap.control("faults", { loseEvery: 1 });
  await expect(post(sap, "a")).rejects.toThrow("fetch failed");
  expect(await sap.documents()).toMatchObject([{ key: "a" }]);
});

test("its page says what it is, and keeps a sender's text as text", async () => {
  const sap = await standInSap();
  await post(sap, "a", { note: "<script>" });
  await sap.control("records", { orders: [{ id: "7", name: "<img src=x>" }] });
  const page = await sap.api.get("/");
  expect(page).toContain("This is not SAP.");
  expect(page).not.toMatch(/<script|<img/);
});

test.each([
  ["faults", { loseEvry: 2 }, 400, 'Did you mean "loseEvery"'],
  ["lock", { table: "orders", id: "1" }, 404, "The orders have no 1."],
  ["records", { points: [{ id: "0501" }] }, 400, "no leading zero"],
  ["idocs", { url: "no address", user: "a", password: "b" }, 422, "only to this machine"],
])("refuses a faulty order to %s", async (name, input, status, text) => {
  const sap = await standInSap();
  expect(await sap.api.call("POST", `/stand-in/${name}`, input)).toMatchObject({
    status,
    text: expect.stringContaining(text),
  });
});

test("another site's page cannot switch it off", async () => {
  const sap = await standInSap();
  expect((await sap.api.call("POST", "/switch/down", {}, { origin: "http://localhost:1" })).status).toBe(403);
  expect(sap.system.faults.isDown).toBe(false);
});

test("says so when its port is taken, or moves if it may", async () => {
  const port = Number(new URL((await standInSap()).url).port);
  await expect(startStandIn({ port, playsSap: false })).rejects.toThrow("another program has that port");
  expect((await standInSap({ port, playsSap: false, mayMove: true })).url).not.toContain(String(port));
});

test("takes an IDoc once by its message id, and as often as it comes without one", async () => {
  const sap = await standInSap();
  const http = new SapHttp({ url: sap.url, auth: { user: "walkdown", password: "stand-in" } });
  const partners = { SNDPOR: "A", SNDPRT: "LS", SNDPRN: "A", RCVPOR: "B", RCVPRT: "LS", RCVPRN: "B" };
  const idoc = idocFromPayload({
    EDI_DC40: { IDOCTYP: "ZNOTE01", MESTYP: "ZNOTE", ...partners },
    Z1NOTE: { TEXT: "a" },
  });
  const id = "0f8fad5b-d9cb-469f-a165-70867728950e";
  expect([await sendIdoc(http, idoc, id), await sendIdoc(http, idoc, id)]).toEqual(Array(2).fill("0000000000900001"));
  await postIdocs(http, [idoc]);
  await postIdocs(http, [idoc]);
  http.close();
  expect((await sap.documents("idoc")).map(({ document }) => document)).toEqual(["900001", "900002", "900003"]);
});
