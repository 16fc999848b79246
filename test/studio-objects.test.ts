import { expect, test } from "vitest";
import { openDevice } from "../src/device/index.ts";
import { inspectBoth, see } from "./support/browser.ts";
import { button, closed } from "./support/field.ts";
import { apiClient } from "./support/http.ts";
import { cell, field, open, paste, saveSheet, studio, type } from "./support/studio.ts";

test("a planner edits in bulk, assigns work, and looks after conflicts, accounts and devices", async () => {
  const { page, server, walkdown } = await studio("/people");
  await button(page, "Add a token").click();
  await field(page, "Name").fill("tablet");
  await type(page, "Groups", "technicians");
  await field(page, "Name").click();
  await page.getByLabel("sync", { exact: true }).check();
  await inspectBoth(page, "studio-token");
  await button(page, "Add").click();
  const token = await page.getByRole("dialog").locator("code").textContent();
  await inspectBoth(page, "studio-secret");
  await button(page, "Done").click();
  await button(page, "Change contractor").click();
  await page.getByRole("menuitem", { name: "Revoke" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Revoke" }).click();
  await see(page, "Revoked");
  await inspectBoth(page, "studio-people");
  const device = await openDevice({ url: server.url, token });
  await device.sync();

  await open(page, "Objects");
  await field(page, "Class").selectOption("Pump");
  await page.getByRole("grid", { name: "Pump" }).waitFor();
  const headers = (await page.getByRole("columnheader").allTextContents()).slice(1);
  const [maker, flow] = ["Manufacturer", "Rated flow (m³/h)"].map((label) => headers.indexOf(label));
  const tags = [
    await cell(page, 0, headers.indexOf("Tag *")).textContent(),
    await cell(page, 1, headers.indexOf("Tag *")).textContent(),
  ];
  const pumps = () => tags.map((tag) => device.objects("Pump").find(({ values }) => values.CODE === tag));
  await paste(page, cell(page, 0, flow), [["much"], ["1,250.5"]]);
  await cell(page, 0, maker).click();
  await page.keyboard.type("Acme\n");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Control+c");
  await page.keyboard.press("Shift+ArrowDown");
  await page.keyboard.press("Control+v");
  await paste(page, cell(page, 0, headers.length - 1), [["a", "b"]]);
  await see(page, "wider than the columns");

  await device.setValue(pumps()[1].id, "MANUFACTURER", "Seen on site");
  await device.sync();
  await page.reload();
  await button(page, "Save").click();
  await see(page, 'Someone has changed this to "Seen on site"');
  await button(page, '"much" is not a number').click();
  await inspectBoth(page, "studio-sheet");
  await cell(page, 0, flow).dblclick();
  await page.getByRole("grid").getByLabel("Rated flow").fill("90");
  await saveSheet(page);

  await device.setValue(pumps()[0].id, "MANUFACTURER", "Made offline");
  await device.sync();
  expect(pumps().map(({ values }) => [values.MANUFACTURER, values.FLOW])).toEqual([
    ["Made offline", 90],
    ["Acme", 1250.5],
  ]);
  await page.getByRole("rowheader").first().click();
  await see(page.getByRole("dialog"), "Manufacturer: Acme");
  await inspectBoth(page, "studio-history");
  await button(page, "Close").click();
  await closed(page);
  await open(page, "Conflicts");
  await see(page, "Made offline");
  await inspectBoth(page, "studio-conflicts");
  await button(page, "Mark as reviewed").click();
  await see(page, "No conflict to review");

  await open(page, "Work");
  const packages = page.getByRole("list", { name: "Packages" }).getByRole("checkbox");
  for (const index of [0, 1]) await packages.nth(index).check();
  await field(page, "Assign to").selectOption("supervisor");
  await field(page, "New due date").fill("2031-03-04");
  await inspectBoth(page, "studio-work");
  await button(page, "Assign 2 packages").click();
  await see(page, "2 packages assigned to supervisor.");
  const moved = (await walkdown.json("objects", "--class", "WorkPackage")).filter(
    ({ values }) => values.DUE === "2031-03-04",
  );
  expect(moved.map(({ values }) => values.ASSIGNED_TO)).toEqual(["supervisor", "supervisor"]);

  await open(page, "Devices");
  await see(page, "Last sync just now");
  await field(page, "Message").fill("New work is waiting.");
  await button(page, "Send").click();
  await see(page, "to all");
  await inspectBoth(page, "studio-devices");

  await open(page, "People");
  await button(page, "Revoke tablet").click();
  await page.getByRole("dialog").getByRole("button", { name: "Revoke" }).click();
  await see(page, "There is none.");
  expect((await apiClient(server.url, token).call("GET", "/api/contexts")).status).toBe(401);
});
