import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { appIsInstalled, inspect, inspectBoth, PHONE, see } from "./support/browser.ts";
import { button, closed, draw, fieldApp, PASSWORD, pick, save } from "./support/field.ts";
import { CURVE, KINDS } from "./support/kinds.ts";
import { opcUaServer } from "./support/opc-ua.ts";

const UNIT = { NAME: "Pump", CURVE, TORQUE: 40, FLOW: "ns=1;s=Flow" };
const AT_THE_WORKS = { ...PHONE, permissions: ["geolocation"], geolocation: { latitude: 48.2082, longitude: 16.3738 } };

test("every kind of property is shown and edited with no network", async () => {
  const { plant, page, network } = await fieldApp("/objects/unit", {
    model: KINDS,
    objects: { unit: ["Unit", UNIT] },
    browser: AT_THE_WORKS,
  });
  await see(page, "Synced");
  await appIsInstalled(page);
  network.cut();
  await page.reload();
  const fill = async (values) => {
    for (const [label, text] of Object.entries(values))
      await page.getByRole("dialog").getByLabel(label, { exact: true }).fill(text);
  };
  const saved = () =>
    button(page, /^Save$/)
      .click()
      .then(() => closed(page));

  await button(page, /^Name/).click();
  await fill({ German: "Pumpe" });
  await saved();

  await button(page, /^Pressure/).click();
  await fill({ Minimum: "4", Norm: "3,5", Maximum: "6" });
  await see(page, "not in order");
  await inspectBoth(page, "range");
  await saved();
  await see(page, "4 / 3.5 / 6 bar");

  await button(page, /^Level/).click();
  await save(page, "11");
  await see(page, "must be at most 10.5");
  await page.getByRole("textbox").fill("9");
  await see(page, "saved, and flagged");
  await inspect(page, "limits");
  await saved();
  await see(page, "Not as expected: at most 8 m");

  await button(page, /^Code/).click();
  await save(page, "far too long");
  await see(page, "12 characters; 6 fit");
  await button(page, "Cancel").click();

  await button(page, /^Current/).click();
  await fill({ L1: "1.5", L3: "3" });
  await saved();
  await see(page, "L1: 1.5 A · L3: 3 A");

  await button(page, /^Torque/).click();
  await saved();
  await see(button(page, /^Torque/), "ann, ");

  await button(page, /^Permit/).click();
  await page.getByLabel("Password of ann").fill("not the password");
  await button(page, "Continue").click();
  await see(page, "The password is wrong.");
  expect(await button(page, /^Yes$/).count()).toBe(0);
  await inspectBoth(page, "password");
  await page.getByLabel("Password of ann").fill(PASSWORD);
  await button(page, "Continue").click();
  await button(page, /^Yes$/).click();

  await button(page, /^Signed/).click();
  await button(page, /^Save$/).click();
  await see(page, "Nothing is drawn yet");
  await draw(page);
  await inspectBoth(page, "signature");
  await saved();

  await button(page, /^Position/).click();
  await button(page, "Use my position").click();
  await page.getByRole("dialog").locator(".leaflet-interactive").waitFor();
  await inspectBoth(page, "position");
  await saved();
  await see(page, "48.20820° N 16.37380° E");

  await button(page, /^Curve/).click();
  await see(page.getByRole("img", { name: "Pump curve" }), "Duty");
  await inspectBoth(page, "chart");
  await button(page, "Close").click();

  await button(page, /^Settings/).click();
  await save(page, "<a><b></a>");
  await see(page, "not well-formed XML");
  await save(page, "<a><b/></a>");
  await button(page, /^Dump/).click();
  await pick(page, "Choose a file", {
    name: "dump.bin",
    mimeType: "application/octet-stream",
    buffer: Buffer.from([1, 2]),
  });
  await see(page, "2 bytes");
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Save Dump as a file").click()]);
  expect([...readFileSync(await download.path())]).toEqual([1, 2]);
  await button(page, /^Sheet/).click();
  await pick(page, "Choose a file", { name: "sheet.txt", mimeType: "text/plain", buffer: Buffer.from("text") });
  await see(page, "Not uploaded yet");
  await see(button(page, /^Fluid/), "Default");
  await inspectBoth(page, "kinds");

  network.mend();
  await see(page, "Synced");
  expect(await plant.valuesOf("unit")).toMatchObject({
    NAME_DE: "Pumpe",
    PRESSURE_MIN: 4,
    LEVEL: 9,
    CURRENT_2: 3,
    TORQUE_BY: "ann",
    PERMIT: true,
    SIGNED: expect.stringMatching(/^M\d+ \d+L/),
    SIGNED_BY: "ann",
    POSITION: "48.2082,16.3738",
    SETTINGS: "<a><b/></a>",
    DUMP: "AQI=",
    SHEET: expect.stringMatching(/\/sheet.txt$/),
    STATE: "New",
  });
  expect(await plant.sql("select size from files")).toEqual([{ size: 4 }]);
});

test("a live value follows its source and shows its age offline, and the map keeps what it has seen", async () => {
  const scada = await opcUaServer();
  const tile = readFileSync("src/web/public/icon-192.png");
  const tiles = createServer((_, response) => response.writeHead(200, { "content-type": "image/png" }).end(tile));
  await once(tiles.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => tiles.close());
  const map = { tiles: `http://127.0.0.1:${tiles.address().port}/{z}/{x}/{y}.png`, attribution: "© Test tiles" };
  const objects = {
    unit: ["Unit", { ...UNIT, POSITION: "48.2,16.37" }],
    far: ["Unit", { NAME: "Far", POSITION: "48.3,16.5" }],
  };
  const { page, network } = await fieldApp("/objects/unit", {
    model: KINDS,
    objects,
    config: { map, liveSources: { scada: { url: scada.url } } },
  });
  await see(page, "12.5 m³/h");
  scada.set(13.25);
  await see(page, "13.25 m³/h");
  await appIsInstalled(page);
  await page.reload();
  const tilesShown = () => page.locator(".leaflet-tile-loaded").first().waitFor();
  await tilesShown();
  await expect.poll(() => page.locator(".leaflet-tile:not(.leaflet-tile-loaded)").count()).toBe(0);

  network.cut();
  await page.clock.setFixedTime(Date.now() + 12.5 * 60_000);
  await page.reload();
  await see(page, "Not live. Read 12 minutes ago.");
  await see(page, "13.25 m³/h");
  await tilesShown();
  await see(page, "© Test tiles");

  await button(page, "Back").click();
  await button(page, "Map").click();
  await see(page, "No map for this place");
  await page.locator(".leaflet-interactive").last().click();
  await page.getByRole("link", { name: /Unit/ }).waitFor();
  await inspectBoth(page, "map");
  await button(page, /^Unit$/).click();
  await expect.poll(() => page.locator(".leaflet-interactive").count()).toBe(0);
});
