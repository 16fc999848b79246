import type { Updateable } from "kysely";
import type { Action, LogMessage, Receipt } from "../api/hub.ts";
import type { Principal } from "../base/principal.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { isTransactionClash } from "../store/postgres.ts";
import type { Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import type { InterfaceDefinition } from "./definitions.ts";
import { runAside } from "./engine/execute.ts";
import { beginRun, progressOf } from "./engine/run.ts";
import { admit, enqueueOne, indexFor, indexRows, traceOf } from "./enqueue.ts";
import { causeColumns, hubMessage, logRow } from "./log.ts";
import { lockMessage, type MessageRow, newsOf, readMessage, readPayloads } from "./messages.ts";
import type { Placement } from "./payload/indexing.ts";
import type { Payload } from "./payload/parse.ts";
import { leaveQueues, SeatPlan, WORK_SIGNAL } from "./queues.ts";
import { requireRightOn } from "./rights.ts";
import { type Hub, interfaceNamed } from "./setup.ts";
import { obstacleTo, transition } from "./status.ts";

const ACKNOWLEDGE_TIMEOUT_MS = 10_000;

type Columns = Updateable<Tables["hub_messages"]>;

/** A person's action on one locked message. */
class Intervention {
  constructor(
    readonly hub: Hub,
    readonly tx: Transaction,
    readonly message: MessageRow,
    readonly user: string,
  ) {}

  async log(id: number, note: string, more: LogMessage[] = []): Promise<void> {
    const rows = [hubMessage("I", "action", note), ...more].map((each) => logRow(id, each, { user: this.user }));
    await this.tx.insertMany("hub_log", rows);
  }

  async update(columns: Columns): Promise<MessageRow> {
    return this.tx.db
      .updateTable("hub_messages")
      .set({ ...columns, changed_at: Date.now(), changed_by: this.user })
      .where("id", "=", this.message.id)
      .returningAll()
      .executeTakeFirstOrThrow();
  }
}

function intervene(
  hub: Hub,
  principal: Principal,
  action: Action,
  id: number,
  work: (intervention: Intervention) => Promise<MessageRow>,
): Promise<Receipt> {
  return hub.database.write(async (tx) => {
    const message = await lockMessage(tx, id);
    requireRightOn(hub, principal, action, message);
    const obstacle = obstacleTo(action, message);
    if (obstacle) throw new Problem("wrong_status", obstacle);

    const result = await work(new Intervention(hub, tx, message, principal.name));
    if (result.subject) await hub.content.onNews(tx, newsOf([result]));
    if (result.due_at !== null) tx.signal(WORK_SIGNAL);
    return { id: result.id, status: result.status };
  });
}

export interface RestartOptions {
  startAt?: number;
  /** Refuses a message whose outcome is unknown. */
  onlyIfKnown?: boolean;
}

/** Runs a message again from the step that failed, or releases one in READY or COPY. */
export function restart(hub: Hub, principal: Principal, id: number, options: RestartOptions = {}): Promise<Receipt> {
  const { startAt = Date.now(), onlyIfKnown = false } = options;
  return intervene(hub, principal, "restart", id, async (intervention) => {
    const { message, user } = intervention;
    if (onlyIfKnown && progressOf(message).inDoubt) {
      throw new Problem("wrong_status", `The outcome of message ${id} is unknown. Decide on it by itself.`);
    }
    const { faults, columns } = message.admitted
      ? { faults: [], columns: { blockers: 0 } }
      : await readmit(intervention);
    await intervention.log(id, message.status === "ERROR" ? `Restarted by ${user}.` : `Released by ${user}.`, faults);
    if (faults.length > 0) {
      return intervention.update({ ...columns, status: transition(message, "reject"), ...causeColumns(faults[0]) });
    }
    return intervention.update({
      ...columns,
      status: transition(message, "restart"),
      due_at: columns.blockers === 0 ? startAt : null,
      not_before: startAt,
      progress: settledProgress(message),
      started_by: user,
      ...causeColumns(undefined),
    });
  });
}

/** Closes a failed message without running it, and frees its queues. */
export function acknowledge(hub: Hub, principal: Principal, id: number, comment?: string): Promise<Receipt> {
  return intervene(hub, principal, "acknowledge", id, async (intervention) => {
    const { tx, message, user } = intervention;
    const logged = await runAcknowledgeHandler(intervention);
    await intervention.log(id, `Acknowledged by ${user}${comment ? `: ${comment}` : "."}`, logged);
    const result = await intervention.update({ status: transition(message, "acknowledge"), due_at: null });
    await leaveQueues(tx, [id]);
    return result;
  });
}

/** Makes a new message with the same payload, which waits in COPY and then runs every step under new keys. */
export function copy(hub: Hub, principal: Principal, id: number): Promise<Receipt> {
  return intervene(hub, principal, "copy", id, async (intervention) => {
    const { tx, message, user } = intervention;
    const made = await enqueueOne(tx, {
      definition: interfaceNamed(hub, message.interface),
      payload: (await readPayloads(tx, id)).original,
      user,
      unqueued: true,
      columns: { status: "COPY", is_copy: 1, original_id: id, ...traceOf(message) },
    });
    await intervention.log(id, `Copied by ${user} to message ${made.id}.`);
    await intervention.log(made.id, `Copied by ${user} from message ${id}.`);
    return made;
  });
}

/** Replaces a message by one with another payload, which goes on from the step where the original stopped. */
export function edit(hub: Hub, principal: Principal, id: number, payload: Payload): Promise<Receipt> {
  return intervene(hub, principal, "edit", id, async (intervention) => {
    const { tx, message, user } = intervention;
    const { definition, placements } = requireFit(hub, message, payload);
    const keepsPlace = await settlePlace(tx, id, placements);
    const { subject, subject_change, is_copy, reference } = message;
    const inherited = {
      subject,
      subject_change,
      is_copy,
      reference,
      original_id: id,
      progress: settledProgress(message),
    };
    const made = await enqueueOne(tx, {
      definition,
      payload,
      user,
      unqueued: keepsPlace,
      columns: { ...inherited, ...traceOf(message) },
    });
    if (made.error) throw new Problem("invalid_payload", made.error);
    await tx.db.updateTable("hub_queue_entries").set({ message_id: made.id }).where("message_id", "=", id).execute();

    await intervention.update({ status: transition(message, "edit"), due_at: null, replaced_by: made.id });
    await intervention.log(id, `Edited by ${user}. Message ${made.id} replaces it.`);
    await intervention.log(made.id, `Edited by ${user} from message ${id}.`);
    return made;
  });
}

/** Throws what `edit` would for this payload. */
export async function checkEdit(hub: Hub, principal: Principal, id: number, payload: Payload): Promise<void> {
  const message = await readMessage(hub.database, id);
  requireRightOn(hub, principal, "edit", message);
  requireFit(hub, message, payload);
}

function requireFit(
  hub: Hub,
  message: MessageRow,
  payload: Payload,
): { definition: InterfaceDefinition; placements: Placement[] } {
  const definition = interfaceNamed(hub, message.interface);
  const { faults, placements } = indexFor(definition, payload, message.is_copy === 1);
  if (faults.length > 0) throw new Problem("invalid_payload", faults.map(({ text }) => text).join(" "));
  return { definition, placements };
}

/** By acting, a person has decided what to do about a call with an unknown outcome. */
function settledProgress(message: MessageRow): string | null {
  return message.progress && JSON.stringify({ ...progressOf(message), inDoubt: undefined });
}

/** Tries index and queues again, for a message that did not fit them, or a copy. The configuration may have changed. */
async function readmit({ hub, tx, message }: Intervention): Promise<{ faults: LogMessage[]; columns: Columns }> {
  const { original } = await readPayloads(tx, message.id);
  const index = indexFor(interfaceNamed(hub, message.interface), original, message.is_copy === 1);
  const plan = await SeatPlan.open(tx, index.faults.length > 0 ? [] : index.placements);
  const { seats, faults, blockers } = admit(plan, index);
  await plan.save([{ id: message.id, seats }]);
  await tx.db.deleteFrom("hub_index").where("message_id", "=", message.id).execute();
  await tx.insertMany("hub_index", indexRows(message.id, index));
  return { faults, columns: { admitted: faults.length > 0 ? 0 : 1, blockers, fields: JSON.stringify(index.fields) } };
}

/**
 * Whether an edit keeps its original's places, which are all at the head. It does unless it now belongs to other queues
 * altogether, or has another index; then the places are given up. An index that was wrong is still to come.
 */
async function settlePlace(tx: Transaction, id: number, wanted: Placement[]): Promise<boolean> {
  const held = await tx.db.selectFrom("hub_queue_entries").selectAll().where("message_id", "=", id).execute();
  const shared = wanted.find(({ key }) => held.some(({ queue_key }) => queue_key === key));
  if (!shared) await leaveQueues(tx, [id]);
  else if (shared.sequence === undefined || shared.sequence === held[0]?.position) return true;
  else await tx.db.deleteFrom("hub_queue_entries").where("message_id", "=", id).execute();
  return false;
}

async function runAcknowledgeHandler({ hub, tx, message }: Intervention): Promise<LogMessage[]> {
  const definition = hub.definition.interfaces.get(message.interface);
  if (!definition?.acknowledge) return [];
  const run = beginRun(message, definition, await readPayloads(tx, message.id));
  try {
    return await runAside(hub, tx, run, definition.acknowledge, ACKNOWLEDGE_TIMEOUT_MS);
  } catch (error) {
    if (isTransactionClash(error)) throw error;
    throw new Problem(
      "wrong_status",
      `Message ${message.id} stays in ERROR: its acknowledge handler failed. ${messageOf(error)}`,
    );
  }
}
