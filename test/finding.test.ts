import { expect, test } from "vitest";
import { appIsInstalled, DESKTOP, inspectBoth, PHONE, see } from "./support/browser.ts";
import { commandLine } from "./support/cli.ts";
import { button, closed, enter, example, fieldApp, markOf, press, task } from "./support/field.ts";
import { findingModel, STOCK } from "./support/finding.ts";
import { folderWith } from "./support/places.ts";

const titles = (page, list) =>
  page
    .getByRole("list", { name: list })
    .getByRole("link")
    .evaluateAll((links) => links.map((link) => link.querySelector("p").textContent));
const listed = (page, list) => expect.poll(() => titles(page, list));
const heading = (page, name) => page.getByRole("heading", { level: 1, name, exact: true }).waitFor();

async function open(page, text) {
  await page.getByRole("link", { name: "Search" }).click();
  await page.getByRole("searchbox").fill(text);
  await page.getByRole("searchbox").press("Enter");
}

test("search, queries and filters work with no network, in any time zone, and filters outlast a restart", async () => {
  const browser = { ...PHONE, timezoneId: "Pacific/Auckland" };
  const { network, device, ...first } = await fieldApp("/views/Plant", {
    model: findingModel(),
    objects: STOCK,
    browser,
  });
  let { page } = first;
  await see(page, "north");
  await appIsInstalled(page);
  network.cut();

  await page.getByRole("link", { name: "Search" }).click();
  await inspectBoth(page, "search-empty");
  const field = page.getByRole("searchbox");
  await field.pressSequentially("pump inspection 2015-05-27");
  await listed(page, "Results").toEqual(["PU112 PD112", "PU113"]);
  await see(page, "2 matches · 1 perfect");
  expect(await page.locator("mark").allTextContents()).toEqual([
    "Pump",
    "inspection",
    "27 May 2015",
    "Inspection",
    "pump",
  ]);
  await see(page, "Installed: 27 May 2015");
  await inspectBoth(page, "search");
  await field.fill("2017-11-09");
  await see(page, "Nothing matches.");
  await field.fill("v9");
  await button(page, "Search for v 9").waitFor();
  await inspectBoth(page, "search-apart");
  await button(page, "Search for v 9").click();
  await see(page, "V-9");
  await field.fill("2017-11-08 uberlauf");
  await field.press("Enter");
  await heading(page, "V-9");
  await button(page, "Back").click();
  await expect.poll(() => field.inputValue()).toBe("2017-11-08 uberlauf");

  await button(page, "Clear").click();
  await page.getByRole("link", { name: "Tags" }).click();
  await button(page, /^Pressure/).click();
  await page.getByLabel("Comparison").selectOption("From … to");
  await page.getByLabel("From", { exact: true }).fill("25");
  await page.getByLabel("To", { exact: true }).fill("20");
  await button(page, "Apply").click();
  await see(page, "ends before it starts");
  await page.getByLabel("To", { exact: true }).fill("40");
  await inspectBoth(page, "criterion-range");
  await button(page, "Apply").click();
  await listed(page, "Tags").toEqual(["PU112 PD112", "V-9"]);
  await button(page, /^Colour/).click();
  await page.getByLabel("Comparison").selectOption("Is one of");
  await page.getByLabel("Value").selectOption("red");
  await button(page, "Add a value").click();
  await page.getByLabel("Value").last().selectOption("green");
  await inspectBoth(page, "criterion-collection");
  await button(page, "Remove").click();
  await button(page, "Apply").click();
  await see(page, "0 results");
  await button(page, "Clear all").click();
  await button(page, /^Maker/).click();
  await button(page, /^Åkesson/).click();
  await inspectBoth(page, "criterion-link");
  await button(page, "Apply").click();
  await listed(page, "Tags").toEqual(["PU112 PD112"]);
  await inspectBoth(page, "query-results");

  await page.goto(`${network.url}/objects/north`);
  await button(page, "Filter").click();
  await page.getByLabel("Text").fill('")||true||("{0}');
  await see(page, "Nothing matches.");
  await page.getByLabel("Text").fill("PUMP");
  await page.getByLabel("Installed from").fill("2015-05-28");
  await listed(page, "Objects").toEqual(["PU113"]);
  await inspectBoth(page, "filter");
  await button(page, "Pumps 2").click();
  await button(page, "Filter").click();
  await page.getByLabel("Pressure from").fill("30");
  await listed(page, "Objects").toEqual(["PU112 PD112"]);

  await device.close();
  page = await device.open(`${network.url}/objects/north`);
  await listed(page, "Objects").toEqual(["PU112 PD112"]);
  await button(page, "Tags 1").click();
  await button(page, "Filter 2").waitFor();
  await button(page, "Details").click();
  await see(page, "Needs");
  await button(page, "Filled 1").click();
  await page.getByText("Needs").waitFor({ state: "detached" });
});

test("a device that holds part of the plant gets the rest from the server", async () => {
  const model = findingModel("contexts: { Field: { groups: [technicians], views: [Plant], branches: [] } }");
  const { page, network } = await fieldApp("/views/Plant", { model, objects: STOCK, browser: DESKTOP });
  await see(page, "north");
  await page.getByRole("link", { name: "Search" }).click();
  await page.getByRole("link", { name: "Running" }).click();
  await see(page, "0 results");
  await button(page, "Ask the server too").click();
  await listed(page, "Running").toEqual(["PU112 PD112"]);
  await button(page, "Back").click();

  const field = page.getByRole("searchbox");
  await field.fill("pump");
  await listed(page, "Results").toEqual(["PU113", "PU112 PD112"]);
  await inspectBoth(page, "search-server");
  network.cut();
  await field.fill("north");
  await see(page, "1 match · only on this device: the server did not answer");
  network.mend();
  await field.fill("größe");
  await field.press("Enter");
  await heading(page, "V-9");
});

test("a technician makes a job from a template offline, and its calculation leads the way", async () => {
  const { network, page, objects } = await example("technician");
  network.cut();
  await open(page, "tag 50-P-502");
  await heading(page, "High-lift pump 2");
  await button(page, "Details").click();
  await button(page, "Add from a template").click();
  await button(page, "Show what is under Pump efficiency test").click();
  await see(page, "Shaft power");
  expect([
    await page.getByText("Quarterly look").count(),
    await button(page, "Copy as a new template").count(),
  ]).toEqual([0, 0]);
  await inspectBoth(page, "templates");

  await button(page, "Find others").click();
  await see(page, "From the place");
  await button(page, /^Criticality/).click();
  await page.getByLabel("Value").selectOption("B");
  await button(page, "Apply").click();
  await see(page, "Instead of A – stops supply");
  await inspectBoth(page, "template-query");
  await button(page, /^Quarterly look/).click();
  await heading(page, "Quarterly look");
  await inspectBoth(page, "pasted");
  await button(page, "Undo").click();
  await button(page, "Back to the place’s").click();
  await button(page, /^Pump efficiency test/).click();

  await heading(page, "Pump efficiency test");
  for (const [title, value] of [
    ["Flow", "367"],
    ["Head", "60"],
    ["Shaft power", "100"],
  ])
    await enter(page, title, value);
  await see(await task(page, "Efficiency"), "= 60 %");
  expect([
    await markOf(page, "Wear rings"),
    await page.getByText("Test label renewed").count(),
    await button(page, "Undo").count(),
  ]).toEqual(["Open", 0, 0]);
  await inspectBoth(page, "calculation");
  await enter(page, "Shaft power", "80");
  await press(page, "Test label renewed", "Done");
  await press(page, "Pump is back in automatic", "No");
  await see(page, "All tasks done");

  await button(page, "Report a fault").click();
  await page.getByLabel("What is wrong").fill("Stays in manual");
  await button(page, /^Kind of cause/).click();
  await button(page, /^Electrical/).click();
  await button(page, /^Cause/).click();
  await expect
    .poll(() => page.getByRole("list", { name: "Cause" }).getByRole("button").allTextContents())
    .toEqual(["Damp insulation", "Overload"]);
  await inspectBoth(page, "dynamic-list");
  await button(page, /^Overload/).click();
  await button(page, "Save").click();
  await closed(page);

  network.mend();
  const made = async () =>
    (await objects("WorkPackage"))
      .filter(({ values }) => values.ORDER.startsWith("N-"))
      .map(({ values }) => [values.NAME, values.EFFICIENCY]);
  await expect.poll(made, { timeout: 60_000 }).toEqual([["Pump efficiency test", 75]]);
  await see(page, "Synced");
  expect((await objects("Fault"))[0].values.CAUSE).toBeTypeOf("string");
});

test("a planner pastes one package under every result of a query, and can undo that", async () => {
  const { page, objects } = await example("supervisor", DESKTOP);
  const before = (await objects("WorkPackage")).length;
  const count = async () => (await objects("WorkPackage")).length - before;
  await open(page, "order T-110");
  await heading(page, "Weekly look at a critical asset");
  await button(page, "Details").click();
  await button(page, /^Copy/).click();
  await inspectBoth(page, "copied");
  await page.getByRole("link", { name: "Search" }).click();
  await page.getByRole("link", { name: "Pumps" }).click();
  await button(page, /^Paste under/).waitFor();
  await inspectBoth(page, "paste-all");
  await button(page, /^Paste under/).click();
  await button(page, "Yes, paste").click();
  await expect.poll(count).toBe((await objects("Pump")).length);
  await button(page, "Undo").click();
  await expect.poll(count).toBe(0);

  await page.getByRole("link", { name: /High-lift pump 1/ }).click();
  await button(page, "Details").click();
  await button(page, "Copy as a new template").click();
  await see(page, "A template. Work is done on its copies.");
  await expect.poll(count).toBe(1);
});

test("the command line searches, and selects by an expression", async () => {
  const walkdown = commandLine(folderWith());
  await walkdown.ok("init", ".", "--example", "plant");
  const [best, ...rest] = await walkdown.json("search", '"high-lift pump 2" Brenner-x');
  expect([best, rest.length > 0]).toEqual([{ id: expect.any(String), title: "High-lift pump 2", quality: 50 }, true]);
  expect(await walkdown.ok("search", "pump", "--limit", "2")).toMatch(/100% .* These are the first 2\.\n$/s);
  expect(await walkdown.json("search", "zzz")).toEqual([]);

  const pumps = await walkdown.json("objects", "--class", "Pump");
  const where = (text) => walkdown.run("objects", "--class", "Pump", "--json", "--where", text);
  const large = pumps.filter(({ values }) => values.FLOW > 500 && values.INSTALLED >= "2005");
  expect(large.length).toBeGreaterThan(0);
  expect(
    JSON.parse((await where('Item.Values["FLOW"] > 500 && INSTALLED.Year >= 2005 && PARENT.Title != ""')).stdout),
  ).toEqual(large);
  expect(await where("FLOW > 5 && NAME.Contians(1)")).toEqual({
    status: 1,
    stdout: "",
    stderr: `--where: Column 18: There is no member "Contians". Did you mean "Contains"?\n  FLOW > 5 && NAME.Contians(1)\n${" ".repeat(19)}^\n`,
  });
  expect(await where('Item.Values["FLWO"] > 5')).toMatchObject({
    status: 0,
    stdout: "[]\n",
    stderr: expect.stringContaining('Did you mean "FLOW"'),
  });

  const [fault] = await walkdown.json("objects", "--class", "WorkPackage", "--where", 'ORDER == "T-120"');
  expect(await walkdown.json("delete", fault.id)).toEqual({ deleted: 3 });
});
