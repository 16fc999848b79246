import { randomUUID } from "node:crypto";
import type { Insertable } from "kysely";
import type { LogMessage, Status } from "../api/hub.ts";
import type { Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import type { InterfaceDefinition } from "./definitions.ts";
import type { Progress } from "./engine/progress.ts";
import { causeColumns, logRow } from "./log.ts";
import { type MessageRow, traceparentOf } from "./messages.ts";
import { type Indexed, indexPayload, type Placement, searchForm } from "./payload/indexing.ts";
import type { Payload } from "./payload/parse.ts";
import { type Seat, SeatPlan, WORK_SIGNAL } from "./queues.ts";

export interface NewMessage {
  definition: InterfaceDefinition;
  payload: Payload;
  user: string;
  /** Not before this time, whatever the interface's own delay. */
  startAt?: number | undefined;
  /** Columns that differ from those of a plain new message. */
  columns?: Partial<Omit<MessageRow, "id">>;
  /** The places to take, if not all that its payload asks for: a copy takes none yet, and an edit may inherit some. */
  placements?: Placement[];
  /** Why it cannot run, where its sender cannot be told. It is stored in ERROR, outside its queues. */
  refusal?: LogMessage | undefined;
  /** Of the request that brought or caused it. */
  traceparent?: string | undefined;
}

export interface StoredMessage extends MessageRow {
  /** Why it was not admitted, if it was not. */
  faults: LogMessage[];
}

/**
 * Stores messages as part of the caller's transaction, in the order given. It refuses none: one that does not fit its
 * index or queue is stored in ERROR, where a person can edit it.
 */
export async function enqueue(tx: Transaction, messages: readonly NewMessage[]): Promise<StoredMessage[]> {
  const indexed = messages.map((message) => {
    const index = indexFor(message.definition, message.payload, message.columns?.is_copy === 1);
    if (message.refusal) return { message, index: { ...index, faults: [message.refusal], placements: [] } };
    return { message, index: message.placements ? { ...index, placements: message.placements } : index };
  });
  const plan = await SeatPlan.open(
    tx,
    indexed.flatMap(({ index }) => index.placements),
  );
  const drafts = indexed.map(({ message, index }) => {
    const admission = admit(plan, index);
    return { ...admission, message, index, row: newRow(message, index, admission) };
  });

  const inserted = await tx.insertMany<"hub_messages", { id: number }>(
    "hub_messages",
    drafts.map(({ row }) => row),
    "returning id",
  );
  // Ids are handed out in the order of the rows, in whatever order they come back.
  const ids = inserted.map(({ id }) => id).sort((a, b) => a - b);
  const stored = drafts.map((draft, position) => ({ ...draft, id: ids[position] ?? Number.NaN }));

  await tx.insertMany(
    "hub_payloads",
    stored.map(({ id, message }) => ({ message_id: id, payload: message.payload.text })),
  );
  await tx.insertMany(
    "hub_index",
    stored.flatMap(({ id, index }) => indexRows(id, index)),
  );
  await tx.insertMany(
    "hub_log",
    stored.flatMap(({ id, faults }) => faults.map((fault) => logRow(id, fault))),
  );
  await plan.save(stored);
  if (stored.some(({ row }) => row.due_at !== null)) tx.signal(WORK_SIGNAL);
  return stored.map(({ id, row, faults }) => ({ ...row, id, faults }));
}

export async function enqueueOne(tx: Transaction, message: NewMessage): Promise<StoredMessage> {
  const [row] = await enqueue(tx, [message]);
  if (!row) throw new Error("The message was not stored.");
  return row;
}

/** The columns that put a new message into the trace of the one that causes it. */
export function traceOf(cause: MessageRow): Pick<MessageRow, "trace_id" | "traceparent"> {
  return { trace_id: cause.trace_id ?? cause.id, traceparent: traceparentOf(cause) };
}

/** A copy's index in a sequenced queue is taken by its original, so it stays out of those. */
export function indexFor(definition: InterfaceDefinition, payload: Payload, isCopy: boolean): Indexed {
  const index = indexPayload(definition, payload);
  return isCopy ? { ...index, placements: index.placements.filter(({ sequence }) => sequence === undefined) } : index;
}

export interface Admission {
  seats: Seat[];
  /** Why it has no place, which puts it in ERROR at once. */
  faults: LogMessage[];
  blockers: number;
  /** It has faults but a place all the same, so that those behind it do not overtake it. */
  unfit?: true | undefined;
}

export function admit(plan: SeatPlan, { faults, placements }: Indexed): Admission {
  const seats = plan.take(placements);
  if (!Array.isArray(seats)) return { seats: [], faults: [...faults, seats], blockers: 0 };
  if (seats.length === 0) return { seats, faults, blockers: 0 };
  return {
    seats,
    faults: [],
    blockers: seats.filter(({ isHead }) => !isHead).length,
    unfit: faults.length > 0 || undefined,
  };
}

export function indexRows(id: number, { fields, lines }: Indexed): Insertable<Tables["hub_index"]>[] {
  return [fields, ...lines].flatMap((values, line) =>
    Object.entries(values).map(([field, value]) => ({ message_id: id, line, field, value: searchForm(value) })),
  );
}

function newRow(
  message: NewMessage,
  { fields }: Indexed,
  { faults, blockers, unfit }: Admission,
): Omit<MessageRow, "id"> {
  const { definition, user, columns } = message;
  const now = Date.now();
  const notBefore = Math.max(now + definition.delay, message.startAt ?? 0);
  const wanted: Status = columns?.status ?? (definition.processing === "manual" ? "READY" : "QUEUE");
  const status = faults.length > 0 && wanted !== "COPY" ? "ERROR" : wanted;
  return {
    interface: definition.name,
    key: randomUUID(),
    synchronous: 0,
    admitted: faults.length === 0 && status !== "COPY" ? 1 : 0,
    is_copy: 0,
    fields: JSON.stringify(fields),
    size: message.payload.text.length,
    due_at: status === "QUEUE" && blockers === 0 ? notBefore : null,
    not_before: notBefore,
    blockers,
    progress: unfit ? JSON.stringify({ trail: [], unfit } satisfies Progress) : null,
    runs: 0,
    worker: null,
    started_at: null,
    started_by: user,
    ...causeColumns(status === "ERROR" ? faults[0] : undefined),
    reference: null,
    original_id: null,
    replaced_by: null,
    trace_id: null,
    traceparent: message.traceparent ?? null,
    subject: null,
    subject_change: null,
    delivery: null,
    created_at: now,
    created_by: user,
    changed_at: now,
    changed_by: user,
    ...columns,
    status,
  };
}
