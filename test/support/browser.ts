import { mkdirSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { folderWith } from "./places.ts";

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
export const DESKTOP = { viewport: { width: 1280, height: 800 } };

/** A device with a browser profile on disk. `open` starts the browser and `close` ends it, as often as a test likes. */
export function browserDevice(options = PHONE) {
  const profile = folderWith();
  const errors = [];
  let context;
  const close = async () => {
    await context?.close();
    context = undefined;
  };
  onTestFinished(async () => {
    await close();
    expect(errors, "uncaught errors in the page").toEqual([]);
  });

  async function open(url) {
    context ??= await chromium.launchPersistentContext(profile, {
      executablePath: process.env.CHROMIUM_PATH,
      args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
      locale: "en-GB",
      timezoneId: "UTC",
      reducedMotion: "reduce",
      ...options,
    });
    const page = await context.newPage();
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) errors.push(message.text());
    });
    await page.goto(url);
    return page;
  }
  return { open, close };
}

export async function signIn(page, name, password) {
  await page.getByLabel("Name").fill(name);
  await page.getByLabel("Password", { exact: true }).fill(password);
  await page.getByRole("button", { name: "Sign in" }).last().click();
}

/** Waits until the service worker holds the app, which is when it can start offline. */
export function appIsInstalled(page) {
  return page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
}

export function see(scope, text) {
  return scope.getByText(text).first().waitFor();
}

/** Scrolls a virtual list until the row is drawn. */
export async function row(page, listName, text) {
  const list = page.getByRole("list", { name: listName });
  const found = list
    .getByRole("listitem")
    .filter({ has: page.getByText(text, { exact: true }) })
    .first();
  await expect
    .poll(
      async () => {
        if ((await found.count()) > 0) return true;
        await list.evaluate(({ parentElement: pane }) => {
          pane.scrollTop = pane.scrollTop + pane.clientHeight >= pane.scrollHeight - 1 ? 0 : pane.scrollTop + 600;
        });
        return false;
      },
      { message: `the row "${text}"` },
    )
    .toBe(true);
  return found;
}

export async function browse(page, ...titles) {
  for (const title of titles) {
    await (await row(page, "Objects", title)).getByRole("link").click();
    await page.getByRole("heading", { level: 1, name: title, exact: true }).waitFor();
  }
}

/** Fails on a serious accessibility finding or a page wider than the screen. With SCREENSHOTS=dir it keeps a picture. */
export async function inspect(page, name) {
  await page.evaluate(() =>
    Promise.allSettled(
      document
        .getAnimations()
        .filter((each) => each.effect.getTiming().iterations === 1)
        .map((each) => each.finished),
    ),
  );
  if (process.env.SCREENSHOTS) {
    mkdirSync(process.env.SCREENSHOTS, { recursive: true });
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${page.viewportSize().width}.png`) });
  }
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 150)} ${node.any[0]?.message ?? ""}`));
  expect.soft(serious, `accessibility of ${name}`).toEqual([]);
  expect
    .soft(await page.evaluate(() => document.documentElement.scrollWidth), `width of ${name}`)
    .toBe(page.viewportSize().width);
}

/** The same at both widths. */
export async function inspectBoth(page, name) {
  const own = page.viewportSize();
  await inspect(page, name);
  await page.setViewportSize((own.width === PHONE.viewport.width ? DESKTOP : PHONE).viewport);
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
  await inspect(page, name);
  await page.setViewportSize(own);
}
