import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import pg from "pg";
import { expect, test } from "vitest";
import { BIN, commandLine } from "./support/cli.ts";
import { DIALECTS, environmentFor, folderWith, writeFiles } from "./support/places.ts";

const command = (direction, parameters) =>
  `<Interface FullName="UBIK.Interface.Module.XML" Direction="${direction}">
  ${Object.entries(parameters)
    .map(([key, value]) => `<Parameter Key="${key}" Value="${value}" />`)
    .join("\n")}</Interface>`;
const commands = (...all) => `<InterfaceManager><Commands>${all.join("\n")}</Commands></InterfaceManager>`;

test("command files export and import, log, and delete a file only after success", async () => {
  const folder = folderWith();
  const walkdown = commandLine(folder);
  const read = (path) => readFileSync(join(folder, path), "utf8");
  await walkdown.ok("init", ".", "--example", "plant");
  expect(await walkdown.ok("run", "commands/export-plant.xml")).toMatch(/\d+ objects exported/);

  const importing = {
    Password: "hunter2",
    DataFile: "..\\in\\plant.xml",
    DataMappingFile: "..\\mappings\\plant.xml",
    DataView: "",
    DeleteFile: 1,
    LogFolder: "logs",
    LogFile: "in.log",
  };
  const changed = read("exports/plant.xml").replace("<name>Band screen 1<", "<name>Screen one<");
  writeFiles(folder, {
    "jobs/import.xml": commands(command("I", importing)),
    "jobs/quiet.xml": commands(command("I", { ...importing, LogFile: "", LogFolder: "quiet", LogLevel: 0 })),
    "jobs/faulty.xml": commands(
      command("I", importing),
      command("E", { DataFile: "C:\\out.xml", DataMapingFile: "x" }),
    ),
    "in/plant.xml": changed.replace("<installed>2004-09-21", "<installed>2004-09-31"),
  });
  expect(await walkdown.run("run", "jobs/quiet.xml")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/plant.xml:\d+: <installed>: "2004-09-31" is not a date/),
  });
  const [log] = readdirSync(join(folder, "jobs/quiet"));
  expect(read(`jobs/quiet/${log}`).match(/(?<=Z )\w+/g)).toEqual(["SYSTEM", "ERROR", "ERROR"]);

  writeFiles(folder, { "in/plant.xml": changed });
  expect((await walkdown.run("run", "jobs/faulty.xml")).stderr).toMatch(
    /Did you mean "DataMappingFile".*DataView or DataObject.*Windows path/s,
  );
  expect(existsSync(join(folder, "in/plant.xml"))).toBe(true);
  expect(await walkdown.ok("run", "jobs/import.xml")).toMatch(/Ignored.*Password.*0 created, 1 updated/s);
  expect([existsSync(join(folder, "in/plant.xml")), read("jobs/logs/in.log").includes("hunter2")]).toEqual([
    false,
    false,
  ]);

  expect(
    await walkdown.json("export", "--mapping", "packages", "--class", "WorkPackage", "--out", "orders.xlsx"),
  ).toEqual({ exported: 17 });
  expect(await walkdown.json("import", "orders.xlsx", "--mapping", "packages")).toMatchObject({
    created: 0,
    updated: 0,
    errors: [],
  });
  expect((await walkdown.run("export", "--mapping", "packages", "--out", "a.csv")).status).toBe(2);
  expect(await walkdown.run("export", "--mapping", "plant", "--view", "Plant", "--out", "a.csv")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("It writes .xml"),
  });
  expect(await walkdown.ok("mapping", "suggest", "import/1-locations.csv")).toMatch(
    /Locations:.*type: link.*references:/s,
  );
});

test.each(["utf-16", "utf-16be", "windows-1252"])("a model and a mapping may be saved as %s", async (encoding) => {
  const folder = folderWith({
    "model.yaml": iconv.encode("classes:\r\n  Tag: { properties: { CODE: { type: string, list: [Süd] } } }", encoding),
    "map.yaml": iconv.encode("class: Tag\r\nkey: { CODE: Kürzel }", encoding),
    "tags.csv": "Kürzel\nSüd",
  });
  const walkdown = commandLine(folder);
  await walkdown.ok("model", "release");
  expect(await walkdown.json("import", "tags.csv", "--mapping", "map.yaml")).toMatchObject({ created: 1, errors: [] });
});

test.each(DIALECTS)("an import that is killed while it writes to %s leaves nothing", async (dialect) => {
  const [folder, temporary] = [folderWith(), folderWith()];
  const environment = await environmentFor(dialect);
  const walkdown = commandLine(folder, environment);
  await walkdown.ok("init", ".");
  await walkdown.ok("model", "release");
  const rows = Array.from({ length: 30_000 }, (_, index) => `T${index},${"x".repeat(400)}`);
  writeFiles(folder, {
    "tags.csv": ["code,name", ...rows].join("\n"),
    "map.yaml": "class: Tag\nkey: { CODE: code }\nproperties: { NAME: name }",
  });
  const child = spawn(process.execPath, [BIN, "import", "tags.csv", "--mapping", "map.yaml"], {
    cwd: folder,
    env: { ...process.env, ...environment, TMPDIR: temporary },
  });
  async function written() {
    if (dialect === "sqlite")
      return statSync(join(folder, "data/walkdown.db-wal"), { throwIfNoEntry: false })?.size ?? 0;
    const client = new pg.Client(environment.DATABASE_URL);
    await client.connect();
    const sizes = await client.query("select pg_relation_size('objects') as size").finally(() => client.end());
    return Number(sizes.rows[0].size);
  }
  await expect.poll(written, { interval: 20, timeout: 60_000 }).toBeGreaterThan(1e6);
  child.kill("SIGKILL");
  expect([
    (await once(child, "exit"))[1],
    await walkdown.json("objects", "--class", "Tag"),
    readdirSync(temporary).filter((name) => name.startsWith("walkdown")),
  ]).toEqual(["SIGKILL", [], []]);
});
