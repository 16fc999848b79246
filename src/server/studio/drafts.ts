import type { KeptDraft } from "../../api/studio.ts";
import { fromStored } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import type { Session, Transaction } from "../../store/session.ts";

export async function readDraft({ db }: Session, owner: string): Promise<KeptDraft> {
  const row = await db.selectFrom("model_drafts").selectAll().where("principal_id", "=", owner).executeTakeFirst();
  return { version: row?.version ?? 0, draft: row?.content ? fromStored(row.content) : null };
}

/** Replaces the version that is named, and no other. Sending what is kept already succeeds, since an answer can be lost. */
export async function keepDraft(tx: Transaction, owner: string, { version, draft }: KeptDraft): Promise<KeptDraft> {
  const content = draft && JSON.stringify(draft);
  await tx.insertMany("model_drafts", [{ principal_id: owner, version: 0, content: null }], "on conflict do nothing");
  await tx.db
    .updateTable("model_drafts")
    .set((eb) => ({ version: eb("version", "+", 1), content }))
    .where("principal_id", "=", owner)
    .where((eb) => eb.or([eb("version", "=", version), eb("content", "is", null)]))
    .execute();
  const kept = await readDraft(tx, owner);
  if (JSON.stringify(kept.draft) === JSON.stringify(draft)) return kept;
  throw new Problem("wrong_status", "Your draft has been changed in another window.");
}
