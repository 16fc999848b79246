import type { LogMessage } from "../../../api/hub.ts";
import { isRecord } from "../../../base/collections.ts";
import { type AuditEntry, auditIdoc, isAudit } from "../../../sap/idoc/audit.ts";
import { type IdocFields, significantNumber } from "../../../sap/idoc/idoc.ts";
import { fieldsFrom, idocToPayload } from "../../../sap/idoc/payload.ts";
import type { Transaction } from "../../../store/session.ts";
import type { InterfaceDefinition } from "../../definitions.ts";
import { progressOf } from "../../engine/progress.ts";
import { enqueueOne, traceOf } from "../../enqueue.ts";
import { hubMessage } from "../../log.ts";
import { type MessageRow, readPayloads } from "../../messages.ts";
import { INBOUND } from "../../objects/names.ts";
import { toPayload } from "../../payload/parse.ts";
import { type Hub, interfaceNamed } from "../../setup.ts";
import { meets } from "./claims.ts";
import { receivedNumber } from "./numbers.ts";

const [NOT_POSTED, POSTED, ABANDONED] = ["51", "53", "68"];
const LONGEST_OBJECT_KEY = 70;

/** Makes an interface tell the sender of each IDoc how it ended, in the transaction that ends it. */
export function reportOutcomes(definition: InterfaceDefinition): void {
  const { onFailure } = definition;
  definition.onFailure = async (hub, tx, message, failures) => {
    await onFailure?.(hub, tx, message, failures);
    await report(hub, tx, message, NOT_POSTED, failures[0]);
  };
  definition.onClose = (hub, tx, message) => {
    if (message.status === "SUCC") return report(hub, tx, message, POSTED);
    const reason = progressOf(message).refusal ?? message.error ?? "Closed without being posted.";
    return report(hub, tx, message, ABANDONED, hubMessage("E", "decision", reason));
  };
}

async function report(hub: Hub, tx: Transaction, row: MessageRow, status: string, cause?: LogMessage): Promise<void> {
  // Closing a copy says nothing about the IDoc.
  if (row.is_copy && status !== POSTED) return;
  const control = await controlOf(tx, row);
  const claim = hub.definition.idocs.claims.find((each) => each.interface === row.interface && meets(control, each));
  if (claim?.audit === undefined || !significantNumber(control.DOCNUM) || isAudit({ control })) return;

  const entry: AuditEntry = {
    messageType: control.MESTYP ?? "",
    number: control.DOCNUM ?? "",
    status,
    message: cause,
    receiverNumber: receivedNumber(row.id),
    objectKey: row.reference && row.reference.length <= LONGEST_OBJECT_KEY ? row.reference : undefined,
  };
  const back = { SNDPOR: control.RCVPOR, SNDPRT: control.RCVPRT, SNDPRN: control.RCVPRN };
  const partners = fieldsFrom({ ...back, RCVPOR: control.SNDPOR, RCVPRT: control.SNDPRT, RCVPRN: control.SNDPRN }, "");
  await enqueueOne(tx, {
    definition: interfaceNamed(hub, claim.audit),
    payload: toPayload(idocToPayload(auditIdoc(partners, [entry]))),
    user: row.created_by,
    columns: traceOf(row),
  });
}

/** Empty for a message that came by another way and is no IDoc. */
async function controlOf(tx: Transaction, row: MessageRow): Promise<IdocFields> {
  const { value } = (await readPayloads(tx, row.id)).original;
  const content = row.interface === INBOUND && isRecord(value) ? value.payload : value;
  const entries = isRecord(content) && isRecord(content.EDI_DC40) ? Object.entries(content.EDI_DC40) : [];
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}
