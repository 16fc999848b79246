import type { Selectable } from "kysely";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { fromStored, toIso } from "../base/json.ts";
import type { Authorship, HistoryEntry } from "../content/history.ts";
import type { Session } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";

export type HistoryRow = Selectable<Tables["history"]>;

export function authorshipOf(row: HistoryRow): Authorship {
  return {
    user: row.user_name,
    source: row.source,
    sourceName: row.source_name,
    enteredAt: toIso(row.entered_at),
    storedAt: toIso(row.stored_at),
  };
}

export function changesOf({ data, traits }: HistoryRow): Pick<HistoryEntry, "values" | "traits"> {
  return { values: fromStored(data), traits: traits === null ? undefined : fromStored(traits) };
}

/** An object's edits, newest first. */
export async function listHistory(
  session: Session,
  objectId: string,
  { limit, cursor }: PageRequest,
): Promise<Page<HistoryEntry>> {
  let query = session.db.selectFrom("history").selectAll().where("object_id", "=", objectId);
  if (cursor !== undefined) query = query.where("change", "<", Number(cursor));
  const rows = await query
    .orderBy("change", "desc")
    .limit(limit + 1)
    .execute();
  const entries = rows.map((row): HistoryEntry => ({ change: row.change, ...changesOf(row), ...authorshipOf(row) }));
  return toPage(entries, limit, ({ change }) => change);
}
