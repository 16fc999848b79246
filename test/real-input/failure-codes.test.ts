import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { openDevice } from "../../src/device/index.ts";
import { commandLine } from "../support/cli.ts";
import { folderWith } from "../support/places.ts";
import { DATA } from "./data.ts";

const FILE = join(DATA, "plant/ibm-failure-codes.csv");

test("IBM's failure codes become a chain of three lists by a model and mappings", async () => {
  const folder = folderWith();
  cpSync("test/real-input/failure-codes", folder, { recursive: true });
  const walkdown = commandLine(folder);
  await walkdown.ok("model", "release");
  for (const level of ["categories", "codes", "details"])
    await walkdown.ok("import", FILE, "--mapping", `${level}.yaml`);
  const server = await walkdown.serve();
  const device = await openDevice({ url: server.url, token: (await walkdown.adminApi(server.url)).token });
  await device.sync();

  const id = await device.createObject("Failure", {});
  const ways = [];
  expect([device.choices(id, "CODE"), device.choices(id, "DETAIL")]).toEqual([[], []]);
  for (const category of device.choices(id, "CATEGORY")) {
    await device.setValue(id, "CATEGORY", category.id);
    expect(device.object(id).values).toEqual({ CATEGORY: category.id });
    for (const code of device.choices(id, "CODE")) {
      await device.setValue(id, "CODE", code.id);
      for (const detail of device.choices(id, "DETAIL")) {
        await device.setValue(id, "DETAIL", detail.id);
        ways.push([category.values.NAME, code.values.KEY, code.values.NAME, detail.values.KEY, detail.values.NAME]);
      }
    }
  }
  expect(ways.sort()).toEqual(parse(readFileSync(FILE), { bom: true, from: 2, trim: true }).sort());
  await device.sync();
  expect(device.refused()).toEqual([]);
});
