import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { openDevice } from "../dist/device/index.js";
import { commandLine } from "./support/cli.ts";
import { DIALECTS, environmentFor, folderWith, writeFiles } from "./support/places.ts";

const TAGS = "Tag,Description,Parent\nP-1,Pump,A\nA,Area,\n";

async function starter(dialect = "sqlite") {
  const folder = folderWith({ "tags.csv": TAGS });
  const walkdown = commandLine(folder, await environmentFor(dialect));
  await walkdown.ok("init", ".");
  await walkdown.ok("model", "release");
  return { folder, walkdown };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("commands work while the server runs, and what was acknowledged survives kill -9", async () => {
    const { folder, walkdown } = await starter(dialect);
    const server = await walkdown.serve();
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect(server.passwords).toEqual({ admin: expect.stringMatching(/^(\w{4}-){3}\w{4}$/) });

    const importing = ["import", "tags.csv", "--mapping", "mappings/tags.yaml"];
    expect(await walkdown.json(...importing, "--dry-run")).toEqual({
      created: 2,
      updated: 0,
      unchanged: 0,
      errors: [],
    });
    expect(await walkdown.ok(...importing)).toBe("2 created, 0 updated, 0 unchanged.\n");
    const printed = await walkdown.ok("token", "create", "script", "--admin");
    expect(printed).toMatch(/^\S+\n$/);

    const device = await openDevice({ url: server.url, token: printed.trim() });
    await device.sync();
    const [tag] = device.objects("Tag");
    await device.setValue(tag.id, "NAME", "Feed pump");
    await device.sync();
    await server.stop("SIGKILL");
    expect(await walkdown.json("objects", "--class", "Tag")).toEqual(device.objects("Tag"));
    expect(device.objects("Tag")[0]).toMatchObject({ values: { NAME: "Feed pump" }, traits: {} });

    const again = await walkdown.serve();
    expect(again.passwords).toEqual({});
    expect(await again.stop()).toBe(0);
    expect(existsSync(join(folder, "data", "walkdown.db"))).toBe(dialect === "sqlite");
  });
});

test("--project works before and after the command, from anywhere", async () => {
  const { folder } = await starter();
  const elsewhere = commandLine(folderWith());
  expect(await elsewhere.json("--project", folder, "import", "tags.csv", "--mapping", "tags")).toMatchObject({
    created: 2,
  });
  expect(await elsewhere.ok("objects", "--class", "Tag", "--project", folder)).toContain("P-1 Pump");
  expect(await elsewhere.run("objects", "--class", "Tag")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is not a project"),
  });
});

test("refused input ends with 1 and its place, wrong usage with 2, and help with 0", async () => {
  const { folder, walkdown } = await starter();
  writeFiles(folder, { "bad.csv": `${TAGS}X,Lost,Nowhere\n`, "bad.yaml": "classes:\n  Tag:\n    titel: x\n" });
  const cases = [
    [["import", "bad.csv", "--mapping", "tags"], 1, 'bad.csv:4: PARENT: There is no Tag with CODE "Nowhere"'],
    [["import", "gone.csv", "--mapping", "tags"], 1, "gone.csv: There is no such file."],
    [["model", "release", "bad.yaml"], 1, 'bad.yaml:3: Unknown setting "titel". Did you mean "title"?'],
    [["objects", "--class", "Tog"], 1, 'Did you mean "Tag"?'],
    [["init", "."], 1, "already has"],
    [["user", "password", "nobody"], 1, "There is no user"],
    [["import", "bad.csv"], 2, "--mapping"],
    [["serve", "--port", "eighty"], 2, "whole number"],
    [["init", "x", "--example", "nope"], 2, "plant"],
    [["frobnicate"], 2, "unknown command"],
  ];
  for (const [args, status, message] of cases) {
    expect(await walkdown.run(...args)).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  }
  const refused = await walkdown.run("import", "bad.csv", "--mapping", "tags", "--json");
  expect([refused.status, JSON.parse(refused.stdout).errors[0].line]).toEqual([1, 4]);
  expect(await walkdown.json("objects", "--class", "Tag")).toEqual([]);
  expect(await walkdown.ok("token", "create", "--help")).toContain("--project");
});

test("a server that cannot start says why", async () => {
  const { folder, walkdown } = await starter();
  const { url } = await walkdown.serve();
  expect((await walkdown.run("serve", "--port", new URL(url).port)).stderr).toContain("another program has that port");

  writeFiles(folder, {
    "interfaces.yaml": 'interfaces:\n  out:\n    steps:\n      - http: { url: "${NO_SUCH_URL}" }\n',
  });
  expect((await walkdown.run("serve", "--port", "0")).stderr).toBe(
    "interfaces.yaml:4: The environment variable NO_SUCH_URL is not set.\n",
  );
  writeFiles(folder, { "walkdown.config.ts": "export default { prot: 1 };" });
  expect((await walkdown.run("serve", "--port", "0")).stderr).toContain('Did you mean "port"?');
});

test("backup, then restore into an empty folder on the other database", async () => {
  const { folder, walkdown } = await starter();
  await walkdown.ok("import", "tags.csv", "--mapping", "tags");
  expect(await walkdown.ok("backup", "backups/night")).toMatch(/^Wrote \d+ rows and 0 archive files to backups\/night/);

  const moved = commandLine(folderWith(), await environmentFor("postgres"));
  expect(await moved.run("restore", join(folder, "tags.csv"))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Nothing was changed"),
  });
  const { previous } = await moved.json("restore", join(folder, "backups/night"));
  expect(await moved.json("objects", "--class", "Tag")).toEqual(await walkdown.json("objects", "--class", "Tag"));

  await moved.ok("restore", previous);
  expect((await moved.run("objects", "--class", "Tag")).stderr).toContain("No model has been released");
});

test("a release shows its differences, and needs a migration to rename what holds values", async () => {
  const { folder, walkdown } = await starter();
  await walkdown.ok("import", "tags.csv", "--mapping", "tags");
  const renamed = readFileSync(join(folder, "model.yaml"), "utf8").replaceAll("NAME", "TEXT");
  const migrations = "\nmigrations: { text: [{ class: Tag, property: NAME, renameTo: TEXT }] }";
  writeFiles(folder, { "bare.yaml": renamed, "model.yaml": renamed + migrations });
  expect(await walkdown.run("model", "release", "bare.yaml")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Tag.NAME, in 2 objects: NAME is gone."),
  });
  expect(await walkdown.ok("model", "release")).toMatch(/- Tag.NAME\n\+ Tag.TEXT\n.*Its migrations change 2 objects/s);
});

test("a backup replaces only a backup, and restores over a damaged database", async () => {
  const { folder, walkdown } = await starter();
  await walkdown.ok("import", "tags.csv", "--mapping", "tags");
  expect((await walkdown.run("backup", "data/walkdown.db")).stderr).toContain("is not a backup");
  await walkdown.ok("backup", "night");
  await walkdown.ok("backup", "night");

  const file = join(folder, "data/walkdown.db");
  for (const from of [0, 8192]) {
    const damaged = readFileSync(file).fill(0x55, from);
    writeFiles(folder, { "data/walkdown.db": damaged });
    expect((await walkdown.run("objects", "--class", "Tag")).stderr).toContain("walkdown.db is damaged");
    const { previous } = await walkdown.json("restore", "night");
    expect(readFileSync(resolve(folder, previous)).equals(damaged)).toBe(true);
    expect(await walkdown.json("objects", "--class", "Tag")).toHaveLength(2);
  }
});
