import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** The PATH, then Playwright's own, then the build that comes through npm. Never a skip. */
async function findChromium() {
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  );
  const found = [...onPath, chromium.executablePath()].find((path) => existsSync(path));
  if (found) return found;
  if (process.platform !== "linux")
    throw new Error('No Chromium. Set CHROMIUM_PATH, or run "npx playwright-core install chromium".');
  // With this set, the package also unpacks the system libraries that a bare machine lacks.
  process.env.AWS_EXECUTION_ENV ??= "AWS_Lambda_nodejs20.x";
  return (await import("@sparticuz/chromium")).default.executablePath();
}

/** Runs once before the tests, so that two of them never unpack the browser at the same time. */
export default async function setup() {
  process.env.CHROMIUM_PATH ||= await findChromium();
}
