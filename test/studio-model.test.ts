import { expect, test } from "vitest";
import { inspectBoth, see } from "./support/browser.ts";
import { button, closed } from "./support/field.ts";
import { field, open, release, studio, type } from "./support/studio.ts";

test("a draft is previewed, merged with a changed file, released and taken back, and a new name keeps the values", async () => {
  const { page, walkdown, modelText, editFile } = await studio("/model");
  const original = modelText();
  const region = (name) => page.getByRole("region", { name, exact: true });
  await see(page, "Release 1 · in force");
  await inspectBoth(page, "studio-diagram");

  await open(page, "Pump");
  await region("FLOW").getByRole("button").first().click();
  await type(region("FLOW"), "Label", "Design flow");
  await inspectBoth(page, "studio-class");
  await open(page, "Profiles");
  await open(page, /^Rounds/);
  await field(page, "Sync mode").selectOption("offline");
  await inspectBoth(page, "studio-profile");
  await open(page, "Rights");
  await button(page, "Move Rule 2 up").click();
  await see(region("Rule 1"), "where IS_TEMPLATE");
  await inspectBoth(page, "studio-rights");
  await button(page, "Undo").click();
  await open(page, "Pick lists");
  await open(page, /^Condition/);
  await type(page, "Name", "State");
  await field(page, "Form of State").selectOption("List");
  await field(page, "Form of State").selectOption("By name");
  await inspectBoth(page, "studio-list");

  await open(page, "Preview");
  await field(page, "Preview as").selectOption("Group contractors");
  await see(region("Classes"), /Never gets: .*Design flow/);
  await inspectBoth(page, "studio-group");

  editFile("name: Alder Vale", "name: Birch Vale");
  await button(page, "Release…").click();
  await see(page, "This cannot be released");
  await button(page, "Go back").click();
  await button(page, "Show what has changed").click();
  await inspectBoth(page, "studio-stale");
  await button(page, "Merge it into the draft").click();
  await button(page, "Release…").click();
  await see(page, 'Pump.FLOW: label from "Rated flow" to "Design flow"');
  await inspectBoth(page, "studio-release");
  await button(page, "Make release 2").click();
  await closed(page);
  expect(modelText()).toBe(
    original
      .replace("Alder Vale", "Birch Vale")
      .replace("label: Rated flow", "label: Design flow")
      .replace("mode: manual", "mode: offline")
      .replace("  Condition: { good", "  State: { good")
      .replace("list: Condition", "list: State"),
  );

  await see(page, "Release 2 · in force");
  await open(page, "Releases");
  await button(page, "Release 1").click();
  await button(page, "Go back to release 1").waitFor();
  await inspectBoth(page, "studio-releases");
  await button(page, "Go back to release 1").click();
  await button(page, "Make it the draft").click();
  await release(page, 3);
  expect(modelText()).toBe(original);

  await open(page, "Classes");
  await open(page, /^Valve/);
  await region("DN").getByRole("button").first().click();
  await type(region("DN"), "Name", "SIZE");
  const sizes = async (name) => (await walkdown.json("objects", "--class", "Valve")).map(({ values }) => values[name]);
  const before = await sizes("DN");
  await release(page, 4);
  expect([before.some(Boolean), await sizes("SIZE")]).toEqual([true, before]);
});

test("a draft outlasts a lost network, the browser's storage and a second window", async () => {
  const { page, browser, network } = await studio("/model/settings");
  await see(page, "Release 1 · in force");
  network.cut();
  await type(page, "Name", "First");
  await see(page, "kept in this browser only");
  await page.close();
  network.mend();

  const again = await browser.open(`${network.url}/studio/model/settings`);
  await see(again, "Draft · saved");
  await again.evaluate(() => {
    for (const key of Object.keys(localStorage).filter((each) => each.includes("studio"))) localStorage.removeItem(key);
  });
  const other = await browser.open(`${network.url}/studio/model/settings`);
  expect(await field(other, "Name").inputValue()).toBe("First");
  await type(other, "Name", "Second");
  await see(other, "Draft · saved");

  await type(again, "Name", "Third");
  await button(again, "Take the other").click();
  expect(await field(again, "Name").inputValue()).toBe("Second");
  await button(again, "Undo").click();
  expect(await field(again, "Name").inputValue()).toBe("Third");

  await open(again, "YAML");
  const yaml = again.getByLabel("model.yaml");
  await yaml.fill((await yaml.inputValue()).replace("type: integer", "type: intger"));
  await see(again, /Line 12: .*Did you mean "integer"/);
  await inspectBoth(again, "studio-yaml");
  await button(again, "Discard").click();
  await again.getByRole("dialog").getByRole("button", { name: "Discard" }).click();
  await see(again, "Release 1 · in force");
});
