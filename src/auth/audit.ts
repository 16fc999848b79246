import { sql } from "kysely";
import type { AuditAction, AuditEntry } from "../api/administration.ts";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { toIso } from "../base/json.ts";
import { type Session, storableText, type Transaction } from "../store/session.ts";

const KEPT_MS = 400 * 24 * 60 * 60_000;
const LONGEST_TEXT = 500;

/** Who does something, and from where. */
export interface Actor {
  name: string;
  address?: string | undefined;
}

export const SYSTEM: Actor = { name: "system" };

export interface AuditFilter {
  action?: AuditAction | undefined;
  /** The actor or the subject. */
  name?: string | undefined;
  since?: number | undefined;
}

/** Commits with what it tells of, so that neither stands without the other. */
export async function audit(
  tx: Transaction,
  by: Actor,
  action: AuditAction,
  subject: string,
  detail?: string,
): Promise<void> {
  const at = Date.now();
  const clip = (text: string): string => storableText(text.slice(0, LONGEST_TEXT));
  await tx.insertMany("audit_log", [
    {
      at,
      action,
      actor: clip(by.name),
      address: by.address ? clip(by.address) : null,
      subject: clip(subject),
      detail: detail ? clip(detail) : null,
    },
  ]);
  await tx.db
    .deleteFrom("audit_log")
    .where("at", "<", at - KEPT_MS)
    .execute();
}

/** Newest first. */
export async function listAudit(
  session: Session,
  { action, name, since, limit, cursor }: AuditFilter & PageRequest,
): Promise<Page<AuditEntry>> {
  let query = session.db.selectFrom("audit_log").selectAll();
  if (cursor !== undefined) query = query.where("id", "<", Number(cursor));
  if (action !== undefined) query = query.where("action", "=", action);
  if (since !== undefined) query = query.where("at", ">=", since);
  if (name) query = query.where(sql<boolean>`lower(${storableText(name)}) in (lower(actor), lower(subject))`);
  const rows = await query
    .orderBy("id", "desc")
    .limit(limit + 1)
    .execute();
  return toPage(
    rows.map((row) => ({ ...row, at: toIso(row.at) })),
    limit,
    ({ id }) => id,
  );
}
