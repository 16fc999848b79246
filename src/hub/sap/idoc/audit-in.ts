import type { LogMessage } from "../../../api/hub.ts";
import { fromStored } from "../../../base/json.ts";
import { type AuditEntry, readAudit } from "../../../sap/idoc/audit.ts";
import { significantNumber } from "../../../sap/idoc/idoc.ts";
import { idocFromPayload } from "../../../sap/idoc/payload.ts";
import { idocStatus } from "../../../sap/idoc/status.ts";
import type { Transaction } from "../../../store/session.ts";
import { progressOf } from "../../engine/progress.ts";
import { logMessage, logRow } from "../../log.ts";
import type { MessageRow } from "../../messages.ts";
import { WORK_SIGNAL } from "../../queues.ts";
import { FINAL_STATUSES } from "../../status.ts";
import { END, type LocalAction, type LocalScope } from "../../steps/step.ts";
import { storeStatus } from "../../workflow/wait.ts";
import { type AuditAnswer, auditKey, isAuditWait } from "./audit-wait.ts";
import { IDOC_CLASS, IDOC_NUMBERS, idocMessage } from "./log.ts";
import { readSentNumber } from "./numbers.ts";

/** Takes each status of an ALEAUD to the message that sent the IDoc. It fails for a refusal that none waits for. */
export const takeAudit: LocalAction = {
  kind: "local",
  async run(scope) {
    const entries = readAudit(idocFromPayload(scope.payload));
    const unheard: LogMessage[] = [];
    for (const entry of entries) unheard.push(...(await passOn(scope, entry)));
    if (entries.length === 0) scope.log.add("W", idocMessage("W", "reported", "The report names no IDoc."));
    return unheard.length > 0 ? { failures: unheard, goTo: END } : undefined;
  },
};

async function passOn({ hub, tx, log, user }: LocalScope, entry: AuditEntry): Promise<LogMessage[]> {
  const { outcome } = idocStatus(entry.status);
  const isRefusal = outcome === "failed" || outcome === "abandoned";
  const messages = messagesOf(entry, isRefusal);
  const said = messages.map(({ text }) => text).join(" ");
  const sent = readSentNumber(entry.number);
  const sender = sent && (await findSender(tx, sent.messageId, sent.number));
  if (!sent || !sender) {
    const text = `No message here sent IDoc ${significantNumber(entry.number)}, or it is archived. ${said}`;
    if (!isRefusal) log.add("W", idocMessage("W", "reported", text));
    return isRefusal ? [idocMessage("E", "reported", text)] : [];
  }

  const waits = (hub.definition.interfaces.get(sender.interface)?.stepsFor(fromStored(sender.fields)) ?? []).filter(
    isAuditWait,
  );
  const notes = messages.map((each) => logRow(sender.id, isRefusal ? { ...each, type: "W" } : each, { user }));
  const note = (): Promise<unknown> => tx.insertMany("hub_log", notes);
  const reference = outcome === "done" ? entry.objectKey : undefined;
  if (waits.length > 0 && !FINAL_STATUSES.includes(sender.status) && outcome !== "pending") {
    const answer: AuditAnswer = { ok: !isRefusal, messages, reference, isAbandoned: outcome === "abandoned" };
    await storeStatus(tx, sender.interface, auditKey(sent.number), answer, user);
    const { next, state } = progressOf(sender);
    if (state?.idoc === sent.number && waits.some(({ name }) => name === next)) await resume(tx, sender, user);
    else if (sender.status === "ERROR") await note();
  } else {
    await note();
    if (reference && sender.status === "SUCC")
      await tx.db.updateTable("hub_messages").set({ reference }).where("id", "=", sender.id).execute();
    if (isRefusal) return [idocMessage("E", "reported", `Message ${sender.id} of ${sender.interface}: ${said}`)];
  }
  log.add("S", idocMessage("S", "passedOn", `Passed status ${entry.status} on to message ${sender.id}.`));
  return [];
}

/** SAP's own message comes first, so that it is the cause that people and restart groups see. */
function messagesOf({ status, message, receiverNumber }: AuditEntry, isRefusal: boolean): LogMessage[] {
  const { code, text, outcome } = idocStatus(status);
  const type = isRefusal ? "E" : outcome === "done" ? "S" : "I";
  const subject = receiverNumber ? `SAP's IDoc ${significantNumber(receiverNumber)}` : "The IDoc";
  const summary = logMessage(type, {
    class: IDOC_CLASS,
    number: code,
    text: `${subject} has status ${code}: ${text}.`,
  });
  if (!message?.text) return [summary];
  const origin = message.class ? message : summary;
  return [logMessage(type, { ...message, class: origin.class, number: origin.number }), summary];
}

/** The message that now stands for the one that sent this IDoc. */
async function findSender(tx: Transaction, id: number, number: string): Promise<MessageRow | undefined> {
  const read = (each: number): Promise<MessageRow | undefined> =>
    tx.locking(tx.db.selectFrom("hub_messages").selectAll().where("id", "=", each)).executeTakeFirst();
  let row = await read(id);
  // A report can overtake the answer to the call, and it comes even if that answer was lost.
  const mayHaveSent = row && !FINAL_STATUSES.includes(row.status);
  if (!mayHaveSent && !(await hasSent(tx, id, number))) return undefined;
  while (row?.replaced_by) row = await read(row.replaced_by);
  return row;
}

async function hasSent(tx: Transaction, id: number, number: string): Promise<boolean> {
  const entries = await tx.db
    .selectFrom("hub_log")
    .select("variables")
    .where("message_id", "=", id)
    .where("class", "=", IDOC_CLASS)
    .where("number", "=", IDOC_NUMBERS.sent)
    .execute();
  return entries.some(({ variables }) => fromStored<string[]>(variables).includes(number));
}

/** A message that stopped at SAP's earlier word, or for want of one, goes on by itself when there is news. */
async function resume(tx: Transaction, row: MessageRow, user: string): Promise<void> {
  if (row.status !== "ERROR") return;
  await tx.db
    .updateTable("hub_messages")
    .set({ due_at: Date.now(), started_by: user })
    .where("id", "=", row.id)
    .execute();
  tx.signal(WORK_SIGNAL);
}
