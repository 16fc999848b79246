import { setTimeout as sleep } from "node:timers/promises";
import type { LogEntry, Receipt } from "../api/hub.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import type { Transaction } from "../store/session.ts";
import type { InterfaceDefinition } from "./definitions.ts";
import { freeSlots } from "./engine/claim.ts";
import { beginRun } from "./engine/run.ts";
import type { Worker } from "./engine/worker.ts";
import type { NewMessage } from "./enqueue.ts";
import type { MessageRow } from "./messages.ts";
import { readLog } from "./monitor/detail.ts";
import type { Payload } from "./payload/parse.ts";
import { PayloadPath } from "./payload/path.ts";
import { onlyOnce } from "./receipts.ts";
import { requireDeclared, requireRight } from "./rights.ts";
import { type Hub, interfaceFor } from "./setup.ts";
import { submitOne } from "./submit.ts";

const ORGANIZATION = new PayloadPath("organization_id");

const MOST_WAIT_FOR_ROOM_MS = 30_000;
const ROOM_POLL_MS = 25;

export interface Submission {
  /** An interface or a router. */
  interface: string;
  payload: Payload;
  idempotencyKey?: string | undefined;
  startAt?: number | undefined;
  traceparent?: string | undefined;
}

/** A synchronous message's answer also has its log and the receiver's document number. */
export interface Acceptance extends Receipt {
  log?: LogEntry[];
  reference?: string | null;
}

/** Takes a message from outside. It is on disk when this resolves, and a synchronous one has also run. */
export async function accept(
  hub: Hub,
  worker: Worker,
  principal: Principal,
  submission: Submission,
): Promise<Acceptance> {
  const { payload, idempotencyKey, startAt, traceparent } = submission;
  requireDeclared(hub, principal, submission.interface);
  const definition = interfaceFor(hub, submission.interface, payload);
  requireRight(hub, principal, "send", definition.name);
  requireSchema(definition, payload);
  await definition.authorize?.(hub, principal, payload.value);

  // Partners share the standard interfaces, and one's key must not shadow another's.
  const partner = definition.authorize && ORGANIZATION.readText(payload.value);
  const keyScope = partner ? `${submission.interface} ${partner}` : submission.interface;
  const store: Store = (tx, columns) =>
    onlyOnce(tx, keyScope, idempotencyKey, () =>
      submitOne(hub, tx, { definition, payload, user: principal.name, startAt, traceparent, columns }),
    );

  if (definition.processing !== "synchronous") return receiptOf(await hub.database.write((tx) => store(tx)));
  if (startAt !== undefined) {
    throw new Problem("invalid_request", `${definition.name} is synchronous, so its messages cannot start later.`);
  }
  return withResult(hub, await runSynchronously(hub, worker, definition, payload, store));
}

type Stored = { stored: MessageRow } | { repeated: Receipt };
type Store = (tx: Transaction, columns?: NewMessage["columns"]) => Promise<Stored>;

function receiptOf(result: Stored): Receipt {
  const { id, status } = "stored" in result ? result.stored : result.repeated;
  return { id, status };
}

/** Stores the message in PEND for this worker, as soon as its destination has room, and waits for its run. */
async function runSynchronously(
  hub: Hub,
  worker: Worker,
  definition: InterfaceDefinition,
  payload: Payload,
  store: Store,
): Promise<Receipt> {
  const { destination } = definition;
  for (const deadline = Date.now() + MOST_WAIT_FOR_ROOM_MS; Date.now() < deadline; await sleep(ROOM_POLL_MS)) {
    let result: Stored | undefined;
    await worker.runNow(async () => {
      result = await hub.database.write(async (tx) => {
        if (destination && (await freeSlots(hub, tx, destination)) <= 0) return undefined;
        return store(tx, { status: "PEND", synchronous: 1, worker: worker.id, runs: 1, started_at: Date.now() });
      });
      const stored = result && "stored" in result ? result.stored : undefined;
      return stored?.status === "PEND"
        ? beginRun(stored, definition, { original: payload, mapped: undefined })
        : undefined;
    });
    if (result) return receiptOf(result);
  }
  throw new Problem(
    "unavailable",
    `${destination?.name} has had no free slot for 30 seconds. The message was not stored.`,
  );
}

function requireSchema({ name, checkSchema }: InterfaceDefinition, payload: Payload): void {
  const faults = checkSchema?.(payload.value) ?? [];
  if (faults.length > 0) throw new Problem("invalid_payload", `The payload does not fit ${name}: ${faults.join(" ")}`);
}

async function withResult({ database }: Hub, receipt: Receipt): Promise<Acceptance> {
  const log = await readLog(database, receipt.id);
  const row = await database.db.selectFrom("hub_messages").selectAll().where("id", "=", receipt.id).executeTakeFirst();
  return { id: receipt.id, status: row?.status ?? receipt.status, reference: row?.reference ?? null, log };
}
