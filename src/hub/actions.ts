import { v5 as deriveId } from "uuid";
import type { LogMessage, Receipt } from "../api/hub.ts";
import type { Principal } from "../base/principal.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { isTransactionClash } from "../store/postgres.ts";
import type { InterfaceDefinition } from "./definitions.ts";
import { runAside } from "./engine/execute.ts";
import { type Progress, progressOf } from "./engine/progress.ts";
import { beginRun } from "./engine/run.ts";
import { type Admission, admit, enqueueOne, indexFor, indexRows, traceOf } from "./enqueue.ts";
import { type Columns, type Intervention, intervene } from "./intervention.ts";
import { causeColumns } from "./log.ts";
import { readPayloads } from "./messages.ts";
import { leaveQueues, SeatPlan } from "./queues.ts";
import { type Hub, interfaceNamed } from "./setup.ts";
import { transition } from "./status.ts";
import { withdrawWorkItems } from "./workflow/approval.ts";

const ACKNOWLEDGE_TIMEOUT_MS = 10_000;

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
    const definition = interfaceNamed(hub, message.interface);
    const progress = progressOf(message);
    if (onlyIfKnown && progress.inDoubt) {
      throw new Problem("wrong_status", `The outcome of message ${id} is unknown. Decide on it by itself.`);
    }
    const isFit = message.admitted && !progress.unfit;
    const {
      faults = [],
      blockers = 0,
      unfit,
      columns,
    }: Partial<Readmission> = isFit ? {} : await readmit(intervention, definition);
    await intervention.log(id, message.status === "ERROR" ? `Restarted by ${user}.` : `Released by ${user}.`, faults);
    if (faults.length > 0) {
      return intervention.update({ ...columns, status: transition(message, "reject"), ...causeColumns(faults[0]) });
    }
    return intervention.update({
      ...columns,
      admitted: 1,
      blockers,
      status: transition(message, "restart"),
      due_at: blockers === 0 ? startAt : null,
      not_before: startAt,
      // By restarting, a person has decided what to do about a call with an unknown outcome.
      progress: JSON.stringify({ ...progress, inDoubt: undefined, unfit } satisfies Progress),
      started_by: user,
      ...causeColumns(undefined),
    });
  });
}

/** Closes a failed message without running it, and frees its queues. */
export function acknowledge(hub: Hub, principal: Principal, id: number, comment?: string): Promise<Receipt> {
  return intervene(hub, principal, "acknowledge", id, async (intervention) => {
    const logged = await runAcknowledgeHandler(intervention);
    await intervention.log(id, signed("Acknowledged", intervention, comment), logged);
    await leaveQueues(intervention.tx, [id]);
    return intervention.update({ status: transition(intervention.message, "acknowledge"), due_at: null });
  });
}

/** Closes a message that has not failed but should not go on: one that is held, delayed or waiting. */
export function cancel(hub: Hub, principal: Principal, id: number, comment?: string): Promise<Receipt> {
  return intervene(hub, principal, "cancel", id, async (intervention) => {
    const { tx, message, user } = intervention;
    await intervention.log(id, signed("Cancelled", intervention, comment));
    await withdrawWorkItems(tx, id, user);
    await leaveQueues(tx, [id]);
    return intervention.update({ status: transition(message, "cancel"), due_at: null });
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
      placements: [],
      columns: { status: "COPY", is_copy: 1, original_id: id, ...traceOf(message) },
    });
    await intervention.log(id, `Copied by ${user} to message ${made.id}.`);
    await intervention.log(made.id, `Copied by ${user} from message ${id}.`);
    return made;
  });
}

function signed(verb: string, { user }: Intervention, comment: string | undefined): string {
  return `${verb} by ${user}${comment ? `: ${comment}` : "."}`;
}

type Readmission = Admission & { columns: Columns };

/** Tries the index again, and the queues if it has no place yet. The configuration may have changed. */
async function readmit({ tx, message }: Intervention, definition: InterfaceDefinition): Promise<Readmission> {
  const { original } = await readPayloads(tx, message.id);
  const fresh = indexFor(definition, original, message.is_copy === 1);
  const index = message.admitted ? { ...fresh, placements: [] } : fresh;
  const plan = await SeatPlan.open(tx, index.placements);
  const admission = admit(plan, index);
  await plan.save([{ id: message.id, seats: admission.seats }]);
  await tx.db.deleteFrom("hub_index").where("message_id", "=", message.id).execute();
  await tx.insertMany("hub_index", indexRows(message.id, index));
  return { ...admission, columns: { fields: JSON.stringify(index.fields) } };
}

async function runAcknowledgeHandler({ hub, tx, message }: Intervention): Promise<LogMessage[]> {
  const definition = hub.definition.interfaces.get(message.interface);
  if (!definition?.acknowledge) return [];
  // Under a key of its own, or what it sends would share a key with what a step has sent.
  const run = beginRun(
    { ...message, key: deriveId("acknowledge", message.key) },
    definition,
    await readPayloads(tx, message.id),
  );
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
