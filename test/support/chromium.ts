import { existsSync } from "node:fs";
import { chromium } from "playwright-core";
import { findProgram } from "./programs.ts";

/** The PATH, then Playwright's own. Never a skip. */
function findChromium() {
  const onPath = ["chromium", "chromium-browser", "google-chrome"].map((name) => findProgram(name));
  const found = [...onPath, chromium.executablePath()].find((path) => path && existsSync(path));
  if (found) return found;
  throw new Error('No Chromium. Install it ("apt install chromium" on Debian), or set CHROMIUM_PATH to its program.');
}

export default function setup() {
  process.env.CHROMIUM_PATH ||= findChromium();
}
