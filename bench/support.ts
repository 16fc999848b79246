import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { PgBoss } from "pg-boss";
import { openProject } from "../dist/server/project.js";

export const OPERATOR = { id: "bench", name: "bench", admin: true, groups: [] };

let databases = 0;

export async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return client
    .query(text)
    .then(({ rows }) => rows)
    .finally(() => client.end());
}

/** A new database, with nothing left over from the last one for the server to flush. */
export async function freshDatabase(server) {
  const name = `bench_${++databases}`;
  await query(`${server}/postgres`, `create database ${name}`);
  await query(`${server}/postgres`, "checkpoint");
  return { url: `${server}/${name}`, drop: () => query(`${server}/postgres`, `drop database ${name} with (force)`) };
}

/** The built product, on PostgreSQL when given a server and on SQLite otherwise. */
export async function openHub(server, interfaces, handlers = {}) {
  const folder = mkdtempSync(join(tmpdir(), "walkdown-bench-"));
  writeFileSync(join(folder, "interfaces.yaml"), interfaces);
  const database = server && (await freshDatabase(server));
  const { hub } = await openProject(folder, { DATABASE_URL: database?.url }, { handlers });
  async function close() {
    await hub.database.close();
    await database?.drop();
    rmSync(folder, { recursive: true });
  }
  return { hub, url: database?.url, close };
}

export async function openBoss(server, queue, options = {}) {
  const { url, drop } = await freshDatabase(server);
  const boss = new PgBoss({
    connectionString: url,
    supervise: false,
    schedule: false,
    options: "-c jit=off",
    ...options,
  });
  await boss.on("error", fail).start();
  await boss.createQueue("jobs", { policy: "key_strict_fifo", ...queue });
  return {
    boss,
    url,
    close: () =>
      boss
        .off("error", fail)
        .on("error", () => {})
        .stop()
        .then(drop),
  };
}

export function fail(error) {
  throw error;
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export function verdict(label, ratio, { atLeast, atMost }) {
  const isMet = atLeast === undefined ? ratio <= atMost : ratio >= atLeast;
  const target = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`;
  console.log(`  ${label}: ${ratio.toFixed(2)} (target ${target}: ${isMet ? "met" : "MISSED"})`);
}
