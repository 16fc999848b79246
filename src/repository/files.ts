import { createHash } from "node:crypto";
import { FILE_PART_BYTES } from "../api/field.ts";
import { Problem } from "../base/problem.ts";
import type { FilePart, UploadState } from "../device/field-server.ts";
import type { Database } from "../store/database.ts";
import { type Session, storableText, type Transaction } from "../store/session.ts";

// Files lie in the database, in parts, so that every node reads them and a backup holds them with their objects.

const ABANDONED_AFTER_MS = 30 * 24 * 60 * 60_000;

/**
 * Adds a part to an upload. One that starts elsewhere than expected changes nothing, so an empty one asks where to go
 * on. Each sender has an upload of their own until its content has proved to be what the hash says.
 */
export function receivePart(
  database: Database,
  sender: string,
  { hash, size, offset, bytes }: FilePart,
): Promise<UploadState> {
  if (offset + bytes.length > size)
    throw new Problem("invalid_request", `The part ends after the file's ${size} bytes.`);
  const key = `${hash} ${size} ${sender}`;
  return database
    .write(async (tx) => {
      if ((await sizeOf(tx, hash)) !== undefined) return { received: size, isStored: true };
      const touched_at = Date.now();
      await tx.insertMany("uploads", [{ key, size, received: 0, touched_at }], "on conflict do nothing");
      let { received } = await tx
        .locking(tx.db.selectFrom("uploads").select("received").where("key", "=", key))
        .executeTakeFirstOrThrow();
      if (offset !== received) return { received, isStored: false };
      await appendParts(tx, key, offset, bytes);
      received += bytes.length;
      await tx.db.updateTable("uploads").set({ received, touched_at }).where("key", "=", key).execute();
      return received < size
        ? { received, isStored: false }
        : (await complete(tx, key, hash, size)) && { received, isStored: true };
    })
    .then((state) => {
      if (state) return state;
      throw new Problem("invalid_file", "The file's content does not match its SHA-256. Send it again from the start.");
    });
}

export function hashOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

export async function storeFile(database: Database, bytes: Uint8Array): Promise<void> {
  const hash = hashOf(bytes);
  await database.write(async (tx) => {
    if (await register(tx, hash, bytes.length)) await appendParts(tx, hash, 0, bytes);
  });
}

/** Undefined for a file that has not arrived whole. */
export async function sizeOf(session: Session, hash: string): Promise<number | undefined> {
  return (await session.db.selectFrom("files").select("size").where("hash", "=", hash).executeTakeFirst())?.size;
}

/** The bytes from `from` up to but without `to`, one part at a time. */
export async function* readFile(session: Session, key: string, from: number, to: number): AsyncGenerator<Buffer> {
  for (let position = from; position < to; ) {
    const { start, data } = await session.db
      .selectFrom("file_parts")
      .select(["start", "data"])
      .where("key", "=", key)
      .where("start", "<=", position)
      .orderBy("start", "desc")
      .limit(1)
      .executeTakeFirstOrThrow();
    const bytes = Buffer.from(data, "base64").subarray(position - start, to - start);
    if (bytes.length === 0) throw new Error(`The stored file ${key} lacks its byte ${position}.`);
    position += bytes.length;
    yield bytes;
  }
}

export async function readWholeFile(session: Session, hash: string): Promise<Buffer> {
  const size = await sizeOf(session, storableText(hash));
  if (size === undefined) throw new Problem("not_found", `No file is stored under ${hash}.`);
  const parts: Buffer[] = [];
  for await (const part of readFile(session, hash, 0, size)) parts.push(part);
  return Buffer.concat(parts);
}

async function appendParts(tx: Transaction, key: string, offset: number, bytes: Uint8Array): Promise<void> {
  for (let start = 0; start < bytes.length; start += FILE_PART_BYTES) {
    const data = Buffer.from(bytes.subarray(start, start + FILE_PART_BYTES)).toString("base64");
    await tx.insertMany("file_parts", [{ key, start: offset + start, data }]);
  }
}

/** Ends an upload either way, and says whether its content was right. */
async function complete(tx: Transaction, key: string, hash: string, size: number): Promise<boolean> {
  const digest = createHash("sha256");
  for await (const bytes of readFile(tx, key, 0, size)) digest.update(bytes);
  const isSound = digest.digest("hex") === hash;
  if (isSound && (await register(tx, hash, size)))
    await tx.db.updateTable("file_parts").set({ key: hash }).where("key", "=", key).execute();
  const ended = await tx.db
    .deleteFrom("uploads")
    .where(({ or, eb }) => or([eb("key", "=", key), eb("touched_at", "<", Date.now() - ABANDONED_AFTER_MS)]))
    .returning("key")
    .execute();
  await tx.db
    .deleteFrom("file_parts")
    .where(
      tx.oneOf(
        "key",
        ended.map((upload) => upload.key),
      ),
    )
    .execute();
  return isSound;
}

/** False when someone else has stored the same content first. */
async function register(tx: Transaction, hash: string, size: number): Promise<boolean> {
  return (
    (await tx.insertMany("files", [{ hash, size, stored_at: Date.now() }], "on conflict do nothing returning hash"))
      .length > 0
  );
}
