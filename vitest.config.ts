import { defineConfig } from "vitest/config";

const unit = {
  globalSetup: ["test/support/postgres.ts"],
  testTimeout: 60_000,
  hookTimeout: 60_000,
  expect: { poll: { timeout: 20_000, interval: 50 } },
};
const browser = { ...unit, globalSetup: [...unit.globalSetup, "test/support/chromium.ts"], testTimeout: 300_000 };
const INSTALL_MS = 20 * 60_000;

export default defineConfig({
  test: {
    maxWorkers: 2,
    silent: "passed-only",
    projects: [
      { test: { ...unit, name: "unit", include: ["src/**/*.test.ts"] } },
      { test: { ...browser, name: "journey", include: ["test/*.test.ts"] } },
      { test: { ...browser, name: "data", include: ["test/real-input/*.test.ts"] } },
      { test: { ...browser, name: "screenshots", include: ["scripts/screenshots.ts"] } },
      {
        test: {
          name: "package",
          include: ["test/package/*.test.ts"],
          testTimeout: INSTALL_MS,
          hookTimeout: INSTALL_MS,
        },
      },
    ],
  },
});
