import { randomUUID } from "node:crypto";
import { createWriteStream, existsSync, statSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { messageOf, Problem } from "../../base/problem.ts";
import type { Database } from "../database.ts";
import { flushFolder } from "../files.ts";
import { SCHEMA_VERSION, tablesOf } from "../migrate.ts";
import type { Session } from "../session.ts";
import { FORMAT, type Line, type Row, startsAsBackup, type Totals, VERSION, verify } from "./format.ts";
import { readLastIds } from "./sequences.ts";

/** Few, because a row may hold a payload of megabytes. */
const ROWS_PER_READ = 100;

/** The folders of files that belong to the data, by the name that they have in a backup. Their files never change. */
export type Folders = Record<string, string>;

/** Writes one snapshot of the database, and the files. `path` is replaced only by a backup that has been read back. */
export async function writeBackup(database: Database, folders: Folders, path: string): Promise<Totals> {
  if (statSync(path, { throwIfNoEntry: false })?.size && !(await startsAsBackup(path))) {
    throw new Problem("already_exists", `${path} exists and is not a backup. Choose another name.`);
  }
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await database.read(async (session) => {
      async function* text(): AsyncGenerator<string> {
        for await (const line of linesOf(session, folders)) yield `${JSON.stringify(line)}\n`;
      }
      await pipeline(text, createGzip(), createWriteStream(draft, { mode: 0o600, flush: true }));
    });
    const { rows, files } = await verify(draft);
    await rename(draft, path);
    await flushFolder(dirname(path));
    return { rows, files };
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => {});
    throw new Problem("storage_failed", `The backup ${path} could not be written: ${messageOf(cause)}`, { cause });
  }
}

async function* linesOf(session: Session, folders: Folders): AsyncGenerator<Line> {
  const createdAt = new Date().toISOString();
  yield { format: FORMAT, version: VERSION, schema: SCHEMA_VERSION, createdAt, lastIds: await readLastIds(session) };

  const totals = { rows: 0, files: 0 };
  for (const table of tablesOf(SCHEMA_VERSION)) {
    for await (const rows of rowsOf(session, table)) {
      totals.rows += rows.length;
      yield { table, rows };
    }
  }
  // After the snapshot was taken: what left the database for a file before it is certain to be in the folder by now.
  for (const [folder, path] of Object.entries(folders)) {
    for (const entry of existsSync(path) ? await readdir(path, { withFileTypes: true }) : []) {
      if (!entry.isFile() || entry.name.startsWith(".")) continue;
      totals.files++;
      yield { folder, name: entry.name, base64: await readFile(join(path, entry.name), "base64") };
    }
  }
  yield { end: true, ...totals };
}

/** A whole table, in batches. On PostgreSQL it needs a snapshot or a transaction. */
export async function* rowsOf({ dialect, connection }: Session, table: string): AsyncGenerator<Row[]> {
  if (dialect === "postgres") await connection.execute(`declare ${table} cursor for select * from ${table}`);
  for (let after = 0; ; ) {
    const { rows } = await (dialect === "postgres"
      ? connection.execute<Row>(`fetch ${ROWS_PER_READ} from ${table}`)
      : connection.execute<Row>(
          `select rowid as place, * from ${table} where rowid > ? order by rowid limit ${ROWS_PER_READ}`,
          [after],
        ));
    if (rows.length === 0) return;
    after = Number(rows.at(-1)?.place);
    yield rows.map(({ place: _, ...row }) => row);
  }
}
