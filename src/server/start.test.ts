import { expect, test, vi } from "vitest";
import { DIALECTS } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";
import { openSocket } from "../../test/support/sockets.ts";
import { Feeds } from "../exchange/feeds.ts";

/** What keeps a process from exiting. The test runner has a timer of its own now and then. */
const held = () => process.getActiveResourcesInfo().filter((kind) => /Timeout|TCP/.test(kind));

test.each(DIALECTS)("a closed server and database hold no timer or socket, on %s", async (dialect) => {
  const before = held();
  const interfaces = `interfaces: { inbox: { watch: { folder: inbox }, steps: [{ handler: pass }] } }`;
  const plant = await testPlant(dialect, { interfaces, config: { handlers: { pass() {} } } });
  const server = await plant.serve();
  await (await openSocket(server.api)).subscribe("hub");
  const events = await fetch(`${server.url}/api/sync/events`, { headers: server.api.headers });
  await server.api.post("/api/hub/interfaces/inbox/messages", {});
  expect(held()).toContain("TCPServerWrap");

  await server.close();
  await plant.database.close();
  await events.body.cancel().catch(() => {});
  await expect.poll(() => held().length).toBeLessThanOrEqual(before.length + 1);
  expect(held().filter((kind) => kind !== "Timeout")).toEqual([]);
});

test("a part that fails to stop leaves no other running", async () => {
  const server = await (await testPlant("sqlite", { env: { LOG_LEVEL: "silent" } })).serve();
  vi.spyOn(Feeds.prototype, "stop").mockRejectedValueOnce(new Error("The folder is gone."));
  await server.close();
  await expect(fetch(`${server.url}/healthz`)).rejects.toThrow("fetch failed");
});
