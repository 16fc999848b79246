import { expect, test } from "vitest";
import { setGroups } from "../src/auth/users.ts";
import { browse, inspect, inspectBoth, row, see } from "./support/browser.ts";
import { button, closed, fieldApp, save, task } from "./support/field.ts";
import { change, shutdownModel, WORKS } from "./support/shutdown.ts";

const appWith = (path, publishing, more) =>
  fieldApp(path, { model: shutdownModel(publishing), objects: WORKS, ...more });

test("work comes and goes with its assignment, and rights decide what can be seen, edited and added", async () => {
  const { page, plant, network } = await appWith(
    "/",
    `contexts:
  Jobs: { application: Shutdown, groups: [technicians], views: [Mine], infrastructure: [Cause] }
  Rounds: { groups: [technicians], views: [North], queries: { Tags: { class: Tag, search: [NAME] } } }
rights:
  - { class: Tag, properties: [SECRET], right: none }
  - { groups: [guests], class: Tag, right: read }
  - { class: Tag, properties: [COST], right: read }`,
  );
  await (await row(page, "My work", "order")).getByRole("link").click();
  await (await task(page, "reading")).getByRole("button").first().click();
  await plant.write(change("order", { CREW: "bob" }));
  // What is being typed when its object is taken away is still stored, and then refused.
  await page.waitForTimeout(1500);
  await save(page, "4");
  await see(page, "1 refused");
  await button(page, "Back").click();
  await see(page, "No work for you");
  await inspectBoth(page, "no-work");
  await plant.write(change("other", { CREW: "technicians" }));
  await row(page, "My work", "other");

  await button(page, "Menu").click();
  await page.getByRole("link", { name: "This device" }).click();
  await page.getByLabel("Context").selectOption("Rounds");
  await inspectBoth(page, "device");
  await button(page, "Back").click();
  await button(page, "Tags").click();
  await button(page, /^Name/).click();
  await page.getByLabel("Value").fill("PUMP feed");
  await button(page, "Apply").click();
  await expect.poll(() => page.getByRole("listitem").count()).toBe(1);
  await inspectBoth(page, "query");

  network.cut();
  await page.getByRole("link", { name: /pump/ }).click();
  await button(page, "Details").click();
  await see(page, "98,765");
  expect([
    await button(page, /^Cost/).count(),
    await page.getByText("Secret").count(),
    await button(page, "Add: Cause").count(),
  ]).toEqual([0, 0, 0]);
  await button(page, "Add: Tag").click();
  await button(page, /^Code/).click();
  await save(page, "bearing");
  await page.getByLabel("Note").fill("Found on site");
  await inspectBoth(page, "create");
  await button(page, "Save").click();
  await page.getByRole("heading", { name: "bearing" }).waitFor();
  network.mend();
  await expect
    .poll(async () => (await plant.objects()).map(({ values }) => values))
    .toContainEqual({ CODE: "bearing", NOTE: "Found on site", PARENT: "pump" });

  await button(page, /^Delete$/).click();
  await button(page, "Yes, delete").click();
  await page.getByRole("heading", { name: "pump" }).waitFor();
  await expect.poll(async () => (await plant.objects()).length).toBe(Object.keys(WORKS).length);

  await setGroups(plant.database, "ann", ["technicians", "guests"]);
  await page.reload();
  await see(page, "You may only read this.");
  await button(page, "Details").click();
  expect(await button(page, /^Note|^Add|^Delete/).count()).toBe(0);
  await inspect(page, "read-only");
});

test("levels load on demand with the server's counts, and a kept branch is whole offline", async () => {
  const objects = { ...WORKS, cable: ["Feeds", { FROM: "panel", TO: "blade", CODE: "F7" }] };
  const { page, plant, network } = await appWith(
    "/views/Plant",
    "contexts: { Field: { groups: [technicians], views: [Plant], branches: [] } }",
    { objects },
  );
  await see(await row(page, "Objects", "site"), /^2$/);
  await button(page, "Show what is under site").click();
  await see(await row(page, "Objects", "south"), /^2$/);
  await inspectBoth(page, "double-level");

  await browse(page, "south");
  await button(page, "Details").click();
  await button(page, "Keep this branch offline").click();
  await see(page, "Ready");
  await inspect(page, "branch");

  await page.getByRole("link", { name: "Scan" }).click();
  await page.getByLabel("Code").fill("SEAL");
  await button(page, "Find").click();
  await page.getByRole("heading", { name: "seal" }).waitFor();
  await button(page, "Show the values of Parent").click();
  await see(page, "Name: Feed pump");
  await inspectBoth(page, "linked-level");

  network.cut();
  await page.getByRole("navigation", { name: "Breadcrumbs" }).getByRole("link", { name: "north" }).click();
  await see(page, "This level is not on this device");
  await inspectBoth(page, "level-missing");
  await page.getByRole("link", { name: "Plant" }).click();
  await browse(page, "site", "south", "fan", "blade");
  await page.getByRole("link", { name: /Feeder: F7/ }).click();
  await button(page, /^Feeder/).click();
  await save(page, "F8");
  await closed(page);
  network.mend();
  await expect.poll(() => plant.valuesOf("cable")).toMatchObject({ CODE: "F8" });
});
