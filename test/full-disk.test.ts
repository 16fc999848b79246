import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN, commandLine } from "./support/cli.ts";
import { folderWith } from "./support/places.ts";

/** The shell counts in blocks of 512 bytes. */
const MOST_BLOCKS = 400;
const rows = (length) => Array.from({ length }, (_, n) => `${n},${randomBytes(400).toString("hex")}\n`).join("");

test("an import or a backup that finds no room says so, changes nothing, and works once there is room", async () => {
  const folder = folderWith({
    "model.yaml": "classes: { Tag: { properties: { CODE: { type: string }, NAME: { type: string } } } }",
    "tags.yaml": "{ class: Tag, key: { CODE: code }, properties: { NAME: name } }",
    "small.csv": `code,name\n${rows(1000)}`,
    "large.csv": `code,name\n${rows(4000)}`,
  });
  const walkdown = commandLine(folder);
  /** No file may grow beyond the limit, which needs no privilege. */
  function withoutRoom(...args) {
    const limited = ["-c", `ulimit -f ${MOST_BLOCKS} && exec "$@"`, "sh", process.execPath, BIN, ...args];
    const { status, stderr } = spawnSync("sh", limited, { cwd: folder, env: { ...process.env, DATABASE_URL: "" } });
    return `${status} ${stderr}`;
  }
  await walkdown.ok("model", "release");
  await walkdown.ok("backup", "backups/plant");
  const lastGood = readFileSync(join(folder, "backups/plant"));

  expect(withoutRoom("import", "small.csv", "--mapping", "tags.yaml")).toMatch(/^1 The database's disk is full.*\n$/);
  expect(withoutRoom("import", "large.csv", "--mapping", "tags.yaml")).toMatch(/^1 The import needs room in .*\n$/);
  expect(await walkdown.json("import", "small.csv", "--mapping", "tags.yaml")).toMatchObject({ created: 1000 });

  expect(withoutRoom("backup", "backups/plant")).toMatch(/^1 The backup backups\/plant could not be written: .*\n$/);
  expect(readdirSync(join(folder, "backups"))).toEqual(["plant"]);
  expect(lastGood.equals(readFileSync(join(folder, "backups/plant")))).toBe(true);
  expect(withoutRoom("restore", "backups/plant")).toMatch(/^1 The backup .*before-restore.* could not be written/);
  expect(await walkdown.json("objects", "--class", "Tag")).toHaveLength(1000);

  const { findings } = JSON.parse((await walkdown.run("doctor", "--json")).stdout);
  expect(findings).toContainEqual({ check: "database", status: "ok", message: expect.stringContaining("undamaged") });
  expect(await walkdown.json("prune")).toEqual({ files: 0, bytes: 0, rows: 0 });
});
