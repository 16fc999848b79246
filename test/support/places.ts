import { randomUUID } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import pg from "pg";
import { inject, onTestFinished } from "vitest";

export const DIALECTS = ["sqlite", "postgres"];

/** A folder with these files, removed after the test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "walkdown-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** The environment for a new, empty database of this kind. */
export async function environmentFor(dialect) {
  if (dialect === "sqlite") return { DATABASE_URL: "" };
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  const client = new pg.Client(`${inject("postgres")}/postgres`);
  await client.connect();
  await client.query(`create database ${name}`);
  await client.end();
  return { DATABASE_URL: `${inject("postgres")}/${name}` };
}
