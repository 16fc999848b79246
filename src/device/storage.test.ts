import "fake-indexeddb/auto";
import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { openIndexedDbStorage } from "./indexeddb-storage.ts";
import { MemoryStorage } from "./memory-storage.ts";

const entry = (position, state = "unsent") => ({ position, state });
const chunk = (key) => ({ key, objects: [{ id: `object ${key}` }] });

// The browser tests run the IndexedDB storage in Chromium. This holds both storages to one contract.
describe.each([
  ["memory", async () => new MemoryStorage()],
  ["IndexedDB", () => openIndexedDbStorage(randomUUID())],
])("%s storage", (_, open) => {
  test("keeps entries and chunks in the order of their keys", async () => {
    const storage = await open();
    expect(await storage.read(0)).toEqual({ state: undefined, outbox: [], chunks: [] });
    await storage.write({
      state: { version: 1 },
      putEntries: [1, 2, 10].map((each) => entry(each)),
      putChunks: [1, 2, 10].map(chunk),
    });
    await storage.write({
      state: { version: 2 },
      putEntries: [entry(1, "stored")],
      dropEntries: [2],
      dropChunksBefore: 2,
    });
    expect(await storage.read(0)).toEqual({
      state: { version: 2 },
      outbox: [entry(1, "stored"), entry(10)],
      chunks: [chunk(2), chunk(10)],
    });
    expect((await storage.read(3)).chunks).toEqual([chunk(10)]);
  });

  test("takes only one of two writes that build on the same version", async () => {
    const storage = await open();
    const write = (state) => storage.write({ state: { version: 1 }, putEntries: [entry(1, state)] });
    expect(await Promise.all([write("unsent"), write("refused")])).toEqual([true, false]);
    expect((await storage.read(0)).outbox).toEqual([entry(1)]);
  });
});
