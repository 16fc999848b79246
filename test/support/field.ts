import { expect } from "vitest";
import { createUser } from "../../src/auth/users.ts";
import { appIsInstalled, browserDevice, PHONE, row, see, signIn } from "./browser.ts";
import { commandLine } from "./cli.ts";
import { cuttableLine } from "./http.ts";
import { folderWith } from "./places.ts";
import { testPlant } from "./plant.ts";

export const PASSWORD = "correct horse";

/** The app in a browser, signed in as ann, behind a line that can be cut. */
export async function fieldApp(path, { browser = PHONE, groups = ["technicians"], ...options } = {}) {
  const plant = await testPlant("sqlite", options);
  for (const name of ["ann", "bob"]) await createUser(plant.database, { name, groups }, PASSWORD);
  const server = await plant.serve();
  const network = await cuttableLine(server.url);
  const device = browserDevice(browser);
  const page = await device.open(`${network.url}${path}`);
  await signIn(page, "ann", PASSWORD);
  return { plant, server, network, device, page };
}

export const button = (page, name) => page.getByRole("button", { name }).last();

export const task = (page, title) => row(page, "Tasks", title);

export const closed = (page) => page.getByRole("dialog").waitFor({ state: "detached" });

/** Fills the editor that is open, and saves. */
export async function save(page, text) {
  await page.getByRole("dialog").getByRole("textbox").fill(text);
  await page.getByRole("dialog").getByRole("button", { name: "Save" }).click();
}

export async function enter(page, title, text) {
  await (await task(page, title)).getByRole("button").first().click();
  await save(page, text);
  await closed(page);
}

export async function press(page, title, button) {
  const control = (await task(page, title)).getByRole("button", { name: new RegExp(`^${button}`) }).first();
  await control.click();
  await expect.poll(() => control.getAttribute("aria-pressed")).toBe("true");
}

export async function markOf(page, title) {
  return (await task(page, title)).getByRole("img").first().getAttribute("aria-label");
}

export async function setMode(page, mode) {
  await page.getByRole("link", { name: "Synced" }).click();
  await page.getByRole("radiogroup").getByText(mode).click();
  await expect.poll(() => page.getByRole("radio", { name: mode }).isChecked()).toBe(true);
  await button(page, "Back").click();
}

/** Draws a zigzag on the pad that is open. */
export async function draw(page) {
  const { x, y, width, height } = await page.getByRole("img", { name: "Draw here" }).boundingBox();
  await page.mouse.move(x + 0.2 * width, y + 0.6 * height);
  await page.mouse.down();
  for (const step of [3, 4, 5, 6, 7])
    await page.mouse.move(x + (step / 10) * width, y + (step % 2 ? 0.3 : 0.7) * height);
  await page.mouse.up();
}

export async function pick(page, name, file) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, name).click()]);
  await chooser.setFiles(file);
}

/** A picture as a camera would give it, with no red in it. */
export async function photo(page) {
  const data = await page.evaluate(() => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 1600, height: 1200 });
    const context = canvas.getContext("2d");
    for (const [index, color] of ["#9aa7ad", "#5d7078", "#c9d3d6", "#2f4650"].entries()) {
      context.fillStyle = color;
      context.fillRect(170 * index, 130 * index, 1600 - 340 * index, 1200 - 260 * index);
    }
    return canvas.toDataURL("image/jpeg").split(",")[1];
  });
  return { name: "leak.jpg", mimeType: "image/jpeg", buffer: Buffer.from(data, "base64") };
}

export function standInErp(url) {
  return {
    documents: async () => (await (await fetch(`${url}/documents`)).json()).documents,
    switch: (position) => fetch(`${url}/switch/${position}`, { method: "POST" }),
  };
}

/** The example plant, with a phone that is signed in and ready for the field. */
export async function example(user, screen = PHONE) {
  const walkdown = commandLine(folderWith());
  await walkdown.ok("init", ".", "--example", "plant");
  const server = await walkdown.serve();
  const network = await cuttableLine(server.url);
  const phone = browserDevice(screen);
  const page = await phone.open(network.url);
  await signIn(page, user, server.passwords[user]);
  await see(page, "Synced");
  await appIsInstalled(page);
  return {
    walkdown,
    server,
    network,
    phone,
    page,
    objects: (className) => walkdown.json("objects", "--class", className),
  };
}
