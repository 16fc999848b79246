import "fake-indexeddb/auto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { apiClient, httpTarget } from "../../test/support/http.ts";
import { DIALECTS, folderWith } from "../../test/support/places.ts";
import { member, testPlant } from "../../test/support/plant.ts";
import { openDevice } from "../device/index.ts";
import { openIndexedDbStorage } from "../device/indexeddb-storage.ts";
import { parseFile } from "../model/formats/file.ts";
import { checkBackup, restoreBackup } from "./backup/restore.ts";

// The earliest releases left their tables, a model file, and a device with unsent entries. The later ones left a whole
// project, which test/released.test.ts opens.
const RUNS = readdirSync("test/released")
  .filter((folder) => !existsSync(join("test/released", folder, "project")))
  .flatMap((folder) => DIALECTS.map((dialect) => [folder, dialect]));
const OWN_FILE = "its own SQLite file";

const read = (folder, name) => readFileSync(join("test/released", folder, name), "utf8");

async function restored(folder, dialect, options) {
  if (dialect === OWN_FILE) {
    const files = { "data/walkdown.db": gunzipSync(readFileSync(join("test/released", folder, "walkdown.db.gz"))) };
    return testPlant("sqlite", { ...options, files, model: read(folder, "model.yaml"), objects: {} });
  }
  const plant = await testPlant(dialect, options);
  const path = join(folderWith({ backup: gzipSync(read(folder, "backup.jsonl")) }), "backup");
  await restoreBackup(plant.database, {}, path, await checkBackup(path));
  return plant;
}

test.each([...RUNS, ["schema-4", OWN_FILE]])(
  "what %s stored opens whole on %s, and its device carries on without a reload",
  async (folder, dialect) => {
    const plant = await restored(folder, dialect);
    expect(await plant.release(read(folder, "model.yaml"))).toMatchObject({ release: 1, changed: false });

    const { state, outbox, chunks } = JSON.parse(read(folder, "device.json"));
    // As after an upgrade in place, which begins no new epoch.
    await plant.sql(`update server_state set epoch = '${state.complete.epoch}'`);
    const storage = await openIndexedDbStorage(`${folder} ${dialect}`);
    await storage.write({ state: { ...state, version: 1 }, putEntries: outbox, putChunks: chunks });
    const [owner] = await plant.sql(`select principal_id as id from devices where id = '${state.device}'`);
    const transport = plant.transportFor({ ...member("ann", "technicians"), ...owner });
    const device = await openDevice({ url: "", storage, transport });
    const [reading] = device.objects("Reading");
    expect([device.unsent().length, device.value(reading.id, "VALUE"), device.mode]).toEqual([4, 4.5, "automatic"]);

    await device.sync();
    expect([device.refused(), (await storage.read(0)).state.reloads]).toEqual([[], state.reloads ?? 0]);
    const byCode = Object.fromEntries((await plant.objects()).map((each) => [each.values.CODE ?? each.class, each]));
    expect(byCode).toMatchObject({
      new: { values: { GRADE: "b" } },
      order: { values: { STATUS: 1, FINISHED_BY: "ann" } },
      pump: { values: { NAME: "Feed pump" }, traits: { Colour: "red" } },
      Reading: { values: { VALUE: 4.5 } },
      site: { class: "Tag" },
    });
    await device.close();
  },
);

test.each([...DIALECTS, OWN_FILE])(
  "schema-4's password, session, token, file and failed message work on %s",
  async (dialect) => {
    const { password, cookie, token, key } = JSON.parse(read("schema-4", "known.json"));
    const erp = await httpTarget(() => ({ body: { number: "9001" } }));
    const interfaces = read("schema-4", "interfaces.yaml");
    const plant = await restored("schema-4", dialect, { interfaces, env: { ERP_URL: erp.url } });
    // The session's 30 days may have passed since it was stored.
    await plant.sql(`update sessions set expires_at = ${Date.now() + 3_600_000}`);
    const { url } = await plant.serve();
    const [ann, admin] = [apiClient(url, undefined, { cookie }), apiClient(url, token)];

    expect(await apiClient(url).post("/api/session", { name: "ann", password })).toMatchObject({ name: "ann" });
    const [{ id, values }] = (await ann.get("/api/objects?class=Document")).items;
    expect(await ann.get(`/api/objects/${id}/files/${parseFile(values.FILE).hash}`)).toBe("Seal changed in May.");

    expect(await admin.get("/api/hub/messages/1")).toMatchObject({ status: "ERROR", fields: { order: "4711" } });
    await admin.post("/api/hub/messages/1/restart", {});
    await expect.poll(() => admin.get("/api/hub/messages/1")).toMatchObject({ status: "SUCC", reference: "9001" });
    expect(erp.requests).toMatchObject([{ key, body: { id: "4711" } }]);
  },
);
