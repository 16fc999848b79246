import type { LogEntry, MessageDetail, RunSummary } from "../../api/hub.ts";
import { own } from "../../base/collections.ts";
import { fromStored, toIso } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { traceIdOf } from "../../base/traceparent.ts";
import { fillPattern, namesInPattern } from "../../model/pattern.ts";
import { type Session, storableText } from "../../store/session.ts";
import { type MessageRow, readMessage, readPayloads, type StoredPayloads, traceparentOf } from "../messages.ts";
import { requireRightOn } from "../rights.ts";
import type { Hub } from "../setup.ts";
import { toSummary } from "./summary.ts";
import { reasonsToWait } from "./waiting.ts";

export function showMessage(hub: Hub, principal: Principal, id: number): Promise<MessageDetail> {
  return hub.database.read(async (session) => {
    const row = await readMessage(session, id);
    requireRightOn(hub, principal, "display", row);
    return detailOf(hub, session, principal, row, await readPayloads(session, id));
  });
}

/** The payload's exact text. A message that was not mapped has only the original. */
export async function showPayload(hub: Hub, principal: Principal, id: number, preferMapped: boolean): Promise<string> {
  requireRightOn(hub, principal, "display", await readMessage(hub.database, id));
  const { original, mapped = original } = await readPayloads(hub.database, id);
  return (preferMapped ? mapped : original).text;
}

export async function detailOf(
  hub: Hub,
  session: Session,
  principal: Principal,
  row: MessageRow,
  { original, mapped }: StoredPayloads,
): Promise<MessageDetail> {
  return {
    ...toSummary(hub, principal, row),
    payload: original.value,
    mapped: mapped?.value ?? null,
    log: await readLog(session, row.id),
    history: await readRuns(session, row),
    waitsFor: (await reasonsToWait(hub, session, principal, [row])).get(row.id) ?? [],
    original: row.original_id,
    replacedBy: row.replaced_by,
    subject: row.subject,
    traceId: traceIdOf(traceparentOf(row)),
    links: linksOf(hub, row),
  };
}

/** A link shows once the message has every value that it needs. */
function linksOf(hub: Hub, { interface: name, fields, reference }: MessageRow): MessageDetail["links"] {
  const values = { reference, ...fromStored<Record<string, string>>(fields) };
  return Object.entries(hub.definition.interfaces.get(name)?.links ?? {})
    .filter(([, address]) => namesInPattern(address).every((each) => own(values, each)))
    .map(([label, address]) => ({
      label,
      url: fillPattern(address, (each) => encodeURIComponent(storableText(own(values, each) ?? ""))),
    }));
}

export async function readLog(session: Session, id: number): Promise<LogEntry[]> {
  const rows = await session.db.selectFrom("hub_log").selectAll().where("message_id", "=", id).orderBy("id").execute();
  return rows.map((row) => ({
    at: toIso(row.at),
    run: row.run,
    step: row.step,
    user: row.user_name,
    type: row.type,
    class: row.class,
    number: row.number,
    variables: fromStored(row.variables),
    text: row.text,
  }));
}

/** The run under way, and the one that succeeded, are described by the message itself. */
async function readRuns(session: Session, message: MessageRow): Promise<RunSummary[]> {
  const rows = await session.db
    .selectFrom("hub_runs")
    .selectAll()
    .where("message_id", "=", message.id)
    .orderBy("number")
    .execute();
  const { status, runs, changed_at } = message;
  const current =
    status === "PEND" || status === "SUCC"
      ? [{ ...message, number: runs, ended_at: status === "SUCC" ? changed_at : null }]
      : [];
  return [...rows, ...current].map((row) => ({
    number: row.number,
    startedAt: toIso(row.started_at ?? message.created_at),
    endedAt: row.ended_at === null ? null : toIso(row.ended_at),
    startedBy: row.started_by,
    status: row.status,
  }));
}
