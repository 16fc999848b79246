import { expect, test } from "vitest";
import { browse, browserDevice, inspectBoth, see, signIn } from "./support/browser.ts";
import { button, closed } from "./support/field.ts";
import { cell, field, open, paste, release, saveSheet, studio, type } from "./support/studio.ts";

test("a dynamic list is built from nothing in Studio alone, and a device offers the right choices", async () => {
  const { page, server, walkdown } = await studio("/model", { isEmpty: true });
  const region = (name) => page.getByRole("region", { name, exact: true });
  await see(page, "The model has no class yet");
  await inspectBoth(page, "studio-empty");
  await open(page, "Add the first class");

  async function addClass(name, properties) {
    await type(page, "New class", name);
    for (const [property, target] of Object.entries(properties)) {
      await type(region(name), "New property", property);
      await field(region(property), "Type").selectOption(target ? "link" : "string");
      if (target) await type(region(property), "Target", target);
    }
  }
  await addClass("Item", { NAME: "", CLEARANCE: "" });
  await addClass("Department", { NAME: "", REQUIREMENT: "" });
  await addClass("Job", { NAME: "", DEPARTMENT: "Department", MEMBER: "Item" });
  await button(page, "Add a criterion").click();
  await type(region("MEMBER"), "Property", "REQUIREMENT");
  await type(region("MEMBER"), "Of", "Department");
  await type(region("MEMBER"), "Matches", "CLEARENCE");
  await see(region("MEMBER"), 'Did you mean "CLEARANCE"?');
  await inspectBoth(page, "studio-fault");
  await type(region("MEMBER"), "Matches", "CLEARANCE");

  await open(page, "Views");
  await type(page, "New view", "Departments");
  await type(page, "Roots", "Department");
  await button(page, "Add a line").click();
  await type(page, "Link", "Job.DEPARTMENT");
  await open(page, "Contexts and scopes");
  await type(page, "New context", "Crew");
  await type(page, "Groups", "crew");
  await type(page, "Views", "Departments");
  await type(page, "Infrastructure", "Item");
  for (const name of ["Item", "Department", "Job"]) await type(page, "New scope", name);
  await field(region("Job"), "Form of Write").selectOption("List");
  await type(region("Job"), "Write", "MEMBER");
  await inspectBoth(page, "studio-context");
  await open(page, "Diagram");
  await see(page, "MEMBER: Item");
  await inspectBoth(page, "studio-small-diagram");
  await release(page, 1);

  async function enter(className, rows, column = 0) {
    await open(page, "Objects");
    await field(page, "Class").selectOption(className);
    await page.getByRole("grid", { name: className }).waitFor();
    await paste(page, cell(page, 0, column), rows);
    await saveSheet(page);
  }
  await enter(
    "Item",
    ["Hugo B", "Denise A", "Bob A"].map((line) => line.split(" ")),
  );
  await enter("Department", [["Department Alpha", "A"]]);
  await enter("Job", [["Night shift", "Department Alpha"]]);

  await open(page, "People");
  await button(page, "Add a user").click();
  await field(page, "Name").fill("ann");
  await type(page, "Groups", "crew");
  await field(page, "Name").click();
  await button(page, "Add").click();
  const password = await page.getByRole("dialog").locator("code").textContent();
  await button(page, "Done").click();

  const phone = await browserDevice().open(server.url);
  await signIn(phone, "ann", password);
  await browse(phone, "Department Alpha", "Night shift");
  async function choices() {
    await button(phone, "Member").click();
    await see(phone.getByRole("dialog"), "Clearance:");
    const names = await phone.getByRole("dialog").getByRole("listitem").allTextContents();
    await phone.keyboard.press("Escape");
    await closed(phone);
    return names;
  }
  await expect.poll(choices).toEqual(["Bob", "Denise"]);

  await enter("Department", [["A;B"]], 1);
  await open(page, "Model");
  await open(page, /^Job/);
  await region("MEMBER").getByRole("button").first().click();
  await field(region("MEMBER"), "Split").check();
  await release(page, 2);
  await expect.poll(choices).toEqual(["Bob", "Denise", "Hugo"]);
  await button(phone, "Member").click();
  await button(phone, "Hugo").click();
  await closed(phone);

  const hugo = (await walkdown.json("objects", "--class", "Item")).find(({ values }) => values.NAME === "Hugo");
  const member = async () => (await walkdown.json("objects", "--class", "Job"))[0].values.MEMBER;
  await expect.poll(member).toBe(hugo.id);
  expect(await walkdown.json("model", "release")).toMatchObject({ release: 2, changed: false });
});
