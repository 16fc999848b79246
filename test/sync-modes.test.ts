import { once } from "node:events";
import { createServer, request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { createUser } from "../src/auth/users.ts";
import { appIsInstalled, browserDevice, DESKTOP, inspect, inspectBoth, row, see, signIn } from "./support/browser.ts";
import { button, closed, enter, fieldApp, PASSWORD, press, save, setMode } from "./support/field.ts";
import { change, shutdownModel, WORKS } from "./support/shutdown.ts";

const app = (path, more) => fieldApp(path, { model: shutdownModel(), objects: WORKS, ...more });

async function note(page, text) {
  await button(page, "Details").click();
  await button(page, /^Note/).click();
  await save(page, text);
  await closed(page);
}

test("in manual mode changes wait to be sent or reverted one by one, and offline mode fetches only when asked", async () => {
  const { page, plant } = await app("/objects/order");
  await setMode(page, "Manual");
  await enter(page, "reading", "4");
  await press(page, "check", "Yes");
  await page.goto(new URL("/objects/seal", page.url()).href);
  await note(page, "Weeps");
  await plant.write(change("seal", { NAME: "Fetched by itself" }));
  await see(page, "Fetched by itself");
  await inspect(page, "manual");

  await page.getByRole("link", { name: "3 unsent" }).click();
  await inspectBoth(page, "changes-manual");
  await (await row(page, "Changes", "seal")).getByRole("button", { name: "Send" }).click();
  await (await row(page, "Changes", "reading")).getByRole("button", { name: "Revert" }).click();
  await inspect(page, "revert");
  await button(page, "Yes, revert").click();
  await see(page, "1 unsent");
  expect([(await plant.valuesOf("seal")).NOTE, (await plant.valuesOf("check")).VALUE]).toEqual(["Weeps", undefined]);

  await page.goto(new URL("/objects/order", page.url()).href);
  await button(page, "Finish").click();
  for (const prompt of ["reading", "Signature"])
    await page.getByRole("dialog", { name: prompt }).getByRole("button", { name: "Leave empty" }).click();
  await see(page, "Synced");
  expect([
    (await plant.valuesOf("order")).STATUS,
    (await plant.valuesOf("check")).VALUE,
    (await plant.valuesOf("reading")).VALUE,
  ]).toEqual([1, true, undefined]);

  await setMode(page, "Offline");
  await plant.write(change("order", { CODE: "Renamed" }));
  await Promise.all([page.waitForResponse(/sync\/pushes/), page.reload()]);
  await page.getByRole("heading", { name: "order" }).waitFor();
  await page.getByRole("link", { name: "Offline mode" }).click();
  await inspect(page, "changes-offline");
  await button(page, "Update").click();
  await button(page, "Back").click();
  await page.getByRole("heading", { name: "Renamed" }).waitFor();
});

test("a conflict shows both values, and the one that is kept stands", async () => {
  const { page, plant, network } = await app("/objects/order");
  await see(page, "Synced");
  network.cut();
  await enter(page, "reading", "4");
  const bob = await plant.device("bob");
  await bob.setValue("reading", "VALUE", 5);
  await bob.sync();
  network.mend();
  await page.getByRole("link", { name: "1 conflict" }).click();
  await page.getByRole("link", { name: "Review 1 conflict" }).click();
  for (const text of ["4 bar", "5 bar", "ann, in the field", "bob, in the field"]) await see(page, text);
  await inspectBoth(page, "conflict");
  await button(page, "Keep this").click();
  await see(page, "No conflict to review");
  expect([(await plant.valuesOf("reading")).VALUE, await plant.conflicts()]).toEqual([5, []]);
});

test("an object is checked out, worked on offline, and taken back by an administrator, who also sends a push", async () => {
  const { page, plant, network, server } = await app("/objects/panel");
  await see(page, "Check this out to change it.");
  expect(await button(page, /^Note/).count()).toBe(0);
  await button(page, "Check out").click();
  await see(page, "You have checked this out.");
  await inspectBoth(page, "checked-out");
  network.cut();
  await note(page, "Rewired");

  await createUser(plant.database, { name: "root", admin: true }, PASSWORD);
  const desk = await browserDevice(DESKTOP).open(`${server.url}/objects/panel`);
  await signIn(desk, "root", PASSWORD);
  await see(desk, "ann has checked this out.");
  await button(desk, "Override").click();
  await desk.getByRole("dialog").getByRole("button", { name: "Override" }).click();
  await see(desk, "Check this out to change it.");

  await desk.goto(`${server.url}/cockpit/devices`);
  await desk.getByLabel("Message").fill("I have released the panel.");
  await desk.getByLabel("Users").fill("ann");
  await button(desk, "Send").click();
  await see(desk, "to users ann");
  await inspectBoth(desk, "cockpit-devices");

  network.mend();
  await see(page, "I have released the panel.");
  await button(page, "Check out").click();
  await see(page, "You have checked this out.");
  await page.getByRole("link", { name: "1 refused" }).click();
  await button(page, "Send again").click();
  await button(page, "Back").click();
  await button(page, "Release").click();
  await expect.poll(() => plant.valuesOf("panel")).toEqual({ CODE: "panel", PARENT: "south", NOTE: "Rewired" });
});

test.each(["events", "polling"])(
  "by %s, a maintenance takes the device offline and a model push brings it back",
  async (way) => {
    const { page, plant, server } = await app("/objects/order");
    await setMode(page, "Manual");
    await enter(page, "reading", "4");
    if (way === "polling") {
      await page.context().route(/sync\/events/, (route) => route.abort());
      await page.reload();
    } else {
      // With its timers stopped, only an event can make the app ask.
      await page.addInitScript(() => {
        const set = window.setTimeout;
        window.setTimeout = (work, delay, ...rest) => (delay >= 5000 ? 0 : set(work, delay, ...rest));
      });
      await Promise.all([page.waitForResponse(/sync\/events/), page.reload()]);
    }
    await see(page, "1 unsent");

    await server.api.post("/api/pushes", { kind: "maintenance", message: "Back at noon." });
    await see(page.getByRole("dialog"), "Back at noon.");
    await inspectBoth(page, "maintenance");
    await button(page, "Keep them here").click();
    await button(page, "OK").click();

    await plant.release(shutdownModel().replace("unit: bar", "label: Pressure, unit: bar"));
    await server.api.post("/api/pushes", { kind: "model" });
    await see(page, "Send or revert your changes first.");
    await inspect(page, "push-failed");
    await button(page, /^Send$/).click();
    await see(page, "The model is up to date, and sync is automatic.");
    await press(page, "check", "Yes");
    await expect.poll(() => plant.valuesOf("check")).toMatchObject({ VALUE: true });
  },
);

test("an update of the app leaves the outbox whole, and the browser is asked to keep the storage", async () => {
  const { plant, server, device } = await app("/");
  let suffix = "";
  const proxy = createServer((from, to) => {
    const headers = { ...from.headers, "accept-encoding": "identity", "if-none-match": "", "if-modified-since": "" };
    const onward = request(`${server.url}${from.url}`, { method: from.method, headers }, (answer) => {
      const { "content-length": _, ...rest } = answer.headers;
      to.writeHead(answer.statusCode, rest).flushHeaders();
      answer
        .on("error", () => to.destroy())
        .on("end", () => to.end(from.url === "/sw.js" ? suffix : ""))
        .pipe(to, { end: false });
    });
    from.pipe(onward).on("error", () => to.destroy());
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => proxy.close().closeAllConnections());
  const page = await device.open(`http://127.0.0.1:${proxy.address().port}/objects/order`);
  await signIn(page, "ann", PASSWORD);
  await appIsInstalled(page);
  await page.addInitScript(() => {
    navigator.storage.persist = async () => {
      window.wasAsked = true;
    };
  });
  await setMode(page, "Offline");
  await enter(page, "reading", "4");
  await page.reload();

  suffix = "\n// A newer version.";
  await page.evaluate(async () => void (await navigator.serviceWorker.ready).update());
  await see(page, "A new version is ready");
  await Promise.all([page.waitForEvent("load"), button(page, "Update").click()]);
  await button(page, /^Send$/).click();
  await expect.poll(() => plant.valuesOf("reading")).toMatchObject({ VALUE: 4 });
  expect(await page.evaluate(() => window.wasAsked)).toBe(true);
});
