import { expect, test } from "vitest";
import { appIsInstalled, browse, browserDevice, DESKTOP, inspect, PHONE, see, signIn } from "./support/browser.ts";
import { commandLine } from "./support/cli.ts";
import { enter, markOf, press, save, standInErp, task } from "./support/field.ts";
import { cuttableLine } from "./support/http.ts";
import { DIALECTS, environmentFor, folderWith } from "./support/places.ts";

const PACKAGE = "Quarterly service, high-lift pump 2";

test.each(DIALECTS)("offline work on the example plant reaches the ERP once, on %s", async (dialect) => {
  const walkdown = commandLine(folderWith(), await environmentFor(dialect));
  await walkdown.ok("init", ".", "--example", "plant");
  const server = await walkdown.serve();
  const api = await walkdown.adminApi(server.url);
  const erp = standInErp(server.standInUrl);
  const network = await cuttableLine(server.url);

  // The technician signs in, and the app and the plant arrive.
  const phone = browserDevice(PHONE);
  let page = await phone.open(network.url);
  await signIn(page, "technician", "not the password");
  await see(page, "The name or the password is wrong.");
  await inspect(page, "sign-in");
  await signIn(page, "Technician ", server.passwords.technician);
  await see(page, "Synced");
  await appIsInstalled(page);
  const devtools = await page.context().newCDPSession(page);
  expect((await devtools.send("Page.getAppManifest")).errors).toEqual([]);
  expect((await devtools.send("Page.getInstallabilityErrors")).installabilityErrors).toEqual([]);
  await inspect(page, "home");

  // The network goes away, and the app is restarted.
  network.cut();
  await phone.close();
  page = await phone.open(network.url);
  await see(page, "Offline");
  await page.getByRole("button", { name: "Plant" }).click();
  await browse(page, "Alder Vale Water Works", "Treated water", "High-lift pumping", "High-lift pump 2");
  await inspect(page, "asset");
  await browse(page, PACKAGE);
  await see(page, "0 of 8 tasks done");
  expect(await markOf(page, "Before you start")).toBe("Information");
  expect(await (await task(page, "Before you start")).getByRole("button", { name: "N/A" }).count()).toBe(0);

  await enter(page, "Discharge pressure", "6,7");
  await enter(page, "Drive-end bearing temperature", "61");
  await press(page, "Mechanical seal is dry", "No");
  await press(page, "Coupling guard is secure", "Yes");
  await (await task(page, "Seal flush strainer cleaned")).getByRole("button", { name: "N/A" }).dblclick({ delay: 80 });
  expect(await markOf(page, "Mechanical seal is dry")).toBe("Finished with a problem");
  expect(await markOf(page, "Drive-end vibration")).toBe("Open");
  await see(page, "5 of 8 tasks done");
  await inspect(page, "tasks");

  // Finishing asks for the three open tasks.
  await page.getByRole("button", { name: "Finish" }).click();
  await see(page, "open task 1 of 3");
  expect(await page.getByRole("button", { name: "Clear" }).count()).toBe(0);
  await save(page, "3.x");
  await see(page, "is not a number");
  await inspect(page, "finish-prompt");
  await save(page, "3.2");
  await page.getByRole("button", { name: "Worn, fit for service" }).click();
  await see(page, "open task 3 of 3");
  await page.getByRole("button", { name: "Leave empty" }).click();
  await page.getByRole("img", { name: "Draw here" }).waitFor();
  await page.getByRole("button", { name: "Leave empty" }).click();
  await see(page, "8 unsent");

  // Closed and opened again, by a deep link: all of it is there.
  const deepLink = page.url();
  await phone.close();
  page = await phone.open(deepLink);
  await see(page, "8 unsent");
  await see(page, "7 of 8 tasks done");
  await see(page, "Saved on this device");
  await see(await task(page, "Discharge pressure"), "6.7 bar");
  await see(page.getByRole("navigation", { name: "Breadcrumbs" }), "High-lift pumping");
  await inspect(page, "finished-offline");
  await page.getByRole("link", { name: "8 unsent" }).click();
  await see(page, "Reading: 6.7 bar");
  await inspect(page, "changes");
  await page.getByRole("button", { name: "Back" }).click();
  expect((await api.get("/api/hub/messages")).items).toEqual([]);

  // The network returns while the ERP is down. The changes sync by themselves, and a second device sees them.
  const desk = await browserDevice(DESKTOP).open(deepLink.replace(network.url, server.url));
  await signIn(desk, "admin", server.passwords.admin);
  await see(desk, "0 of 8 tasks done");
  await erp.switch("down");
  network.mend();
  await see(page, "Synced");
  await see(await task(desk, "Drive-end vibration"), "3.2 mm/s");
  await see(page, "The ERP has not taken it yet");
  await see(desk, "The ERP has not taken it yet");
  await inspect(desk, "tasks");

  // The operator finds the message in ERROR, with its log, runs and payload.
  await desk.goto(`${server.url}/cockpit/messages`);
  await desk.getByRole("link", { name: /4000731/ }).click();
  await see(desk.getByRole("region", { name: "Log" }), "answered 503");
  await see(desk.getByRole("region", { name: "Runs" }), "ERROR");
  await see(desk.getByRole("region", { name: "Payload" }), "technicallyFinished");
  await inspect(desk, "cockpit-error");
  expect(await erp.documents()).toEqual([]);

  // Restart delivers it, once, and the phone says so.
  await erp.switch("up");
  await desk.getByRole("button", { name: "Restart", exact: true }).click();
  await see(desk.getByRole("region", { name: "Runs" }), "SUCC");
  await see(page, "The ERP has it: document 5000001.");
  await inspect(page, "delivered");

  expect((await api.get("/api/hub/messages")).items).toMatchObject([{ status: "SUCC", runs: 2, reference: "5000001" }]);
  const documents = await erp.documents();
  expect(documents).toHaveLength(1);
  expect(documents[0].payload).toMatchObject({ event: "finished", by: "technician", technicallyFinished: false });
  expect(documents[0].payload.tasks.map(({ result, notApplicable }) => (notApplicable ? "n/a" : result))).toEqual([
    ...[null, 6.7, 61, 3.2, false, true, "n/a", "worn", null],
  ]);
  expect(server.errors()).toBe("");
});
