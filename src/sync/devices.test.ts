import { expect, test } from "vitest";
import { testPlant } from "../../test/support/plant.ts";
import { noteSync } from "./devices.ts";

test.each(["sqlite", "postgres"])("on %s, a device's last sync is noted, at most once a minute", async (dialect) => {
  const plant = await testPlant(dialect);
  const server = await plant.serve();
  const device = await server.connect({ name: "ann", groups: ["technicians"] });
  const listed = async () => (await server.api.get("/api/devices")).items[0];
  const syncedAt = async () => Date.parse((await listed()).syncedAt);

  const recently = Date.now() - 1000;
  await plant.sql(`update devices set synced_at = ${recently}`);
  await noteSync(plant.database, (await listed()).id);
  expect(await syncedAt()).toBe(recently);

  await plant.sql("update devices set synced_at = null");
  expect((await listed()).syncedAt).toBeNull();
  await device.sync();
  await expect.poll(syncedAt).toBeGreaterThan(recently);
});
