import type { Selectable } from "kysely";
import type { Status } from "../api/hub.ts";
import { Problem } from "../base/problem.ts";
import type { Session, Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import type { Payload } from "./payload/parse.ts";

export type MessageRow = Selectable<Tables["hub_messages"]>;

/** News of a message that is about an object. */
export interface SubjectNews {
  id: number;
  interface: string;
  subject: string;
  status: Status;
  error: string | null;
  reference: string | null;
}

export function newsOf(rows: readonly Pick<MessageRow, keyof SubjectNews>[]): SubjectNews[] {
  return rows.flatMap(({ subject, ...row }) => (subject === null ? [] : [{ ...row, subject }]));
}

export function noSuchMessage(id: number): Problem {
  return new Problem("not_found", `There is no message ${id}.`);
}

export async function readMessage(session: Session, id: number): Promise<MessageRow> {
  const row = await session.db.selectFrom("hub_messages").selectAll().where("id", "=", id).executeTakeFirst();
  if (!row) throw noSuchMessage(id);
  return row;
}

export async function lockMessage(tx: Transaction, id: number): Promise<MessageRow> {
  const row = await tx.locking(tx.db.selectFrom("hub_messages").selectAll().where("id", "=", id)).executeTakeFirst();
  if (!row) throw noSuchMessage(id);
  return row;
}

export interface StoredPayloads {
  original: Payload;
  mapped: Payload | undefined;
}

export function toPayloads({ payload, mapped }: { payload: string; mapped: string | null }): StoredPayloads {
  const parse = (text: string): Payload => ({ text, value: JSON.parse(text) });
  return { original: parse(payload), mapped: mapped === null ? undefined : parse(mapped) };
}

export async function readPayloads(session: Session, id: number): Promise<StoredPayloads> {
  const query = session.db.selectFrom("hub_payloads").selectAll().where("message_id", "=", id);
  return toPayloads(await query.executeTakeFirstOrThrow());
}
