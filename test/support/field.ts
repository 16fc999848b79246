import { expect } from "vitest";
import { row } from "./browser.ts";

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
