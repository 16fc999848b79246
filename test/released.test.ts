import "fake-indexeddb/auto";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { writeFixture } from "../scripts/freeze/fixture.ts";
import { openDevice } from "../src/device/index.ts";
import { openIndexedDbFiles } from "../src/device/indexeddb-files.ts";
import { openIndexedDbStorage } from "../src/device/indexeddb-storage.ts";
import { parseFile } from "../src/model/formats/file.ts";
import { commandLine } from "./support/cli.ts";
import { apiClient, httpTarget } from "./support/http.ts";
import { environmentFor, folderWith, writeFiles } from "./support/places.ts";

// What `npm run freeze` has kept of each release. The earliest hold less, and src/store/released.test.ts opens those.
const FIXTURES = readdirSync("test/released")
  .map((name) => join("test/released", name))
  .filter((folder) => existsSync(join(folder, "project")));

describe.each(FIXTURES)("%s", (fixture) => {
  test("opens in place, and its device carries on without a reload", () => carriesOn(fixture, "in place"));
  test("is restored on SQLite", () => carriesOn(fixture, "sqlite"));
  test("is restored on PostgreSQL", () => carriesOn(fixture, "postgres"));
});

test("a fixture can be made of this version", async () => {
  const fixture = folderWith();
  await writeFixture(fixture);
  await carriesOn(fixture, "in place");
});

async function carriesOn(fixture, way) {
  const { token, deviceToken, user, key, answers, shown } = readJson(fixture, "known.json");
  const erp = await httpTarget(() => ({ body: { number: "9001" } }));
  const walkdown = await upgraded(fixture, way, { ERP_URL: erp.url });
  const server = await walkdown.serve();
  const api = apiClient(server.url, token);

  // The server has all that it had.
  for (const [path, answer] of Object.entries(answers)) expect(await api.get(path), path).toMatchObject(answer);
  expect(await apiClient(server.url).post("/api/session", user)).toMatchObject({ name: user.name });
  expect(await walkdown.json("import", "tags.csv", "--mapping", "tags", "--dry-run")).toMatchObject({
    created: 0,
    errors: [],
  });
  expect(await walkdown.json("model", "release", "--dry-run")).toMatchObject({ changed: false });

  // The device shows what it showed, and all of its outbox arrives.
  const { device, reloads } = await storedDevice(fixture, { url: server.url, token: deviceToken });
  const objectsOnDevice = () => Object.fromEntries(Object.keys(shown).map((name) => [name, device.objects(name)]));
  expect(objectsOnDevice()).toMatchObject(shown);
  expect([device.unsent().length > 10, device.mode]).toEqual([true, "manual"]);
  await device.sync();
  expect([device.unsent(), device.refused(), await reloads()]).toEqual([[], [], way === "in place" ? 0 : 1]);
  for (const [name, objects] of Object.entries(shown)) {
    const { items } = await api.get(`/api/objects?class=${name}`);
    expect(byId(items), name).toMatchObject(byId(objects));
    expect(items).toHaveLength(objects.length);
  }
  const files = shown.Document.map(({ id, values }) =>
    api.get(`/api/objects/${id}/files/${parseFile(values.FILE).hash}`),
  );
  expect((await Promise.all(files)).sort()).toEqual(["It drips.", "Seal changed in May."]);

  // The open messages go on where they stood, and the failed one under its old key.
  await api.post("/api/hub/messages/1/restart", {});
  await api.post("/api/hub/interfaces/changes/messages", { order: "4711", position: 2 });
  await walkdown.ok("hub", "approve", String(answers["/api/hub/work-items"].items[0].id));
  await expect
    .poll(async () => new Set((await api.get("/api/hub/messages")).items.map(({ status }) => status)))
    .toEqual(new Set(["SUCC"]));
  const sent = erp.requests.map((request) => [request.body.object.values.CODE, request.key === key]);
  expect(sent.sort()).toEqual([
    ["first", true],
    ["second", false],
  ]);
  expect(server.errors()).toBe("");
}

/** The fixture's project, with its own database file or with its backup restored. */
async function upgraded(fixture, way, variables) {
  const folder = folderWith();
  cpSync(join(fixture, "project"), folder, { recursive: true });
  if (way === "in place") {
    writeFiles(folder, { "data/walkdown.db": gunzipSync(readFileSync(join(fixture, "walkdown.db.gz"))) });
    cpSync(join(fixture, "archive"), join(folder, "data/archive"), { recursive: true });
    return commandLine(folder, variables);
  }
  const walkdown = commandLine(folder, { ...variables, ...(await environmentFor(way)) });
  await walkdown.ok("restore", resolve(fixture, "plant.backup"));
  return walkdown;
}

async function storedDevice(fixture, address) {
  const { state, outbox, chunks, files } = readJson(fixture, "device.json");
  const storage = await openIndexedDbStorage(address.url);
  await storage.write({ state: { ...state, version: 1 }, putEntries: outbox, putChunks: chunks });
  const fileStorage = await openIndexedDbFiles(`${address.url} files`);
  for (const { record, text } of files) await fileStorage.write(record, new TextEncoder().encode(text));
  const device = await openDevice({ ...address, storage, fileStorage });
  onTestFinished(() => device.close());
  return { device, reloads: async () => (await storage.read(0)).state.reloads - state.reloads };
}

const readJson = (folder, name) => JSON.parse(readFileSync(join(folder, name), "utf8"));
const byId = (objects) => Object.fromEntries(objects.map((object) => [object.id, object]));
