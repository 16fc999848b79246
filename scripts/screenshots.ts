// `npm run screenshots`: takes the README's pictures from the example plant. It runs as a test to share their helpers.
import { writeFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { test } from "vitest";
import { browserDevice, DESKTOP, PHONE, see, signIn } from "../test/support/browser.ts";
import { enter, example, press, standInErp } from "../test/support/field.ts";

const PHONE_SCREEN = { ...PHONE, viewport: { width: 390, height: DESKTOP.viewport.height } };

test("the README's pictures", async () => {
  const { walkdown, server, network, page, objects } = await example("technician", PHONE_SCREEN);
  const desk = await browserDevice(DESKTOP).open(server.url);
  await signIn(desk, "admin", server.passwords.admin);
  await see(desk, "Synced");

  network.cut();
  await page.getByRole("link", { name: "Quarterly service, high-lift pump 2" }).click();
  await enter(page, "Discharge pressure", "6.7");
  await enter(page, "Drive-end bearing temperature", "61");
  await press(page, "Mechanical seal is dry", "No");
  await page.reload();
  await see(page, "3 unsent");
  await see(page, "6.7 bar");
  const tasks = await page.screenshot();

  await standInErp(server.standInUrl).switch("down");
  for (const change of [2, 1]) await walkdown.ok("hub", "send", "work-orders", `messages/order-change-${change}.json`);
  network.mend();
  await page.getByRole("button", { name: "Finish" }).click();
  while (!(await page.getByText("The ERP has not taken it yet").isVisible()))
    await page
      .getByRole("button", { name: "Leave empty" })
      .click({ timeout: 2000 })
      .catch(() => {});
  await desk.goto(`${server.url}/cockpit/messages`);
  await desk
    .getByRole("link", { name: /confirmations/ })
    .first()
    .click();
  await see(desk.getByRole("region", { name: "Payload" }), "technicallyFinished");
  const cockpit = await desk.screenshot();

  const drawing = (await objects("Document")).find(({ values }) => values.NAME === "P&ID 50-001");
  await desk.goto(`${server.url}/documents/${drawing.id}`);
  await desk.getByRole("button", { name: /^50-P-502/ }).waitFor();
  await desk.waitForTimeout(5000); // The page is drawn with no event to wait for.
  const hotspots = await desk.screenshot();

  await desk.goto(`${server.url}/studio/model`);
  await desk.locator("svg title", { hasText: "WorkPackage" }).first().waitFor({ state: "attached" });
  await desk.waitForTimeout(2000);
  const studio = await desk.screenshot();

  await sideBySide(desk, "field-and-cockpit", tasks, cockpit);
  await sideBySide(desk, "hotspots-and-studio", hotspots, studio);
});

async function sideBySide(beside: Page, name: string, ...screens: Buffer[]): Promise<void> {
  const page = await beside.context().newPage();
  await page.setViewportSize({ width: 2700, height: 900 });
  await page.setContent(`
    <style>
      body { margin: 0 }
      main { display: flex; gap: 20px; padding: 20px; width: max-content; background: #e4eeef }
      img { border: 1px solid #b9c8ca; border-radius: 12px }
    </style>
    <main>${screens.map((screen) => `<img src="data:image/png;base64,${screen.toString("base64")}">`).join("")}</main>`);
  const clip = { ...(await page.locator("main").boundingBox()), scale: 1 };
  const devtools = await page.context().newCDPSession(page);
  const { data } = await devtools.send("Page.captureScreenshot", { format: "webp", quality: 80, clip });
  writeFileSync(`docs/images/${name}.webp`, data, "base64");
}
