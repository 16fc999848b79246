import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { testHub } from "../../test/support/hub.ts";
import { capturedLog } from "../../test/support/operations.ts";
import { testPlant } from "../../test/support/plant.ts";
import { shutdownModel, WORKS } from "../../test/support/shutdown.ts";

const FULL = { code: "storage_failed", message: "The database's disk is full. Try again once there is room." };
const LARGE = "x".repeat(300_000);

/** SQLite fails at this limit just as on a full disk. Gives the function that makes room. */
async function fill({ sql }, sparePages = 0) {
  const [{ page_count }] = await sql("pragma page_count");
  await sql(`pragma max_page_count = ${page_count + sparePages}`);
  return () => sql("pragma max_page_count = 1000000");
}

async function expectUndamaged({ sql }) {
  expect(await sql("pragma integrity_check")).toEqual([{ integrity_check: "ok" }]);
}

test("a device keeps its entries and its photo while the disk is full, and each arrives once when there is room", async () => {
  capturedLog();
  const plant = await testPlant("sqlite", { model: shutdownModel(), objects: WORKS });
  const server = await plant.serve();
  const device = await server.connect({ name: "ann", groups: ["technicians"] });
  const bytes = randomBytes(1_000_000);
  for (let n = 0; n < 50; n++) await device.setValue("pump", "NOTE", `${n}`.padEnd(900, "."));
  const photo = await device.addDocument("pump", { name: "leak.jpg", bytes });

  await fill(plant);
  await expect(device.sync()).rejects.toMatchObject(FULL);
  expect([device.unsent().length, device.refused(), (await plant.history("pump")).length]).toEqual([51, [], 1]);
  expect((await server.api.get("/api/objects/pump")).id, "reading goes on").toBe("pump");

  const makeRoom = await fill(plant, 200);
  await expect(device.sync()).rejects.toMatchObject(FULL);
  expect([device.unsent(), device.files.pending().length]).toEqual([[], 1]);

  await makeRoom();
  await device.sync();
  expect(await plant.history("pump")).toHaveLength(51);
  const other = await server.connect({ name: "bob", groups: ["technicians"] });
  expect(bytes.equals(await other.files.read(photo, "FILE"))).toBe(true);
  await expectUndamaged(plant);
});

test("a sender gets 507, and its key stays free for the next try", async () => {
  capturedLog();
  const hub = await testHub("sqlite", "interfaces: { job: { steps: [{ handler: note }] } }");
  const send = () =>
    hub.api.call("POST", "/api/hub/interfaces/job/messages", { name: "a", LARGE }, { "idempotency-key": "1" });
  const makeRoom = await fill(hub);
  expect((await send()).body).toMatchObject({ status: 507, code: FULL.code, detail: FULL.message });
  await makeRoom();
  await hub.reaches((await send()).body.id, "SUCC");
  expect(await hub.effects()).toEqual(["a"]);
  await expectUndamaged(hub);
});

test("work that swallows the error cannot go on outside its transaction", async () => {
  const plant = await testPlant("sqlite");
  await plant.sql("create table notes (text)");
  await fill(plant);
  const written = plant.database.write(async ({ connection }) => {
    for (const text of ["before", LARGE, "after"])
      await connection.execute("insert into notes values (?)", [text]).catch(() => {});
  });
  await expect(written).rejects.toMatchObject(FULL);
  expect(await plant.sql("select * from notes")).toEqual([]);
});

test("PostgreSQL's disk_full is told in the same words", async () => {
  const { sql } = await testPlant("postgres");
  await expect(sql("do $$ begin raise disk_full; end $$")).rejects.toMatchObject(FULL);
});
