import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openDevice } from "../dist/device/index.js";
import { browserDevice, DESKTOP, inspect, PHONE, see, signIn } from "./support/browser.ts";
import { commandLine } from "./support/cli.ts";
import { standInErp } from "./support/field.ts";
import { cuttableLine } from "./support/http.ts";
import { folderWith } from "./support/places.ts";

const SCREENS = Object.entries({ desktop: DESKTOP, phone: { ...PHONE, colorScheme: "dark" } });

async function exampleCockpit(screen) {
  const folder = folderWith();
  const walkdown = commandLine(folder);
  await walkdown.ok("init", ".", "--example", "plant");
  const server = await walkdown.serve();
  const api = await walkdown.adminApi(server.url);
  const network = await cuttableLine(server.url);
  const page = await browserDevice(screen).open(`${network.url}/cockpit`);
  await signIn(page, "operator", server.passwords.operator);
  await see(page, "No message is waiting for you.");

  return {
    ...server,
    walkdown,
    api,
    network,
    page,
    send: (name, file) =>
      api.post(`/api/hub/interfaces/${name}/messages`, readFileSync(join(folder, "messages", `${file}.json`), "utf8")),
    go: (section) => page.getByRole("navigation", { name: "Cockpit" }).getByRole("link", { name: section }).click(),
    button: (name) => page.getByRole("button", { name, exact: true }).last(),
    region: (name) => page.getByRole("region", { name, exact: true }),
    async device() {
      const device = await openDevice({ url: server.url, token: api.token });
      await device.sync();
      return device;
    },
  };
}

test.each(SCREENS)("an operator follows a blocked queue to its cause and edits it, on a %s", async (_, screen) => {
  const { page, send, go, button, region, api, walkdown } = await exampleCockpit(screen);
  await send("work-orders", "order-change-2");
  await go("Queues");
  await see(page, "Index 2 waits for index 1 of CHANGES_4000740, which has not arrived.");
  await inspect(page, "queues");
  await button("Skip the gap").click();
  await inspect(page, "skip");
  await button("Go back").click();

  // The overview notices by itself, and leads to the message.
  await go("Overview");
  const { id } = await send("work-orders", "order-change-1");
  await region("Failures by cause")
    .getByRole("link", { name: /IMPORT\/001/ })
    .click();
  await button("Fields (1)").click();
  await page.getByLabel("kind").fill("read*");
  await expect.poll(() => page.url()).toContain("field.kind=read*");
  await page.reload();
  expect(await page.getByLabel("kind").inputValue()).toBe("read*");
  await see(region("Results"), "30-P-317");
  await inspect(page, "search");
  await region("Results").getByRole("link").click();
  await region("Payload").getByText("Table").click();
  await region("operations").getByRole("cell", { name: "Drive-end vibration" }).scrollIntoViewIfNeeded();
  await inspect(page, "payload-table");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "JSON" }).click(),
  ]);
  expect(JSON.parse(readFileSync(await download.path(), "utf8")).header.asset).toBe("30-P-317");

  await button("Edit").click();
  const editor = page.getByRole("textbox", { name: "Payload" });
  const text = await editor.inputValue();
  await editor.fill(text.replace('"operations"', '"steps"'));
  await see(page, "must have required property 'operations'");
  expect(await button("Save and run").isDisabled()).toBe(true);
  await editor.fill(text.replace("30-P-317", "30-P-371"));
  await expect
    .poll(() => page.locator("del, ins").allInnerTexts())
    .toEqual([expect.stringContaining("317"), expect.stringContaining("371")]);
  await expect.poll(() => button("Save and run").isEnabled()).toBe(true);
  await inspect(page, "edit");
  await button("Save and run").click();
  await see(page, `Made from message ${id}`);
  await expect
    .poll(async () => (await api.get("/api/hub/messages")).items.map(({ status }) => status))
    .toEqual(["SUCC", "OBS", "SUCC"]);
  const packages = await walkdown.json("objects", "--class", "WorkPackage");
  expect(packages.at(-1).values).toMatchObject({ ORDER: "4000740", PRIORITY: 2 });

  expect(await walkdown.json("hub", "archive", "--older-than", "0s")).toMatchObject({ archived: 3 });
  await page.goto(new URL(`/cockpit/messages/${id}`, page.url()).href);
  await see(page, "and archived");
});

test.each(SCREENS)("after an outage: bulk restart, trace, inbox and conflicts, on a %s", async (_, screen) => {
  const { page, send, go, button, region, device, standInUrl, network } = await exampleCockpit(screen);
  const erp = standInErp(standInUrl);
  await erp.switch("down");
  const [ann, bob] = [await device(), await device()];
  const [reading] = ann.query("Reading", { PACKAGE: ann.query("WorkPackage", { ORDER: "4000731" })[0].id });
  const pump = ann.objects("Pump").find(({ values }) => values.CODE === "50-P-504");
  await ann.setValue(reading.id, "VALUE", 6.7);
  const others = ann.query("WorkPackage", { STATUS: [0, null], TYPE: ["PM", "CM", "CAL"] }).map(({ id }) => id);
  for (const id of [...new Set([reading.values.PACKAGE, ...others])].slice(0, 4)) await ann.finishPackage(id);
  await ann.setValue(pump.id, "NOTES", "Gland leaks");
  await bob.setValue(pump.id, "NOTES", "Gland repacked");
  for (const each of [ann, bob]) await each.sync();
  await see(region("confirmations"), "4 ERROR");
  await inspect(page, "overview");

  await region("Failures by cause").getByRole("link").click();
  await erp.switch("up");
  await page.getByLabel("Select message 4").check();
  await button("Acknowledge…").click();
  await page.getByLabel("Why").fill("Posted by hand");
  await button("Acknowledge 1 message").click();
  await page.getByLabel("Select message 4").waitFor({ state: "detached" });
  await page.getByLabel("Select all that match").check();
  await button("Restart…").click();
  await page.getByLabel("Pace").selectOption("10 a second");
  await button("Restart 3 messages").waitFor();
  await inspect(page, "bulk");
  await button("Restart 3 messages").click();
  await see(page, "No message matches");
  await expect.poll(async () => (await erp.documents()).length).toBe(3);

  await go("Trace");
  const { document } = (await erp.documents()).find(({ payload }) => payload.object.id === reading.values.PACKAGE);
  await page.getByLabel("ERP document number").fill(document);
  await button("Follow").click();
  await see(region("In the field"), "Reading: 6.7 bar");
  await see(region("In the ERP"), `Document ${document}`);
  await inspect(page, "trace");
  await region("In the field")
    .getByRole("link", { name: /6.7 bar/ })
    .click();
  await button("History").click();
  await page.getByRole("link", { name: "Follow it to the ERP" }).click();
  await see(region("In the ERP"), `Document ${document}`);

  await send("UBC_IN", "equipment");
  await go("Inbox");
  await see(page, "Rename 50-P-504?");
  await inspect(page, "inbox");
  await button("Approve").click();
  await see(page, "Nothing waits for your decision");
  await expect.poll(() => ann.sync().then(() => ann.object(pump.id).values.NAME)).toBe("High-lift pump 4 (standby)");
  await ann.setValue(pump.id, "IN_SERVICE", true);
  await ann.sync();
  await expect
    .poll(async () => (await erp.documents()).at(-1))
    .toMatchObject({ path: "/equipment", payload: { id: "50-P-504" } });

  await go("Conflicts");
  await see(page, "Gland leaks");
  await inspect(page, "conflicts");
  await button("Mark as reviewed").click();
  await see(page, "No conflict to review");
  network.cut();
  await see(page, "Not up to date.");
  await go("Queues");
  await see(page, "This could not be loaded");
  await inspect(page, "unreachable");
});
