import { rowsOf } from "../store/backup/backup.ts";
import type { Database } from "../store/database.ts";
import { SCHEMA_VERSION, tablesOf } from "../store/migrate.ts";
import type { Session } from "../store/session.ts";

/** These know every file, used or not. */
const BOOKKEEPING = ["files", "file_parts", "file_senders", "uploads"];
const HASH = /[\da-f]{64}/g;

export interface StoredFile {
  hash: string;
  size: number;
}

/**
 * The files from before that time which no row of any table names: no object, no history, no message. It reads all
 * tables, so that one which is added later cannot be forgotten.
 */
export function findUnusedFiles(database: Database, before: number): Promise<StoredFile[]> {
  return database.read(async (session) => {
    const old = await session.db.selectFrom("files").select(["hash", "size"]).where("stored_at", "<", before).execute();
    const unused = new Map(old.map((file) => [file.hash, file]));
    if (unused.size > 0) for await (const hash of namedHashes(session)) unused.delete(hash);
    return [...unused.values()];
  });
}

async function* namedHashes(session: Session): AsyncGenerator<string> {
  for (const table of tablesOf(SCHEMA_VERSION).filter((name) => !BOOKKEEPING.includes(name)))
    for await (const rows of rowsOf(session, table)) yield* JSON.stringify(rows).match(HASH) ?? [];
}

/** Spares a file that has been sent again since it was found. Gives those that are gone. */
export async function dropFiles(database: Database, files: StoredFile[], before: number): Promise<StoredFile[]> {
  const dropped: StoredFile[] = [];
  for (const file of files) {
    const isGone = await database.write(async ({ db }) => {
      const stillOld = db.deleteFrom("files").where("hash", "=", file.hash).where("stored_at", "<", before);
      if ((await stillOld.executeTakeFirst()).numDeletedRows === 0n) return false;
      await db.deleteFrom("file_parts").where("key", "=", file.hash).execute();
      await db.deleteFrom("file_senders").where("hash", "=", file.hash).execute();
      return true;
    });
    if (isGone) dropped.push(file);
  }
  return dropped;
}
