import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { prepareZXingModule, writeBarcode } from "zxing-wasm/writer";
import { appIsInstalled, DESKTOP, inspect, PHONE, see } from "./support/browser.ts";
import { button, fieldApp, task } from "./support/field.ts";
import { MODEL, PLANT } from "./support/model.ts";

prepareZXingModule({
  overrides: { wasmBinary: readFileSync("node_modules/zxing-wasm/dist/writer/zxing_writer.wasm") },
});

const model = MODEL.replace("required: true", "required: true, scan: true").replace(
  "NOTE: { type: string",
  "NOTE: { scan: true, multiline: true, type: string",
);
const objects = {
  ...PLANT,
  valve: ["Tag", { CODE: "HV 12", NAME: "Inlet valve", NOTE: "SET-4", PARENT: "pump" }],
  spare: ["Tag", { NOTE: "SET-4" }],
};
const opens = (page, name) => page.getByRole("heading", { level: 1, name }).waitFor();

/** Gives the page a camera that films this picture. The app's own decoder reads it. */
function film(page, type, picture) {
  return page.evaluate(
    async (source) => {
      const image = Object.assign(new Image(), { src: source });
      await image.decode();
      const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
      const context = canvas.getContext("2d");
      setInterval(() => {
        context.fillStyle = "white";
        context.fillRect(0, 0, 640, 480);
        context.drawImage(image, 120, 40, 400, (400 * image.height) / image.width);
      }, 100);
      navigator.mediaDevices.getUserMedia = async () => {
        window.camera = canvas.captureStream();
        return window.camera;
      };
    },
    `data:${type};base64,${Buffer.from(picture).toString("base64")}`,
  );
}

test.each([
  ["phone", PHONE],
  ["desktop", DESKTOP],
])("a printed label and a barcode lead to their objects by camera, offline, on a %s", async (_, browser) => {
  const { page, network } = await fieldApp("/objects/pump", { model, objects, browser });
  await see(page, "Synced");
  await appIsInstalled(page);
  network.cut();
  await page.reload();
  await button(page, "Details").click();
  await page.getByRole("link", { name: "Print labels" }).click();
  await see(page, "2 labels");
  await inspect(page, "labels");
  await film(page, "image/png", await page.locator(".label").last().screenshot());

  await button(page, "Back").click();
  await page.getByRole("link", { name: "Scan" }).click();
  await opens(page, "HV 12 Inlet valve");
  await inspect(page, "scanned");
  expect(await page.evaluate(() => window.camera.active)).toBe(false);

  await film(page, "image/svg+xml", (await writeBarcode("SET-4", { format: "Code128" })).svg);
  await page.getByRole("link", { name: "Scan" }).click();
  await expect.poll(() => page.getByRole("list", { name: "Matches" }).getByRole("link").count()).toBe(2);
  await inspect(page, "matches");

  await film(
    page,
    "image/svg+xml",
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="6"/></svg>',
  );
  await button(page, "Scan again").click();
  await page.waitForFunction(() => window.camera.active);
  await inspect(page, "scan");
  await page.getByLabel("Code").fill("nothing");
  await button(page, "Find").click();
  await see(page, "Nothing on this device has this code");
  await page.waitForFunction(() => !window.camera.active);
});

test("22 labels print on two sheets", async () => {
  const many = Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`t${n}`, ["Tag", { PARENT: "pump" }]]));
  const { page } = await fieldApp("/labels/site", { model, objects: { ...PLANT, ...many }, browser: DESKTOP });
  await see(page, "22 labels");
  const pdf = await page.pdf({
    preferCSSPageSize: true,
    path: process.env.SCREENSHOTS && `${process.env.SCREENSHOTS}/labels.pdf`,
  });
  expect(pdf.toString("latin1").match(/\/MediaBox \[0 0 59[45]\S* 84[12]/g)).toHaveLength(2);
});

test("a handheld scanner works on any page, and presses no button that has the focus", async () => {
  const { page, plant } = await fieldApp("/objects/order", { model, objects });
  // The keys carry their own times, so that a slow machine cannot stretch a burst.
  const session = await page.context().newCDPSession(page);
  async function scan(code, gap = 0.005) {
    const start = Date.now() / 1000;
    for (const [index, key] of [...code, "Enter"].entries()) {
      const event = { key, timestamp: start + index * gap, windowsVirtualKeyCode: { Enter: 13, " ": 32 }[key] };
      await session.send("Input.dispatchKeyEvent", { ...event, type: "keyDown", text: key === "Enter" ? "\r" : key });
      await session.send("Input.dispatchKeyEvent", { ...event, type: "keyUp" });
    }
  }
  await button(page, "Finish").click();
  await page.getByRole("dialog").getByRole("button", { name: "Yes" }).focus();
  await scan("hv 12");
  await see(page, "open task 1 of 2");
  await button(page, "Close").click();

  await (await task(page, "check")).getByRole("button", { name: "Yes" }).focus();
  await scan("hv 12");
  await opens(page, "HV 12 Inlet valve");
  await scan("site", 0.2);
  await see(page, "Synced");
  expect([page.url(), await plant.valuesOf("check")]).toEqual([
    expect.stringContaining("/objects/valve"),
    { CODE: "check", PACKAGE: "order" },
  ]);
});

test("without a camera, an NFC tag can be assigned to an object and then finds it", async () => {
  const { page } = await fieldApp("/objects/valve", { model, objects });
  await page.evaluate(() => {
    navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("", "NotAllowedError"));
    window.NDEFReader = class {
      async scan() {
        setTimeout(() => this.onreading({ serialNumber: "04:a2:1b:7c" }));
      }
    };
  });
  await button(page, /^Note/).click();
  await button(page, "Scan a code").click();
  await see(page, "The camera is blocked");
  await inspect(page, "assign-code");
  await button(page, "Read an NFC tag").click();
  await expect.poll(() => page.getByRole("textbox").inputValue()).toBe("SET-4\n04:a2:1b:7c");
  await button(page, "Save").click();

  await page.getByRole("navigation", { name: "Breadcrumbs" }).getByRole("link").first().click();
  await page.getByRole("list", { name: "Objects" }).waitFor();
  await inspect(page, "home");
  await page.getByRole("link", { name: "Scan" }).click();
  await button(page, "Read an NFC tag").click();
  await opens(page, "HV 12 Inlet valve");
});
