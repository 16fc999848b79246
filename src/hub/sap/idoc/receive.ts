import { createHash } from "node:crypto";
import type { LogMessage, Receipt } from "../../../api/hub.ts";
import type { Principal } from "../../../base/principal.ts";
import { Problem } from "../../../base/problem.ts";
import { type Idoc, type IdocSegment, idocLabel, idocTypeOf, significantNumber } from "../../../sap/idoc/idoc.ts";
import { idocToPayload } from "../../../sap/idoc/payload.ts";
import { readIdocs } from "../../../sap/idoc/read.ts";
import type { Transaction } from "../../../store/session.ts";
import { enqueueOne } from "../../enqueue.ts";
import { causeColumns, logRow } from "../../log.ts";
import { readProxies, requireSender } from "../../objects/proxies.ts";
import { toPayload } from "../../payload/parse.ts";
import { onlyOnce } from "../../receipts.ts";
import { may, requireRight } from "../../rights.ts";
import { type Hub, interfaceNamed } from "../../setup.ts";
import { submitOne } from "../../submit.ts";
import { type Assignment, assign } from "./assign.ts";
import { idocMessage } from "./log.ts";
import { UNASSIGNED } from "./names.ts";

/** Shared by all routes and interfaces, so a repeat is known however it comes, and whatever claims it by then. */
const RECEIPT_SCOPE = "sap idocs";
const LONGEST_KEY = 500;

export interface Arrival {
  user: string;
  /** Names the request or file, for IDocs that have no number. */
  key?: string | undefined;
  traceparent?: string | undefined;
}

/** Stores a request's IDocs, all or none. They are on disk when this resolves. */
export async function acceptIdocs(
  hub: Hub,
  principal: Principal,
  idocs: readonly Idoc[],
  key: string | undefined,
  traceparent?: string,
): Promise<Receipt[]> {
  const assigned = idocs.map((idoc) => assign(hub, idoc));
  for (const { claim } of assigned) {
    if (claim) requireRight(hub, principal, "send", claim.interface);
    else requireIdocSender(hub, principal);
  }
  const partners = new Set(assigned.filter(({ claim }) => claim?.object).map(({ idoc }) => idoc.control.SNDPRN ?? ""));
  for (const id of partners) {
    if ((await readProxies(hub, hub.database)).has(id)) await requireSender(hub, principal, id);
  }
  return hub.database.write((tx) => storeAssigned(hub, tx, assigned, { user: principal.name, key, traceparent }));
}

/** Whoever may send some kind of IDoc may also leave one that nothing claims. */
export function requireIdocSender(hub: Hub, principal: Principal): void {
  if (hub.definition.idocs.claims.some((claim) => may(hub, principal, "send", claim.interface))) return;
  requireRight(hub, principal, "send", UNASSIGNED);
}

/** One message for each IDoc, as part of the caller's transaction. A repeat gets the receipt of the first. */
export function storeIdocs(hub: Hub, tx: Transaction, idocs: readonly Idoc[], arrival: Arrival): Promise<Receipt[]> {
  const assigned = idocs.map((idoc) => assign(hub, idoc));
  return storeAssigned(hub, tx, assigned, arrival);
}

/** A file has no sender to refuse it to, so one that cannot be read becomes a failed message. Gives the first id. */
export async function storeIdocFile(hub: Hub, name: string, bytes: Uint8Array, arrival: Arrival): Promise<number> {
  let assigned: Assignment[];
  try {
    const { encoding } = hub.definition.idocs;
    assigned = readIdocs(bytes, { encoding }).map((idoc) => assign(hub, idoc));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const payload = toPayload({ file: name, size: bytes.length, fault: error.message });
    const definition = interfaceNamed(hub, UNASSIGNED);
    const message = { definition, payload, user: arrival.user, columns: { status: "QUEUE" as const } };
    const result = await hub.database.write((tx) =>
      onlyOnce(tx, RECEIPT_SCOPE, arrival.key, () => submitOne(hub, tx, message)),
    );
    return ("stored" in result ? result.stored : result.repeated).id;
  }
  const [first] = await hub.database.write((tx) => storeAssigned(hub, tx, assigned, arrival));
  return first?.id ?? 0;
}

async function storeAssigned(
  hub: Hub,
  tx: Transaction,
  assigned: readonly Assignment[],
  arrival: Arrival,
): Promise<Receipt[]> {
  const receipts: Receipt[] = [];
  for (const [position, assignment] of assigned.entries()) {
    const identity = identityOf(assignment.idoc, position, arrival);
    const result = await onlyOnce(tx, RECEIPT_SCOPE, identity && `${identity} ${fingerprintOf(assignment.idoc)}`, () =>
      storeNew(hub, tx, assignment, identity, arrival),
    );
    const { id, status } = "stored" in result ? result.stored : result.repeated;
    if ("repeated" in result)
      await note(tx, id, idocMessage("I", "repeated", "The IDoc arrived again, and was not stored twice."));
    receipts.push({ id, status });
  }
  return receipts;
}

/** For content that has not arrived under this identity before. */
async function storeNew(
  hub: Hub,
  tx: Transaction,
  { idoc, definition, payload, claim, obstacle }: Assignment,
  identity: string | undefined,
  { user, traceparent }: Arrival,
): Promise<Receipt> {
  // One that is claimed but cannot be read runs at once, so that it fails where an operator sees it.
  const columns = claim && obstacle ? { status: "QUEUE" as const } : {};
  const result = await onlyOnce(tx, RECEIPT_SCOPE, identity, () =>
    submitOne(hub, tx, { definition, payload, user, traceparent, columns }),
  );
  if ("repeated" in result) return holdBack(hub, tx, idoc, result.repeated.id, user);
  if (obstacle && !claim) await note(tx, result.stored.id, { ...obstacle, type: "W" });
  return result.stored;
}

/** A copied SAP system uses its numbers again. Only a person can tell that from an altered repeat. */
async function holdBack(hub: Hub, tx: Transaction, idoc: Idoc, firstId: number, user: string): Promise<Receipt> {
  const text = `${idocLabel(idoc)} arrived before as message ${firstId}, with other content. Restart this message to process it too, or acknowledge it if it is a repeat.`;
  const reason = idocMessage("E", "numberReused", text);
  const held = await enqueueOne(tx, {
    definition: interfaceNamed(hub, UNASSIGNED),
    payload: toPayload(idocToPayload(idoc)),
    user,
    columns: { status: "ERROR", ...causeColumns(reason) },
  });
  await note(tx, held.id, reason);
  const warning = `An IDoc with this number but other content arrived. It waits as message ${held.id}.`;
  await note(tx, firstId, idocMessage("W", "repeated", warning));
  return held;
}

/** Most of the control record tells of the journey, and differs when SAP sends an IDoc again. */
function fingerprintOf({ control, segments }: Idoc): string {
  const contentOf = ({ type, fields, segments: children }: IdocSegment): unknown[] => [
    type,
    Object.keys(fields)
      .sort()
      .map((name) => [name, fields[name]]),
    children.map(contentOf),
  ];
  const content = JSON.stringify([control.MESTYP, idocTypeOf({ control }), segments.map(contentOf)]);
  return createHash("sha256").update(content).digest("base64url").slice(0, 22);
}

function identityOf({ control }: Idoc, position: number, { user, key }: Arrival): string | undefined {
  const { SNDPOR = "", SNDPRN = "", MANDT = "", DOCNUM, ARCKEY = "" } = control;
  const number = significantNumber(DOCNUM);
  const request = ARCKEY.includes("msgid=") ? ARCKEY : key && `${user} ${key}`;
  if (!number && !request) return undefined;
  const identity = JSON.stringify([SNDPOR, SNDPRN, MANDT, ...(number ? [number] : [request, position])]);
  if (identity.length <= LONGEST_KEY) return identity;
  throw new Problem("invalid_payload", "The sender, client and number of an IDoc are far longer than SAP allows.");
}

/** An archived message has no log to add to. */
async function note(tx: Transaction, id: number, message: LogMessage): Promise<void> {
  const isPresent = await tx.db.selectFrom("hub_messages").select("id").where("id", "=", id).executeTakeFirst();
  if (isPresent) await tx.insertMany("hub_log", [logRow(id, message)]);
}
