import { defineConfig } from "vitest/config";

const shared = { globalSetup: "test/support/postgres.ts", testTimeout: 60_000, hookTimeout: 60_000 };
const waiting = { expect: { poll: { timeout: 20_000, interval: 50 } } };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...shared, ...waiting, name: "unit", include: ["src/**/*.test.ts"] } },
      { test: { ...shared, ...waiting, name: "journey", include: ["test/*.test.ts"], testTimeout: 180_000 } },
      { test: { ...shared, ...waiting, name: "data", include: ["test/real-input/*.test.ts"], testTimeout: 180_000 } },
    ],
  },
});
