import { setImmediate as nextTurn } from "node:timers/promises";
import { sql } from "kysely";
import type { MessageFilter } from "../../api/hub.ts";
import { groupBy } from "../../base/collections.ts";
import { fromStored, toIso } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import type { Session, Transaction } from "../../store/session.ts";
import { type MessageRow, readPayloads } from "../messages.ts";
import { detailOf } from "../monitor/detail.ts";
import { matching } from "../monitor/search.ts";
import type { Hub } from "../setup.ts";
import { FINAL_STATUSES, OPEN_STATUSES } from "../status.ts";
import { type ArchivedMessage, readArchive, writeArchive } from "./files.ts";

const MESSAGES_PER_FILE = 2000;
const CHARACTERS_PER_FILE = 50_000_000;

export interface ArchiveRequest {
  /** Only messages whose last change was before this time. */
  before: number;
  filter: MessageFilter;
  dryRun?: boolean | undefined;
}

/**
 * Moves complete messages to files. Each file is on disk and has been read back before its messages are deleted, so a
 * crash can leave a message in two places, but never in none.
 */
export async function archiveMessages(
  hub: Hub,
  principal: Principal,
  request: ArchiveRequest,
): Promise<{ archived: number; files: string[] }> {
  if (!principal.admin) throw new Problem("forbidden", "Only an administrator may archive.");
  const result = { archived: 0, files: [] as string[] };
  for (let after = 0; ; ) {
    const rows = await archivable(hub, principal, request, after);
    const messages = request.dryRun ? undefined : await describeAll(hub, principal, rows);
    const taken = messages ?? rows;
    if (taken.length === 0) return result;
    if (messages) {
      const file = await writeArchive(hub.archiveFolder, messages);
      const ids = (await readArchive(file)).map(({ id }) => id);
      await hub.database.write((tx) => remove(tx, ids));
      result.files.push(file);
    }
    result.archived += taken.length;
    after = taken.at(-1)?.id ?? Number.POSITIVE_INFINITY;
  }
}

/**
 * Complete, and in a trace with nothing open: whoever mends that needs the rest. A synchronous failure can never
 * become complete, so it goes only when ERROR is asked for by name.
 */
function archivable(
  hub: Hub,
  principal: Principal,
  { filter, before }: ArchiveRequest,
  after: number,
): Promise<MessageRow[]> {
  const root = sql`coalesce(hub_messages.trace_id, hub_messages.id)`;
  const isOpen = sql`other.status in (${sql.join(OPEN_STATUSES)}) and not (other.status = 'ERROR' and other.synchronous = 1)`;
  return matching(hub, hub.database, principal, filter)
    .where(({ or, and, eb }) =>
      or([
        eb("status", "in", FINAL_STATUSES),
        ...(filter.status?.includes("ERROR") ? [and([eb("status", "=", "ERROR"), eb("synchronous", "=", 1)])] : []),
      ]),
    )
    .where("changed_at", "<", before)
    .where("id", ">", after)
    .where(sql<boolean>`not exists (select 1 from hub_messages other where other.trace_id = ${root} and ${isOpen})`)
    .where(
      sql<boolean>`not exists (select 1 from hub_messages other where other.id = hub_messages.trace_id and ${isOpen})`,
    )
    .orderBy("id")
    .limit(MESSAGES_PER_FILE)
    .execute();
}

/** As many of the rows as fit in one file. */
async function describeAll(hub: Hub, principal: Principal, rows: MessageRow[]): Promise<ArchivedMessage[]> {
  const messages: ArchivedMessage[] = [];
  let characters = 0;
  for (const row of rows) {
    const message = await hub.database.read((session) => describe(hub, session, principal, row));
    messages.push(message);
    characters += message.payloadText.length + (message.mappedText?.length ?? 0);
    if (characters > CHARACTERS_PER_FILE) break;
    // SQLite answers at once, which would keep a server from its other work.
    await nextTurn();
  }
  return messages;
}

async function describe(hub: Hub, session: Session, principal: Principal, row: MessageRow): Promise<ArchivedMessage> {
  const { original, mapped } = await readPayloads(session, row.id);
  const {
    payload: _payload,
    mapped: _mapped,
    actions: _actions,
    ...detail
  } = await detailOf(hub, session, principal, row, { original, mapped });
  const index = await session.db
    .selectFrom("hub_index")
    .selectAll()
    .where("message_id", "=", row.id)
    .where("line", ">", 0)
    .execute();
  const items = await session.db
    .selectFrom("hub_work_items")
    .selectAll()
    .where("message_id", "=", row.id)
    .orderBy("id")
    .execute();
  return {
    ...detail,
    payloadText: original.text,
    mappedText: mapped?.text ?? null,
    lines: [...groupBy(index, ({ line }) => line).values()].map((line) =>
      Object.fromEntries(line.map(({ field, value }) => [field, value])),
    ),
    trace: row.trace_id,
    workItems: items.map(({ title, text, created_at, decision }) => ({
      title,
      text,
      createdAt: toIso(created_at),
      decision: fromStored(decision ?? "null"),
    })),
  };
}

async function remove(tx: Transaction, ids: number[]): Promise<void> {
  // Senders' keys stay, so that a very late repeat is still recognised.
  await tx.db
    .updateTable("hub_receipts")
    .set((eb) => ({
      archived_status: eb.selectFrom("hub_messages").select("status").whereRef("id", "=", "message_id"),
    }))
    .where(tx.oneOf("message_id", ids))
    .where("archived_status", "is", null)
    .execute();
  for (const table of [
    "hub_payloads",
    "hub_index",
    "hub_log",
    "hub_runs",
    "hub_work_items",
    "hub_waits",
    "hub_actors",
    "sap_requests",
  ] as const) {
    await tx.db.deleteFrom(table).where(tx.oneOf("message_id", ids)).execute();
  }
  await tx.db.deleteFrom("hub_messages").where(tx.oneOf("id", ids)).execute();
  // An empty queue by arrival has nothing to remember. A sequenced one must keep the index that it expects.
  await tx.db.deleteFrom("hub_queues").where("sequenced", "=", 0).whereRef("head", ">", "tail").execute();
}
