import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { appIsInstalled, browse, browserDevice, inspectBoth, PHONE, see, signIn } from "./support/browser.ts";
import { BIN, commandLine } from "./support/cli.ts";
import { button, closed, enter, task } from "./support/field.ts";
import { cuttableLine } from "./support/http.ts";
import { folderWith } from "./support/places.ts";
import { standInControl } from "./support/stand-in.ts";

const ROUND = "Monthly round, cooling water pump 1";

test("an order comes from SAP, is worked offline, and each result shows SAP's number or its refusal", async () => {
  const walkdown = commandLine(folderWith());
  await walkdown.ok("init", ".", "--example", "sap-pm");
  const server = await walkdown.serve();
  const api = await walkdown.adminApi(server.url);
  const sap = standInControl(server.standInUrl);
  await expect.poll(async () => (await api.get("/api/objects?class=Reading")).items.length).toBe(6);

  const network = await cuttableLine(server.url);
  const phone = browserDevice(PHONE);
  const page = await phone.open(network.url);
  await signIn(page, "technician", server.passwords.technician);
  await see(page, "Synced");
  await appIsInstalled(page);
  await inspectBoth(page, "sap-home");

  // A planner has the order open in SAP.
  const standIn = await phone.open(server.standInUrl);
  await see(standIn, "This is not SAP");
  await standIn.locator(".row", { hasText: ROUND }).getByRole("button", { name: "Lock" }).click();
  await see(standIn, "Unlock");

  await page.bringToFront();
  network.cut();
  await page.getByRole("button", { name: "Plant" }).click();
  await browse(page, "Birch Mill paper works", "Utilities", "Cooling water", "Cooling water pump 1", ROUND);
  await enter(page, "Check seal and coupling", "0,75");
  await enter(page, "Grease the bearings", "1");
  await enter(page, "Discharge pressure", "4.2");
  await enter(page, "Running hours", "18250");
  await enter(page, "Bearing temperature", "86");
  await (await task(page, "Bearing temperature")).getByRole("button", { name: "Report a fault" }).click();
  await page.getByRole("dialog").getByRole("textbox").first().fill("Drive-end bearing runs hot");
  await inspectBoth(page, "sap-fault-dialog");
  await button(page, /Save|Create/).click();
  await closed(page);
  await button(page, "Finish").click();
  await see(page, "Saved on this device");

  network.mend();
  await see(await task(page, "Discharge pressure"), /The ERP has it: document 7000\d\./);
  const status = page.getByRole("region", { name: "Package status" });
  await see(status, "The ERP refused it: Order 4000101 is being processed by user PLANNER");
  await inspectBoth(page, "sap-refused");

  // The planner leaves. The hub would try again within half a minute; an operator does not wait.
  await sap.control("lock", { table: "orders", id: "4000101", locked: false });
  for (const { id } of (await api.get("/api/hub/messages?status=ERROR")).items)
    await api.call("POST", `/api/hub/messages/${id}/restart`, {});
  await see(status, "The ERP has all 5 results.");
  await see(await task(page, "Grease the bearings"), "The ERP has it: document 400010102/1.");
  await inspectBoth(page, "sap-delivered");
  await (await task(page, "Bearing temperature")).getByRole("button", { name: "Show the fault report" }).click();
  await see(page, "The ERP has it: document 10000001.");
  await inspectBoth(page, "sap-fault");

  await standIn.reload();
  await see(standIn, "6 documents");
  await inspectBoth(standIn, "sap-stand-in");
  expect(server.errors()).toBe("");
});

test("the environment alone leads the example to another system, and the check tells how that goes", async () => {
  const child = spawn(process.execPath, [BIN, "sap", "simulate", "--port", "0", "--json"]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const variables = JSON.parse((await once(child.stdout, "data"))[0]);
  const folder = folderWith();
  const own = commandLine(folder);
  await own.ok("init", ".", "--example", "sap-pm");
  expect(await own.ok("hub", "check")).toContain("readings, confirmations, faults");
  expect(await own.json("sap", "check", "sap")).toMatchObject({ ok: true, standIn: true });

  expect(await commandLine(folder, variables).json("sap", "check", "sap")).toMatchObject({ ok: true, standIn: false });
  const { status, stdout } = await commandLine(folder, { ...variables, SAP_PASSWORD: "wrong" }).run(
    "sap",
    "check",
    "sap",
  );
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/FAILED +HTTP logon .*\n +Fix: Check user.*\n\nsap is not ready/),
  ]);

  child.kill("SIGTERM");
  expect((await once(child, "exit"))[0]).toBe(0);
});
