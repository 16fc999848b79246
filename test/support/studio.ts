import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { browserDevice, DESKTOP, see, signIn } from "./browser.ts";
import { commandLine } from "./cli.ts";
import { button, closed } from "./field.ts";
import { cuttableLine } from "./http.ts";
import { folderWith } from "./places.ts";

/** Studio in a browser, on the example plant or on an empty model.yaml. */
export async function studio(path, { isEmpty = false } = {}) {
  const folder = folderWith();
  const walkdown = commandLine(folder);
  const file = join(folder, "model.yaml");
  if (isEmpty) writeFileSync(file, "");
  else await walkdown.ok("init", ".", "--example", "plant");
  const server = await walkdown.serve();
  const network = await cuttableLine(server.url);
  const browser = browserDevice({ ...DESKTOP, permissions: ["clipboard-read", "clipboard-write"] });
  const page = await browser.open(`${network.url}/studio${path}`);
  await signIn(page, "admin", server.passwords.admin);
  const modelText = () => readFileSync(file, "utf8");
  const editFile = (from, to) => writeFileSync(file, modelText().replace(from, to));
  return { walkdown, server, network, browser, page, modelText, editFile };
}

export const open = (page, name) => page.getByRole("link", { name, exact: true }).first().click();

export const field = (scope, label) => scope.getByLabel(label, { exact: true }).and(scope.locator("input, select"));

export async function type(scope, label, text) {
  await field(scope, label).last().fill(text);
  await field(scope, label).last().press("Enter");
}

export async function release(page, number) {
  await button(page, "Release…").click();
  await button(page, `Make release ${number}`).click();
  await closed(page);
  await see(page, `Release ${number} · in force`);
}

/** By the numbers of its row and its column, from 0. */
export const cell = (page, row, column) =>
  page
    .locator(`[aria-rowindex="${row + 2}"]`)
    .getByRole("gridcell")
    .nth(column);

/** Through the real clipboard, with the line ends that Excel gives. */
export async function paste(page, target, rows) {
  await target.click();
  await page.evaluate(
    (text) => navigator.clipboard.writeText(text),
    rows.map((row) => `${row.join("\t")}\r\n`).join(""),
  );
  await page.keyboard.press("Control+v");
}

export async function saveSheet(page) {
  await button(page, "Save").click();
  await see(page, /rows? saved\./);
}
