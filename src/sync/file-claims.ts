import type { Access } from "../content/access.ts";
import { filesIn } from "../content/documents.ts";
import type { Edit } from "../content/edits.ts";
import type { RawMutation } from "../content/mutations.ts";
import { copiesIn } from "../content/reuse/pasting.ts";
import { parseFile } from "../model/formats/file.ts";
import { claimantsOf, hasSent, setClaims } from "../repository/file-senders.ts";
import { sizeOf } from "../repository/files.ts";
import { changesOf } from "../repository/history.ts";
import { Reader } from "../repository/reader.ts";
import { findShownFile } from "../repository/shown-files.ts";
import type { ContentWriter } from "../repository/writer.ts";
import { storableText } from "../store/session.ts";

/**
 * Knowing a file's hash must not be enough to read it. An entry that names a file is never refused for that, since the
 * file travels after it. But the object gives the file out only once its author has sent the content, unless they could
 * read it elsewhere. A copy of a file that is still owed waits for the same senders as its original.
 */
export async function noteFileClaims(
  writer: ContentWriter,
  access: Access,
  edits: Edit[],
  mutations: RawMutation[],
): Promise<void> {
  const files = edits.flatMap(({ id, class: className, values }) =>
    filesIn(access.model, className, values).map(({ hash }) => ({ id, hash })),
  );
  if (files.length === 0) return;
  await writer.flush();
  const reader = new Reader(writer.tx, access, writer.objects);
  const copies = mutations.filter(({ name }) => name === "pasteBranch").flatMap(copiesIn);
  const sourceOf = new Map(copies.map(({ id, source }) => [id, storableText(source)]));
  for (const { id, hash } of files) {
    await setClaims(reader.session, id, hash, await owedBy(reader, id, hash, sourceOf.get(id)));
  }
}

/** Those of whom one must still send the file. */
async function owedBy(reader: Reader, id: string, hash: string, source: string | undefined): Promise<string[]> {
  const { session } = reader;
  const author = reader.access.principal.id;
  if (await hasSent(session, author, hash)) return [];
  const owing = new Set([author]);
  for await (const holder of likelyHolders(reader, id, hash, source)) {
    if (
      !(await findShownFile(reader, holder, hash)) &&
      !(holder === source && (await heldUntilDeleted(reader, holder, hash)))
    )
      continue;
    const claimants = await claimantsOf(session, hash, holder);
    if (claimants.length === 0) return [];
    for (const each of claimants) owing.add(each);
  }
  return [...owing];
}

/** The search through all objects is left to the rare entry that names somebody else's file without pasting it. */
async function* likelyHolders(
  { session, access }: Reader,
  id: string,
  hash: string,
  source: string | undefined,
): AsyncGenerator<string> {
  yield* source === undefined ? [id] : [source, id];
  const isOthers = (await claimantsOf(session, hash)).some((each) => each !== access.principal.id);
  if (!isOthers && (await sizeOf(session, hash)) === undefined) return;
  const classes = access.model.definition.classes
    .filter(({ properties }) => properties.some(({ type }) => type === "file"))
    .map(({ name }) => name);
  const rows = await session.db
    .selectFrom("objects")
    .select("id")
    .where("class", "in", classes)
    .where("data", "like", `%"${hash}/%`)
    .execute();
  yield* rows.map((row) => row.id);
}

/** An original may be deleted while the device that copied it is offline. Only who saw it knows both id and hash. */
async function heldUntilDeleted({ session: { db }, access }: Reader, id: string, hash: string): Promise<boolean> {
  if (await db.selectFrom("objects").select("id").where("id", "=", id).executeTakeFirst()) return false;
  // Its class is gone with it, and a hash that was typed into a text proves nothing.
  const properties = access.model.definition.classes.flatMap((each) => each.properties);
  const isFile = (name: string): boolean => properties.every((each) => each.name !== name || each.type === "file");
  const past = await db.selectFrom("history").selectAll().where("object_id", "=", id).execute();
  return past.some((row) =>
    Object.entries(changesOf(row).values).some(([name, value]) => parseFile(value)?.hash === hash && isFile(name)),
  );
}
