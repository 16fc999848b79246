import { expect, test } from "vitest";
import { hashOf, storeFile } from "../src/repository/files.ts";
import { appIsInstalled, see } from "./support/browser.ts";
import { fieldApp } from "./support/field.ts";
import { MODEL, OBJECTS } from "./support/hotspots.ts";

test("a file that was opened with no network appears when that returns", async () => {
  const bytes = Buffer.from("Tighten to 40 Nm.");
  const manual = ["Sheet", { NAME: "Manual", OWNER: "pump", FILE: `${hashOf(bytes)}/manual.txt` }];
  const { page, plant, network } = await fieldApp("/", { model: MODEL, objects: { ...OBJECTS, manual } });
  await storeFile(plant.database, bytes);
  await see(page, "Synced");
  await appIsInstalled(page);
  network.cut();
  await page.goto(`${network.url}/documents/manual`);
  await see(page, "This file is not on this device");
  network.mend();
  await see(page, "Save a copy");
  expect(await page.getByText("This file is not on this device").count()).toBe(0);
});
