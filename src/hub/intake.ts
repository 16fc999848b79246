import type { LogEntry, Receipt } from "../api/hub.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import type { InterfaceDefinition } from "./definitions.ts";
import { beginRun } from "./engine/run.ts";
import type { Worker } from "./engine/worker.ts";
import { readLog } from "./monitor/detail.ts";
import type { Payload } from "./payload/parse.ts";
import { PayloadPath } from "./payload/path.ts";
import { onlyOnce } from "./receipts.ts";
import { requireRight } from "./rights.ts";
import { type Hub, interfaceFor } from "./setup.ts";
import { submitOne } from "./submit.ts";

const ORGANIZATION = new PayloadPath("organization_id");

export interface Submission {
  /** An interface or a router. */
  interface: string;
  payload: Payload;
  idempotencyKey?: string | undefined;
  startAt?: number | undefined;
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
  const { payload, idempotencyKey, startAt } = submission;
  const definition = interfaceFor(hub, submission.interface, payload);
  requireRight(hub, principal, "send", definition.name);
  requireSchema(definition, payload);
  await definition.authorize?.(hub, principal, payload.value);

  const isSynchronous = definition.processing === "synchronous";
  if (isSynchronous && startAt !== undefined) {
    throw new Problem("invalid_request", `${definition.name} is synchronous, so its messages cannot start later.`);
  }
  const columns = isSynchronous
    ? ({ status: "PEND", synchronous: 1, worker: worker.id, runs: 1, started_at: Date.now() } as const)
    : undefined;
  const message = { definition, payload, user: principal.name, startAt, columns };

  // Partners share the standard interfaces, and one's key must not shadow another's.
  const partner = definition.authorize && ORGANIZATION.readText(payload.value);
  const keyScope = partner ? `${submission.interface} ${partner}` : submission.interface;

  let receipt: Receipt | undefined;
  const store = async (): Promise<ReturnType<typeof beginRun> | undefined> => {
    const result = await hub.database.write((tx) =>
      onlyOnce(tx, keyScope, idempotencyKey, () => submitOne(hub, tx, message)),
    );
    const { id, status } = "stored" in result ? result.stored : result.repeated;
    receipt = { id, status };
    const isOurs = "stored" in result && status === "PEND";
    return isOurs ? beginRun(result.stored, definition, { original: payload, mapped: undefined }) : undefined;
  };
  await (isSynchronous ? worker.runNow(store) : store());
  if (!receipt) throw new Error("The message was not stored.");
  return isSynchronous ? withResult(hub, receipt) : receipt;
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
