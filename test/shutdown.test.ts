import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { browse, browserDevice, DESKTOP, inspect, inspectBoth, PHONE, row, see, signIn } from "./support/browser.ts";
import { button, closed, draw, enter, example, markOf, photo, pick, press, save, task } from "./support/field.ts";

const SERVICE = "Quarterly service, high-lift pump 2";
const DRAINING = "Isolate and drain cell 1";

const openWork = async (page, title) => (await row(page, "My work", title)).getByRole("link").click();

test("a failed check gets a photo, a drawing and a fault report offline, and the package prints with its signature", async () => {
  const { walkdown, server, network, phone, objects, ...first } = await example("technician");
  let { page } = first;
  await inspectBoth(page, "my-work");
  await openWork(page, SERVICE);
  await button(page, "Details").click();
  await page.getByRole("link", { name: /^Asset/ }).click();
  await button(page, "Details").click();
  expect(await page.getByText("Replacement cost").count()).toBe(0);
  await button(page, "Keep its files offline").click();
  await see(page, "Ready");

  network.cut();
  await page.reload();
  await button(page, "Documents").click();
  await page.getByRole("link", { name: "Service sheet" }).click();
  const inkOnPage = () =>
    page.locator("canvas").evaluate(
      (canvas) =>
        canvas
          .getContext("2d")
          .getImageData(0, 0, canvas.width, canvas.height)
          .data.filter((byte) => byte < 100).length,
    );
  await expect.poll(inkOnPage).toBeGreaterThan(1000);
  await inspectBoth(page, "pdf");
  await button(page, "Next page").click();
  await page.getByRole("img", { name: "Page 2 of 2" }).waitFor();

  await page.goto(network.url);
  await openWork(page, SERVICE);
  await (await task(page, "Drive-end vibration")).getByRole("button").first().click();
  await see(page, "The last was 3.1 mm/s");
  await inspectBoth(page, "earlier-readings");
  await save(page, "4.2");
  await press(page, "Mechanical seal is dry", "No");
  const picture = await photo(page);
  await pick(page, "Photo", picture);
  await see(page, "1 document");
  await inspectBoth(page, "failed-check");

  await page.getByRole("link", { name: "Mechanical seal is dry" }).click();
  await button(page, "Documents").click();
  await see(page, "Not uploaded yet");
  await inspectBoth(page, "documents");
  await page.getByRole("link", { name: picture.name }).click();
  await button(page, /^Draw$/).click();
  await draw(page);
  await inspect(page, "drawing");
  // Leaving the picture keeps the drawing.
  await button(page, "Details").click();
  await button(page, /^File$/).click();
  await page.getByRole("img", { name: "Drawing" }).waitFor();

  // The browser ends, as it may behind the camera.
  await phone.close();
  page = await phone.open(network.url);
  await openWork(page, SERVICE);
  await (await task(page, "Mechanical seal is dry")).getByRole("button", { name: "Report a fault" }).click();
  await button(page, "Save").click();
  await see(page, "What is wrong is required.");
  await page.getByLabel("What is wrong").fill("Seal leaks");
  await page.getByLabel("What is wrong").click();
  await page.evaluate(() => Promise.allSettled(Object.values(navigation.back())).then(() => {}));
  await button(page, /^Urgent/).click();
  await button(page, /^Yes$/).click();
  await inspectBoth(page, "fault-report");
  await button(page, "Save").click();
  await see(page, "Show the fault report");

  await button(page, "Finish").click();
  for (let left = 6; left > 0; left--) {
    await see(page, `open task ${7 - left} of 6`);
    await page.getByRole("dialog").getByRole("button", { name: "Not applicable" }).click();
  }
  await page.getByRole("img", { name: "Draw here" }).hover();
  await draw(page);
  await button(page, /^Save$/).click();
  await closed(page);
  expect(await button(page, "Confirm").count()).toBe(0);
  await page.getByRole("link", { name: "Report", exact: true }).click();
  const report = page.getByRole("article");
  for (const text of ["4.2 mm/s", "No · Problem", "Fault report: Seal leaks", "technician, "]) await see(report, text);
  for (const name of ["Signature", "Drawing", picture.name]) await report.getByRole("img", { name }).waitFor();
  await inspectBoth(page, "report");
  await page.emulateMedia({ media: "print" });
  expect([await page.getByRole("banner").isVisible(), await report.isVisible()]).toEqual([false, true]);
  await page.emulateMedia({ media: "screen" });

  network.mend();
  await see(page, "Synced");
  const [fault] = await objects("Fault");
  const copy = (await objects("Document")).find(({ values }) => values.OWNER === fault.id);
  const hash = createHash("sha256").update(picture.buffer).digest("hex");
  expect([fault.values, copy.values]).toMatchObject([
    { TEXT: "Seal leaks", STATE: "Planned", SOURCE: expect.any(String), ASSET: expect.any(String) },
    { FILE: `${hash}/${picture.name}`, MARKUP: expect.any(String), FILE_THUMBNAIL: expect.any(String) },
  ]);
  const api = await walkdown.adminApi(server.url);
  expect((await api.call("GET", `/api/objects/${copy.id}/files/${hash}`)).headers.get("content-length")).toBe(
    String(picture.buffer.length),
  );

  await page.goto(`${network.url}/documents/${copy.id}`);
  await button(page, "Burn in").click();
  await page.getByRole("dialog").getByRole("button", { name: "Burn in" }).click();
  await closed(page);
  await expect.poll(async () => (await api.get(`/api/objects/${copy.id}`)).values).not.toHaveProperty("MARKUP");
  const redPixels = () =>
    page.getByRole("img", { name: "leak.jpg" }).evaluate((image) => {
      const context = new OffscreenCanvas(100, 100).getContext("2d");
      context.drawImage(image, 0, 0, 100, 100);
      return context
        .getImageData(0, 0, 100, 100)
        .data.filter((red, index, all) => index % 4 === 0 && red > 200 && all[index + 1] < 100).length;
    });
  await expect.poll(redPixels).toBeGreaterThan(10);
  expect(server.errors()).toBe("");
});

test("tasks of a shutdown unlock in turn offline, roll up, and are locked by a supervisor's confirmation", async () => {
  const { server, network, page } = await example("technician");
  network.cut();
  await openWork(page, DRAINING);
  expect(await markOf(page, "Isolation verified")).toBe("Waiting");
  await see(page, "After: Outlet valve closed and locked");
  await inspectBoth(page, "sequence");
  await press(page, "Outlet valve closed and locked", "Done");
  await (await task(page, "Isolation verified")).getByRole("button", { name: "Yes" }).click();
  await page.getByLabel("Password of technician").fill(server.passwords.technician);
  await button(page, "Continue").click();
  await page.getByRole("dialog").getByRole("button", { name: "Yes" }).click();
  await (await task(page, "Cell drained")).getByRole("button").first().click();
  await inspect(page, "progress");
  await button(page, "50 %").click();
  await see(page, "2 of 5 tasks done · 50%");
  await enter(page, "Cell drained", "100");
  await press(page, "Air is safe at the south hatch", "Yes");
  expect(await markOf(page, "Air is safe at the north hatch")).toBe("Not necessary");
  await see(page, "All tasks done");
  network.mend();
  await see(page, "Synced");

  const desk = await browserDevice(DESKTOP).open(`${server.url}/views/Work`);
  await signIn(desk, "supervisor", server.passwords.supervisor);
  await browse(desk, "Shutdown of clearwell cell 1");
  await see(desk, "16% done · 0% confirmed");
  await see(desk, "28 Dec 2026 – 15 Jan 2027");
  await inspectBoth(desk, "timeline");
  await button(desk, /^Finish$/).click();
  await see(desk, "Packages inside this one are still open.");
  await button(desk, "Cancel").click();
  await desk.getByRole("link", { name: DRAINING }).last().click();
  await button(desk, "Confirm").click();
  await desk.getByRole("dialog").getByRole("button", { name: "Confirm" }).click();
  await see(page, "supervisor has confirmed this work");
  expect(await (await task(page, "Cell drained")).getByRole("button").first().isDisabled()).toBe(true);
  await inspectBoth(page, "confirmed");
  await button(desk, "Revoke").click();
  await desk.getByRole("dialog").getByRole("button", { name: "Revoke" }).click();
  await button(page, "Reopen").waitFor();

  await desk.goto(`${server.url}/views/Plant`);
  await browse(desk, "Alder Vale Water Works", "Treated water");
  await see(await row(desk, "Objects", "Contact tank and clearwell"), "16% done");
  await inspectBoth(desk, "roll-up");
  await browse(desk, "Contact tank and clearwell", "Clearwell cell 1");
  await see(desk, "Scan its code to change it.");
  await desk.keyboard.type("50-TK-521\n");
  await button(desk, /^Notes/).waitFor();
});

test("a contractor gets their own packages alone, in German, and types numbers the German way", async () => {
  const { walkdown, page, objects } = await example("contractor", { ...PHONE, locale: "en-US" });
  await expect.poll(() => page.getByRole("list", { name: "My work" }).getByRole("link").count()).toBe(2);
  await button(page, "Menu").click();
  await page.getByText("Deutsch").click();
  await (await row(page, "Meine Arbeit", "Annual insulation test, raw water pump 1 motor")).getByRole("link").click();
  await see(page, "Auftrag 4000736 · 05.02.2027");
  await (await row(page, "Aufgaben", "Insulation resistance after 1 minute")).getByRole("button").first().click();
  const type = (text) =>
    page
      .getByRole("textbox")
      .fill(text)
      .then(() => button(page, "Speichern").click());
  await type("1.250");
  await see(page, "„1.250“ ist zweideutig");
  await inspect(page, "german-error");
  await type("12.500,5");
  await see(page, "12.500,5 MΩ");
  await inspectBoth(page, "german");
  expect(await page.locator("html").getAttribute("lang")).toBe("de");
  await expect.poll(async () => (await objects("Reading")).map(({ values }) => values.VALUE)).toContain(12500.5);

  await walkdown.ok("push", "maintenance", "--application", "Shutdown");
  await see(page, "Dieses Gerät arbeitet jetzt offline.");
  await page.getByRole("link", { name: "Offlinemodus" }).click();
  await inspect(page, "german-changes");
});
