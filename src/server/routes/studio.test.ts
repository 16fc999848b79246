import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MODEL } from "../../../test/support/model.ts";
import { testPlant } from "../../../test/support/plant.ts";
import { replacingModelFile } from "../studio/model-file.ts";

async function studio(dialect, text = MODEL) {
  const plant = await testPlant(dialect, { files: { "model.yaml": text } });
  const server = await plant.serve();
  const path = join(plant.directory, "model.yaml");
  const release = (draft) =>
    server.api.call("POST", "/api/studio/releases", { base: { text: MODEL, release: 1 }, ...draft });
  const save = (...rows) => server.api.post("/api/studio/sheet", { class: "Tag", rows });
  return { ...server, plant, path, release, save, file: () => readFileSync(path, "utf8") };
}

const NAMED = `name: Works\n${MODEL}`;
const typed = (text, seen = null) => ({ text, seen });

describe.each(["sqlite", "postgres"])("on %s", (dialect) => {
  test("a draft is its author's own, and replaces only the version that it names", async () => {
    const { api, as } = await studio(dialect);
    const keep = (version, text) =>
      api.call("PUT", "/api/studio/draft", { version, draft: text && { text, base: { text: "", release: 0 } } });
    expect((await keep(0, "a")).body.version).toBe(1);
    expect((await keep(0, "a")).status, "after a lost answer").toBe(200);
    expect([(await keep(0, "b")).status, (await keep(0, null)).status]).toEqual([409, 409]);
    expect((await api.get("/api/studio/draft")).draft.text).toBe("a");
    expect((await (await as({ name: "other", admin: true })).get("/api/studio/draft")).draft).toBeNull();
    expect((await keep(1, null)).body).toEqual({ version: 2, draft: null });
  });

  test("cells are saved all or none, and never over a value that was not seen", async () => {
    const { plant, api, save } = await studio(dialect);
    const child = { id: "child", isNew: true, cells: { CODE: typed("c"), PARENT: typed("NEW"), GRADE: typed("worn") } };
    const parent = { id: "new", isNew: true, cells: { CODE: typed("new"), INSTALLED: typed("31.03.2026") } };
    const pump = (seen) => ({ id: "pump", cells: { NAME: typed("Lift pump", seen) } });
    const nameless = { id: "nameless", isNew: true, cells: { NAME: typed("x") } };
    const { faults } = await save(child, parent, pump("Old"), nameless, { id: "gone", cells: {} });
    expect(faults.map(({ id, property, current }) => [id, property, current?.value])).toEqual([
      ["gone", undefined, undefined],
      ["pump", "NAME", "Feed pump"],
      ["nameless", "CODE", undefined],
    ]);
    expect(await plant.valuesOf("child")).toBeUndefined();

    expect(await save(child, parent, pump("Feed pump"))).toEqual({ saved: 3, faults: [] });
    expect((await save(child, parent, pump("Feed pump"))).faults, "after a lost answer").toEqual([]);
    expect(await plant.valuesOf("child")).toEqual({ CODE: "c", PARENT: "new", GRADE: "b" });
    const { rows } = await api.get("/api/studio/sheet?class=Tag&search=2026");
    expect(rows.map(({ cells }) => cells.INSTALLED.text)).toEqual(["2026-03-31"]);
  });
});

test("a release overwrites neither a changed file nor another release", async () => {
  const { plant, path, release, file } = await studio("sqlite");
  writeFileSync(path, `${MODEL}# by hand\n`);
  expect((await release({ text: NAMED })).body.detail).toContain("has changed on the server");
  expect(file()).toContain("by hand");

  writeFileSync(path, MODEL);
  await plant.release(`name: Other\n${MODEL}`);
  expect((await release({ text: NAMED })).body.detail).toContain("Release 2 has come in between");
  expect(file()).toBe(MODEL);

  const meanwhile = async () => writeFileSync(path, "# meanwhile");
  await expect(replacingModelFile(plant.directory, NAMED, meanwhile)).rejects.toThrow("is left as it is");
  expect(file()).toBe("# meanwhile");
});

test("a folder that cannot be written, or data that would be stranded, stops a release", async () => {
  const { api, path, release, file } = await studio("sqlite");
  expect(
    (await release({ text: MODEL.replace("      NAME: { type: string }\n", "").replace(" {NAME}", "") })).body.detail,
  ).toContain("NAME");
  mkdirSync(`${path}.new`);
  expect((await release({ text: NAMED })).status).toBeGreaterThanOrEqual(500);
  expect([file(), (await api.get("/api/studio/model")).release]).toEqual([MODEL, 1]);
});

test("a new comment is written with the file's line ends, and needs no release", async () => {
  const { api, path, release, file } = await studio("sqlite", MODEL.replaceAll("\n", "\r\n"));
  expect((await release({ text: `# Ours${MODEL}` })).body).toMatchObject({ release: 1, changed: false });
  expect(file()).toMatch(/^# Ours\r\nclasses:\r\n/);
  expect((await api.get("/api/studio/model")).isReleased).toBe(true);
  writeFileSync(path, NAMED);
  expect((await api.get("/api/studio/model")).isReleased).toBe(false);
});

test("going back brings a release's templates, unless unreleased ones would be lost", async () => {
  const { plant, release } = await studio("sqlite");
  const template = join(plant.directory, "templates/ChildItem.xaml");
  mkdirSync(join(plant.directory, "templates"));
  writeFileSync(template, "<Default />");
  await release({ text: MODEL });
  const back = () => release({ text: MODEL, base: { text: MODEL, release: 2 }, templatesOf: 1 });
  writeFileSync(template, "<Grid />");
  expect((await back()).body.detail).toContain("going back would lose them");
  writeFileSync(template, "<Default />");
  expect((await back()).body.differences).toEqual(["- template ChildItem.xaml"]);
  expect(() => readFileSync(template)).toThrow("ENOENT");
});

test("a preview shows what a group gets under the draft", async () => {
  const { api } = await studio("sqlite");
  const text = `${MODEL}rights:\n  - { class: Pump, right: none }\n  - { class: Tag, properties: [NOTE], right: none }`;
  const { classes, views } = await api.post("/api/studio/preview", { text, groups: ["technicians"] });
  expect(classes.find(({ name }) => name === "Tag")).toMatchObject({
    visible: 1,
    readOnly: ["Erp id"],
    withheld: ["Note"],
  });
  expect(JSON.stringify(views)).toMatch(/^(?!.*Feed pump).*site Site/);
  expect((await api.call("POST", "/api/studio/preview", { text, groups: ["guests"] })).status).toBe(403);
});
