import { randomBytes } from "node:crypto";
import { basename, join } from "node:path";
import { own } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import type { Database } from "../database.ts";
import { writeDurably } from "../files.ts";
import { applyMigrations, SCHEMA_VERSION, tablesOf } from "../migrate.ts";
import type { Transaction } from "../session.ts";
import type { Tables } from "../tables.ts";
import type { Folders } from "./backup.ts";
import { damaged, type Header, readLines, type Totals, VERSION, verify } from "./format.ts";
import { readLastIds, setLastId } from "./sequences.ts";

/** Throws unless the file is whole, and this version can restore it. */
export async function checkBackup(path: string): Promise<Header & Totals> {
  const header = await verify(path);
  if (header.version > VERSION || header.schema > SCHEMA_VERSION) {
    throw new Problem("invalid_file", `A newer Walkdown made ${path}. Upgrade to restore it. Nothing was changed.`);
  }
  return header;
}

/**
 * Replaces all data by a checked backup's, in one transaction. The tables are built as they were when it was made, and
 * then migrated like any old database. Files are added, never removed.
 */
export function restoreBackup(database: Database, folders: Folders, path: string, header: Header): Promise<void> {
  const tables = tablesOf(header.schema);
  return database.write(async (tx) => {
    const usedIds = await readLastIds(tx);
    for (const table of tablesOf(SCHEMA_VERSION)) await tx.connection.execute(`drop table ${table}`);
    await tx.db.deleteFrom("schema_versions").execute();
    await applyMigrations(tx, 0, header.schema);
    await tx.db.deleteFrom("server_state").execute();

    for await (const line of readLines(path)) {
      if ("table" in line) {
        const isSound =
          tables.includes(line.table) && Object.keys(line.rows[0] ?? {}).every((column) => /^\w+$/.test(column));
        if (!isSound) throw damaged(path, `its table "${line.table}" is not one of Walkdown's`);
        await tx.insertMany(line.table as keyof Tables, line.rows);
      } else if ("folder" in line) {
        const folder = own(folders, line.folder);
        if (!folder || basename(line.name) !== line.name)
          throw damaged(path, `the file "${line.name}" has no place here`);
        await writeDurably(join(folder, line.name), Buffer.from(line.base64, "base64"), 0o600);
      }
    }

    // Numbers that were used after the backup stand in mails and archives, and must not come to mean something else.
    for (const table of tables) {
      const last = Math.max(own(header.lastIds, table) ?? 0, own(usedIds, table) ?? 0);
      if (last > 0) await setLastId(tx, table, last);
    }
    await applyMigrations(tx, header.schema, SCHEMA_VERSION);
    await beginEpoch(tx);
  });
}

/** Makes every device reload, and ends the leases of the workers that the backup remembers. */
async function beginEpoch({ db }: Transaction): Promise<void> {
  await db
    .updateTable("server_state")
    .set((eb) => ({ epoch: randomBytes(8).toString("hex"), restored_change: eb.ref("change") }))
    .execute();
  await db.deleteFrom("hub_workers").execute();
}
