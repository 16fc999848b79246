import { type Selectable, sql } from "kysely";
import type { Status } from "../api/hub.ts";
import { fromStored, type Json } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { traceparentFrom } from "../base/traceparent.ts";
import type { Session, Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import type { Payload } from "./payload/parse.ts";
import type { Hub } from "./setup.ts";

export type MessageRow = Selectable<Tables["hub_messages"]>;

/** A message that no request has caused begins a trace of its own. */
export function traceparentOf({ traceparent, key }: MessageRow): string {
  return traceparent ?? traceparentFrom(key);
}

/** News of a message that carries an object's data to another system. */
export interface SubjectNews {
  id: number;
  subject: string;
  delivery: string;
  status: Status;
  /** The first failure: its class and number, as "HTTP/503", and its text. */
  cause: string | null;
  error: string | null;
  reference: string | null;
}

export function newsOf(rows: readonly MessageRow[]): SubjectNews[] {
  return rows.flatMap(({ subject, delivery, ...row }) => (subject && delivery ? [{ ...row, subject, delivery }] : []));
}

export async function tellContent(hub: Hub, tx: Transaction, rows: readonly MessageRow[]): Promise<void> {
  const news = newsOf(rows);
  if (news.length > 0) await hub.content.onNews(tx, news);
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

export type RowWithPayloads = MessageRow & { payload: string; mapped: string | null };

/** Adds the payloads to a query of `hub_messages`. */
export const PAYLOAD_COLUMNS = [
  sql<string>`(select payload from hub_payloads where message_id = hub_messages.id)`.as("payload"),
  sql<string | null>`(select mapped from hub_payloads where message_id = hub_messages.id)`.as("mapped"),
] as const;

/** Most steps need only the text, or parse a copy of their own. */
class StoredPayload implements Payload {
  #parsed: { value: Json } | undefined;

  constructor(readonly text: string) {}

  get value(): Json {
    this.#parsed ??= { value: fromStored(this.text) };
    return this.#parsed.value;
  }
}

export function toPayloads({ payload, mapped }: { payload: string; mapped: string | null }): StoredPayloads {
  return { original: new StoredPayload(payload), mapped: mapped === null ? undefined : new StoredPayload(mapped) };
}

export async function readPayloads(session: Session, id: number): Promise<StoredPayloads> {
  const query = session.db.selectFrom("hub_payloads").selectAll().where("message_id", "=", id);
  return toPayloads(await query.executeTakeFirstOrThrow());
}
