import { once } from "node:events";
import { Agent, request } from "node:http";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { apiClient, cuttableLine } from "../../../test/support/http.ts";
import { testHub } from "../../../test/support/hub.ts";
import { capturedLog } from "../../../test/support/operations.ts";
import { environmentFor } from "../../../test/support/places.ts";
import { gate, testPlant } from "../../../test/support/plant.ts";

const INTERFACES = "interfaces: { job: { steps: [{ handler: slow }] } }";

/** A request on a kept connection, of which the server has the head but not the body. */
async function halfSent({ url, api }) {
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => agent.destroy());
  const headers = { ...api.headers, "content-length": 2, expect: "100-continue" };
  const sent = request(`${url}/api/hub/interfaces/job/messages`, { method: "POST", agent, headers });
  await once(sent, "continue");
  return sent;
}

test("readiness follows the database, and the log tells each change once", async () => {
  const log = capturedLog();
  const url = new URL((await environmentFor("postgres")).DATABASE_URL);
  const line = await cuttableLine(url.href);
  url.port = new URL(line.url).port;
  const server = await (await testPlant("postgres", { env: { DATABASE_URL: url.href } })).serve();
  const probe = async () => (await apiClient(server.url).call("GET", "/readyz")).body;
  await expect.poll(probe).toEqual({ status: "ready" });
  log.length = 0;

  line.cut();
  await expect.poll(probe).toMatchObject({ status: 503 });
  expect((await probe()).detail).toBe("The database does not answer.");
  line.mend();
  await expect.poll(probe).toEqual({ status: "ready" });
  expect(log.map(({ msg }) => msg).filter((text) => /^The database|^A request/.test(text))).toEqual([
    "The database does not answer.",
    "The database answers again.",
  ]);
});

test("a database that gives no answer at all turns readiness off too", async () => {
  capturedLog();
  const plant = await testPlant("postgres");
  const client = apiClient((await plant.serve()).url);
  await plant.database.write(async ({ connection }) => {
    await connection.execute("lock table schema_versions");
    await expect.poll(async () => (await client.call("GET", "/readyz")).status).toBe(503);
  });
});

test("a server that stops finishes the request and the message under way, and waits for no idle connection", async () => {
  const [began, mayEnd] = [gate(), gate()];
  const call = () => {
    began.open();
    return mayEnd.opened;
  };
  const hub = await testHub("sqlite", INTERFACES, { handlers: { slow: { call } } });
  const id = await hub.send("job", {});
  await began.opened;
  const late = await halfSent(hub);

  const closed = hub.close({ graceMs: 3_600_000 });
  await expect.poll(() => fetch(`${hub.url}/healthz`).catch(() => "refused")).toBe("refused");
  const [response] = await once(late.end("{}"), "response");
  expect(await json(response)).toMatchObject({ id: id + 1 });
  mayEnd.open();
  await closed;
  expect(await hub.sql(`select status, runs from hub_messages where id = ${id}`)).toEqual([
    { status: "SUCC", runs: 1 },
  ]);
  expect(await hub.sql("select * from hub_workers")).toEqual([]);
});

test("a request that never ends is cut off, and stores nothing", async () => {
  const log = capturedLog();
  const hub = await testHub("sqlite", INTERFACES, { handlers: { slow() {} } });
  const failed = once(await halfSent(hub), "error");
  await hub.close({ graceMs: 1 });
  expect((await failed)[0].code).toBe("ECONNRESET");
  expect(await hub.sql("select * from hub_messages")).toEqual([]);
  expect(log.map(({ msg }) => msg)).toContain("Requests that had not ended in time were cut off.");
});
