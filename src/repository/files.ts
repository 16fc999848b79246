import { createHash } from "node:crypto";
import type { ExpressionOrFactory, SqlBool } from "kysely";
import { FILE_PART_BYTES } from "../api/field.ts";
import { Problem } from "../base/problem.ts";
import type { FilePart, UploadState } from "../device/field-server.ts";
import type { Database } from "../store/database.ts";
import type { Session, Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { chargeUpload, claimantsOf, hasSent, noteSent, type Sender } from "./file-senders.ts";

// Files lie in the database, in parts, so that every node reads them and a backup holds them with their objects.

const ABANDONED_AFTER_MS = 30 * 24 * 60 * 60_000;

/**
 * Adds a part to an upload. One that starts elsewhere than expected changes nothing, so an empty one asks where to go
 * on. Each sender has an upload of their own until its content has proved to be what the hash says.
 */
export function receivePart(
  database: Database,
  sender: Sender,
  { hash, size, offset, bytes }: FilePart,
): Promise<UploadState> {
  if (offset + bytes.length > size)
    throw new Problem("invalid_request", `The part ends after the file's ${size} bytes.`);
  const key = `${hash} ${size} ${sender.id}`;
  return database
    .write(async (tx) => {
      if (await needsNoUpload(tx, sender, hash, bytes)) return { received: size, isStored: true };
      await chargeUpload(tx, sender, hash, size);
      const touched_at = Date.now();
      await tx.insertMany("uploads", [{ key, size, received: 0, touched_at }], "on conflict do nothing");
      let { received } = await tx
        .locking(tx.db.selectFrom("uploads").select("received").where("key", "=", key))
        .executeTakeFirstOrThrow();
      if (offset !== received) return { received, isStored: false };
      await appendParts(tx, key, offset, bytes);
      received += bytes.length;
      await tx.db.updateTable("uploads").set({ received, touched_at }).where("key", "=", key).execute();
      if (received < size) return { received, isStored: false };
      if (!(await complete(tx, key, hash, size))) return undefined;
      await noteSent(tx, sender.id, hash);
      return { received, isStored: true };
    })
    .then((state) => {
      if (state) return state;
      throw new Problem("invalid_file", "The file's content does not match its SHA-256. Send it again from the start.");
    });
}

/** Content that is stored once is still sent by each who has it: that is their proof, and they learn of nobody's files. */
async function needsNoUpload(tx: Transaction, sender: Sender, hash: string, bytes: Uint8Array): Promise<boolean> {
  if (!(await renew(tx, hash))) return false;
  if (await hasSent(tx, sender.id, hash)) return true;
  return sender.seesEverything && bytes.length === 0 && !(await claimantsOf(tx, hash)).includes(sender.id);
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
  await dropUploads(tx, (eb) => eb("key", "=", key));
  return isSound;
}

/** Gives their number. A device that still has such a file sends it from the start. */
export function dropAbandonedUploads(tx: Transaction): Promise<number> {
  return dropUploads(tx, (eb) => eb("touched_at", "<", Date.now() - ABANDONED_AFTER_MS));
}

async function dropUploads(tx: Transaction, which: ExpressionOrFactory<Tables, "uploads", SqlBool>): Promise<number> {
  const keys = (await tx.db.deleteFrom("uploads").where(which).returning("key").execute()).map(({ key }) => key);
  await tx.db.deleteFrom("file_parts").where(tx.oneOf("key", keys)).execute();
  return keys.length;
}

/** Whether the file is here. Its sender is about to name it, so it counts as new, and no pruning takes it. */
async function renew({ db }: Transaction, hash: string): Promise<boolean> {
  const renewal = db.updateTable("files").set({ stored_at: Date.now() }).where("hash", "=", hash);
  return (await renewal.executeTakeFirst()).numUpdatedRows > 0;
}

/** False when someone else has stored the same content first. */
async function register(tx: Transaction, hash: string, size: number): Promise<boolean> {
  if (await renew(tx, hash)) return false;
  return (
    (await tx.insertMany("files", [{ hash, size, stored_at: Date.now() }], "on conflict do nothing returning hash"))
      .length > 0
  );
}
