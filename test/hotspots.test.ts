import { expect, test } from "vitest";
import { inspect, inspectBoth, see } from "./support/browser.ts";
import { button, closed, draw, example, fieldApp, photo, pick, save } from "./support/field.ts";
import { BOX, MODEL, OBJECTS } from "./support/hotspots.ts";
import { objectsOf } from "./support/model.ts";
import { templatedApp } from "./support/templates.ts";

const spots = (page) => page.getByRole("group", { name: "Hotspots" });
const spot = (page, name) => spots(page).getByRole("button", { name });
const go = (page, path) => page.evaluate((to) => history.pushState(null, "", to), path);
const middleOf = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 });
const heading = (page, name) => page.getByRole("heading", { level: 1, name, exact: true }).waitFor();

/** A tenth of a second of silence. */
function sound() {
  const buffer = Buffer.alloc(844, 128);
  Buffer.from("524946464403000057415645666d74201000000001000100401f0000401f0000010008006461746120030000", "hex").copy(
    buffer,
  );
  return { name: "bearing.wav", mimeType: "audio/wav", buffer };
}

/** Each finger goes from its point by its way. */
async function drag(page, ...fingers) {
  const touch = await page.context().newCDPSession(page);
  const send = (type, ...touchPoints) => touch.send("Input.dispatchTouchEvent", { type, touchPoints });
  const at = (share) => fingers.map(([from, x, y], id) => ({ id, x: from.x + x * share, y: from.y + y * share }));
  await send("touchStart", ...at(0));
  for (const share of [0.5, 1]) await send("touchMove", ...at(share));
  await send("touchEnd");
}

test("the example's P&ID is a map of the plant, and its form is filled in, with no network", async () => {
  const { page, network, objects } = await example("technician");
  const [documents, pumps] = [await objects("Document"), await objects("Pump")];
  const idOf = (name) => documents.find(({ values }) => values.NAME === name).id;
  const pump = (code) => pumps.find(({ values }) => values.CODE === code).id;
  for (const name of ["P&ID 50-001", "Service sheet", "Round sheet"]) {
    await go(page, `/documents/${idOf(name)}`);
    await heading(page, name);
    await page.locator("canvas").waitFor();
  }
  network.cut();

  await go(page, `/documents/${idOf("P&ID 50-001")}`);
  await page.reload();
  await spot(page, /^50-P-502: \d+\s?% done/).waitFor();
  await inspectBoth(page, "pid");
  expect(await button(page, "Edit hotspots").count()).toBe(0);
  await spot(page, "Limits").tap();
  await page.getByRole("img", { name: "Page 2 of 2" }).waitFor();
  await button(page, "Back").click();

  await button(page, "Find on this document").click();
  await page.getByRole("group", { name: "Layers" }).getByText("Instruments").click();
  await inspect(page, "spot-finder");
  await page.getByLabel("Filter").fill("lift pump 4");
  await page.getByRole("dialog").getByRole("button", { name: "50-P-504" }).click();
  await expect.poll(async () => (await spot(page, /^50-P-504/).boundingBox()).width).toBeGreaterThan(56);
  expect(await spot(page, "50-VT-504").count()).toBe(0);
  const before = await spot(page, /^50-P-504/).boundingBox();
  expect(middleOf(before).x).toBeCloseTo(195, -1);
  // A glove lands beside it.
  await page.touchscreen.tap(before.x + before.width + 10, middleOf(before).y + 20);
  await heading(page, "High-lift pump 4");
  await button(page, "Back").click();
  await expect.poll(async () => (await spot(page, /^50-P-504/).boundingBox()).y).toBeCloseTo(before.y, -1);

  await go(page, `/objects/${pump("50-P-502")}`);
  await button(page, "Details").click();
  await page.getByRole("link", { name: /^Shown on/ }).click();
  await expect.poll(async () => (await spot(page, /^50-P-502/).boundingBox()).width).toBeGreaterThan(56);
  expect(await spot(page, /^50-P-502/).getAttribute("aria-current")).toBe("location");
  await inspectBoth(page, "pid-found");

  await go(page, `/documents/${idOf("Round sheet")}`);
  for (const [name, text] of Object.entries({
    "Serial number": "H-77",
    "Discharge pressure": "7.4",
    Remarks: "Hums.",
  })) {
    await spot(page, name).tap();
    await save(page, text);
    await closed(page);
  }
  await spot(page, "Discharge pressure: 7.4 bar").waitFor();
  await spot(page, "Photo or recording").tap();
  await pick(page, "Sound", sound());
  await spot(page, "bearing.wav").tap();
  await expect.poll(() => page.locator("audio").evaluate(({ duration }) => duration)).toBeCloseTo(0.1);
  await inspect(page, "spot-media");
  await pick(page, "Take a photo", await photo(page));
  await closed(page);
  await spot(page, "Signature").tap();
  await draw(page);
  await button(page, /^Save$/).click();
  await spot(page, "Signature: Signed").waitFor();
  await inspectBoth(page, "form");

  network.mend();
  await page.reload();
  await expect
    .poll(async () => (await objects("RoundSheet"))[0].values, { interval: 1000, timeout: 40_000 })
    .toMatchObject({ PRESSURE: 7.4, REMARKS: "Hums.", RECORDING: /leak.jpg$/, SIGNATURE: expect.any(String) });
  expect((await objects("Pump")).find(({ id }) => id === pump("50-P-501")).values.SERIAL).toBe("H-77");
});

test("spots are placed on a picture by finger, mouse and keyboard", async () => {
  const { page, plant } = await fieldApp("/objects/valve", { model: MODEL, objects: OBJECTS });
  await button(page, "Documents").click();
  await pick(page, "Add a file", await photo(page));
  await page.getByRole("link", { name: "leak.jpg" }).click();
  await button(page, "Edit hotspots").click();
  await button(page, "Add a spot").click();
  await button(page, /^Save$/).click();
  await see(page, "Choose a target.");
  await page.getByLabel("Kind").selectOption("Input");
  await button(page, /^Target/).click();
  await button(page, /^pump$/).click();
  expect(await page.getByLabel("Property").locator("option").allTextContents()).toEqual(["Code", "Note", "Parent"]);
  await page.getByLabel("Property").selectOption("Note");
  expect(await page.getByText("Choose a target.").count()).toBe(0);
  await inspectBoth(page, "spot-form");
  await button(page, /^Save$/).click();
  await closed(page);

  const stored = async () => (await plant.objects()).find(({ id, class: name }) => name === "Spot" && !OBJECTS[id]);
  const pixels = async (name) => Math.round(((await stored())?.values[name] * 390) / 100);
  await expect.poll(() => pixels("LEFT")).toBe(155);
  await drag(page, [middleOf(await spot(page, "Note").boundingBox()), -100, -40]);
  await expect.poll(() => pixels("LEFT")).toBe(55);
  await inspectBoth(page, "spot-editor");

  // At twice the zoom, a pixel is half as much of the picture.
  await button(page, "Zoom in").click();
  await spot(page, "Note").scrollIntoViewIfNeeded();
  const handle = middleOf(await page.locator(".spot-handle").boundingBox());
  await page.mouse.move(handle.x, handle.y);
  await page.mouse.down();
  await page.mouse.move(handle.x + 60, handle.y - 80, { steps: 3 });
  await page.mouse.up();
  await expect.poll(() => pixels("WIDTH")).toBe(110);
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Shift+ArrowLeft");
  await expect.poll(async () => [await pixels("LEFT"), await pixels("WIDTH")]).toEqual([57, 108]);

  await page.keyboard.press("Enter");
  await page.getByLabel("Kind").selectOption("Link");
  await page.getByLabel("Shape").selectOption("Round");
  await button(page, /^Save$/).click();
  await expect.poll(async () => (await stored()).values).toMatchObject({ KIND: "link", SHAPE: "round" });
  await closed(page);
  await button(page, "Close").click();
  const small = await spot(page, "pump").boundingBox();
  const { x, y } = middleOf(small);
  await drag(page, [{ x, y: y - 30 }, 0, -30], [{ x, y: y + 30 }, 0, 30]);
  await expect.poll(async () => (await spot(page, "pump").boundingBox()).width).toBeCloseTo(2 * small.width, 0);
  expect(middleOf(await spot(page, "pump").boundingBox())).toEqual({
    x: expect.closeTo(x, -1),
    y: expect.closeTo(y, -1),
  });
  await spot(page, "pump").press("Enter");
  await heading(page, "pump");
  await button(page, "Back").click();
  await button(page, "Edit hotspots").click();
  await spot(page, "pump").press("Delete");
  await button(page, "Yes, delete").click();
  await expect.poll(stored).toBeUndefined();
});

test("a template draws a spot, what a user may not read has none, and the app speaks German", async () => {
  const { page, plant, release } = await templatedApp({ model: MODEL, objects: OBJECTS });
  await go(page, "/objects/valve");
  await button(page, "Documents").click();
  await pick(page, "Add a file", await photo(page));
  const picture = async () => (await plant.objects()).find(({ values }) => values.NAME === "leak.jpg")?.id;
  await expect.poll(picture).toBeDefined();
  const on = { ...BOX, DOCUMENT: await picture() };
  await plant.write(
    objectsOf({
      a: ["Spot", { ...on, WIDTH: 40, TARGET: "pump", KIND: "link", SHAPE: "round" }],
      b: ["Spot", { ...on, TOP: 40, TARGET: "pump", KIND: "input", PROPERTY: "COST" }],
      d: ["Spot", { ...on, LEFT: 50, TOP: 50, WIDTH: 40, HEIGHT: 20, TARGET: "pump", KIND: "input", PROPERTY: "NOTE" }],
      c: ["Spot", { ...on, TOP: 60, TARGET: "vault" }],
    }),
  );
  const template = "<DataTemplate><TextBlock Text=\"{Binding Title, StringFormat='To {0}'}\" /></DataTemplate>";
  const box = '<TextBox Text="{Binding PropertyViewModel.Value, Mode=TwoWay}" />';
  await release({ "UBIKRoundLinkHotSpot.xaml": template, "InputHotSpot.xaml": box }, "/objects/a");
  await see(spots(page), "To pump");
  expect(await spots(page).getByRole("button").count()).toBe(2);
  await spots(page).getByRole("textbox").tap();
  await page.keyboard.type("Warm\n");
  await expect.poll(() => plant.valuesOf("pump")).toMatchObject({ NOTE: "Warm" });
  expect(await page.getByRole("dialog").count()).toBe(0);
  await inspect(page, "spot-templates");
  await spot(page, /^pump/).tap();
  await heading(page, "pump");
  await button(page, "Back").click();

  const developing = `${MODEL}profiles: { Works: { default: true, developer: true } }`;
  await release({ "InputHotSpot.xaml": "<MapControl />" }, "/device", developing);
  await page.getByRole("switch", { name: "Developer mode" }).press("Space");
  await page.getByText("Items", { exact: true }).click();
  await go(page, "/objects/a");
  await see(spots(page), "InputHotSpot.xaml:1 cannot be shown");
  expect(await page.locator(".spot-face").first().boundingBox()).toEqual(await spot(page, /^pump/).boundingBox());
  await inspect(page, "spot-developer");
  await button(page, "RoundLinkHotSpot · built-in").click();
  await page.getByLabel("Markup").pressSequentially(" ");
  await button(page, "RoundLinkHotSpot · draft").waitFor();
  await button(page, "Leave").click();

  await page.evaluate(() => localStorage.setItem("walkdown.language", "de"));
  await page.reload();
  await button(page, "Hotspots bearbeiten").click();
  await expect.poll(() => spot(page, "Ohne Ziel").count()).toBe(2);
  await inspect(page, "spot-editor-german");
});
