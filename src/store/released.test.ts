import "fake-indexeddb/auto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { DIALECTS, folderWith } from "../../test/support/places.ts";
import { member, testPlant } from "../../test/support/plant.ts";
import { openDevice } from "../device/index.ts";
import { openIndexedDbStorage } from "../device/indexeddb-storage.ts";
import { checkBackup, restoreBackup } from "./backup/restore.ts";

// Each folder holds what a released Walkdown wrote: its tables, a model file, and a device with unsent entries.
const RUNS = readdirSync("test/released").flatMap((folder) => DIALECTS.map((dialect) => [folder, dialect]));

test.each(RUNS)(
  "what %s stored opens whole on %s, and its device carries on without a reload",
  async (folder, dialect) => {
    const read = (name) => readFileSync(join("test/released", folder, name), "utf8");
    const plant = await testPlant(dialect);
    const path = join(folderWith({ backup: gzipSync(read("backup.jsonl")) }), "backup");
    await restoreBackup(plant.database, {}, path, await checkBackup(path));
    expect(await plant.release(read("model.yaml"))).toMatchObject({ release: 1, changed: false });

    const { state, outbox, chunks } = JSON.parse(read("device.json"));
    // As after an upgrade in place, which begins no new epoch.
    await plant.sql(`update server_state set epoch = '${state.complete.epoch}'`);
    const storage = await openIndexedDbStorage(`${folder} ${dialect}`);
    await storage.write({ state: { ...state, version: 1 }, putEntries: outbox, putChunks: chunks });
    const device = await openDevice({ url: "", storage, transport: plant.transportFor(member("ann", "technicians")) });
    expect([device.unsent().length, device.value("reading", "VALUE"), device.mode]).toEqual([4, 4.5, "automatic"]);

    await device.sync();
    expect([device.refused(), (await storage.read(0)).state.reloads]).toEqual([[], 0]);
    expect(await plant.objects()).toMatchObject([
      { values: { CODE: "new", GRADE: "b" } },
      { values: { STATUS: 1, FINISHED_BY: "ann" } },
      { values: { NAME: "Feed pump" }, traits: { Colour: "red" } },
      { values: { VALUE: 4.5 } },
      { id: "site" },
    ]);
  },
);
