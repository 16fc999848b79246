import { expect } from "vitest";
import { createUser } from "../../src/auth/users.ts";
import { browserDevice, PHONE, row, signIn } from "./browser.ts";
import { cuttableLine } from "./http.ts";
import { testPlant } from "./plant.ts";

export const PASSWORD = "correct horse";

/** The app in a browser, signed in as ann, behind a line that can be cut. */
export async function fieldApp(path, { browser = PHONE, groups = ["technicians"], ...options } = {}) {
  const plant = await testPlant("sqlite", options);
  for (const name of ["ann", "bob"]) await createUser(plant.database, { name, groups }, PASSWORD);
  const network = await cuttableLine((await plant.serve()).url);
  const device = browserDevice(browser);
  const page = await device.open(`${network.url}${path}`);
  await signIn(page, "ann", PASSWORD);
  return { plant, network, device, page };
}

export const button = (page, name) => page.getByRole("button", { name }).last();

export const task = (page, title) => row(page, "Tasks", title);

/** Fills the editor that is open, and saves. */
export async function save(page, text) {
  await page.getByRole("dialog").getByRole("textbox").fill(text);
  await page.getByRole("button", { name: "Save" }).click();
}

export async function enter(page, title, text) {
  await (await task(page, title)).getByRole("button").first().click();
  await save(page, text);
  await page.getByRole("dialog").waitFor({ state: "detached" });
}

export async function press(page, title, button) {
  const control = (await task(page, title)).getByRole("button", { name: new RegExp(`^${button}`) }).first();
  await control.click();
  await expect.poll(() => control.getAttribute("aria-pressed")).toBe("true");
}

export async function markOf(page, title) {
  return (await task(page, title)).getByRole("img").first().getAttribute("aria-label");
}

export function standInErp(url) {
  return {
    documents: async () => (await (await fetch(`${url}/documents`)).json()).documents,
    switch: (position) => fetch(`${url}/switch/${position}`, { method: "POST" }),
  };
}
