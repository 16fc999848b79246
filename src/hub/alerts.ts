import type { LogMessage } from "../api/hub.ts";
import { fromStored, toIso } from "../base/json.ts";
import type { Transaction } from "../store/session.ts";
import { formatDuration } from "./config/duration.ts";
import type { Alert, InterfaceDefinition } from "./definitions.ts";
import { enqueueOne, traceOf } from "./enqueue.ts";
import { hubMessage, logRow } from "./log.ts";
import type { MessageRow } from "./messages.ts";
import { ALERT_MAIL } from "./objects/names.ts";
import { toPayload } from "./payload/parse.ts";
import { onlyOnce } from "./receipts.ts";
import { type Hub, interfaceNamed } from "./setup.ts";
import { messageLink } from "./steps/template.ts";

const ALERT_USER = "alert";

/** For a failure that no auto-restart will follow: starts each alert that matches it, once. */
export async function afterFinalFailure(
  hub: Hub,
  tx: Transaction,
  message: MessageRow,
  failures: LogMessage[],
): Promise<void> {
  const definition = hub.definition.interfaces.get(message.interface);
  for (const alert of alertsFor(definition, failures)) await startAlert(hub, tx, message, failures, alert);
  await definition?.onFailure?.(hub, tx, message, failures);
}

/** A poll that fails has no message that could stand in ERROR. */
export async function alertOfPoll(
  hub: Hub,
  tx: Transaction,
  polled: InterfaceDefinition,
  failures: LogMessage[],
): Promise<void> {
  for (const { workflow, to } of alertsFor(polled, failures)) {
    const payload = toPayload({
      kind: "poll",
      interface: polled.name,
      summary: `${polled.name} cannot poll its service`,
      text: failures.map(({ text }) => text).join("\n"),
      link: listLink(hub, polled.name),
      to,
      failures,
    });
    await enqueueOne(tx, { definition: interfaceNamed(hub, workflow), payload, user: ALERT_USER });
  }
}

function alertsFor(definition: InterfaceDefinition | undefined, failures: LogMessage[]): Iterable<Alert> {
  const matching = (definition?.alerts ?? []).filter((alert) => "matches" in alert && failures.some(alert.matches));
  return new Map(matching.map((alert) => [`${alert.workflow} ${alert.to}`, alert])).values();
}

function listLink({ variables }: Hub, name: string): string {
  return `${messageLink(variables)}?interface=${encodeURIComponent(name)}`;
}

export function alertByMail(
  hub: Hub,
  tx: Transaction,
  message: MessageRow,
  failures: LogMessage[],
  to: string,
): Promise<void> {
  return startAlert(hub, tx, message, failures, { workflow: ALERT_MAIL, to });
}

async function startAlert(
  hub: Hub,
  tx: Transaction,
  message: MessageRow,
  failures: LogMessage[],
  { workflow, to }: Pick<Alert, "workflow" | "to">,
): Promise<void> {
  const payload = toPayload({
    kind: "failure",
    interface: message.interface,
    summary: `Message ${message.id} of ${message.interface} has failed`,
    text: failures.map(({ text }) => text).join("\n"),
    link: messageLink(hub.variables, message.id),
    to,
    message: message.id,
    fields: fromStored(message.fields),
    failures,
  });
  const definition = interfaceNamed(hub, workflow);
  const { id } = await enqueueOne(tx, { definition, payload, user: ALERT_USER, columns: traceOf(message) });
  const note = hubMessage("I", "alert", `Started the alert ${workflow} as message ${id}.`);
  await tx.insertMany("hub_log", [logRow(message.id, note)]);
}

/** Starts a workflow for each interface that has had no message for too long: once per silence, on one server. */
export async function raiseSilenceAlerts(hub: Hub): Promise<void> {
  for (const { name, alerts } of hub.definition.interfaces.values()) {
    const watches = alerts.filter((alert) => "silence" in alert);
    const since = watches.length > 0 ? await lastHeardAt(hub, name) : 0;
    for (const { workflow, silence, to } of watches) {
      if (Date.now() - since < silence) continue;
      const key = `silence ${name} ${silence} ${to} ${since}`;
      const receipt = hub.database.db.selectFrom("hub_receipts").select("key").where("interface", "=", workflow);
      if (await receipt.where("key", "=", key).executeTakeFirst()) continue;

      const payload = toPayload({
        kind: "silence",
        to,
        interface: name,
        summary: `${name} has been silent for ${formatDuration(silence)}`,
        text: `No message has come into ${name} since ${toIso(since)}.`,
        link: listLink(hub, name),
      });
      const message = { definition: interfaceNamed(hub, workflow), payload, user: ALERT_USER };
      await hub.database.write((tx) => onlyOnce(tx, workflow, key, () => enqueueOne(tx, message)));
    }
  }
}

/** Kept in a row of its own, which covers an interface that never had a message, or whose messages are archived. */
async function lastHeardAt({ database }: Hub, name: string): Promise<number> {
  const noted = await database.db
    .selectFrom("hub_watches")
    .select("heard_at")
    .where("interface", "=", name)
    .executeTakeFirst();
  const latest = await database.db
    .selectFrom("hub_messages")
    .select("created_at")
    .where("interface", "=", name)
    .where("original_id", "is", null)
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  if (noted && noted.heard_at >= (latest?.created_at ?? 0)) return noted.heard_at;

  const row = { interface: name, heard_at: latest?.created_at ?? Date.now() };
  const tail = "on conflict (interface) do update set heard_at = excluded.heard_at";
  await database.write((tx) => tx.insertMany("hub_watches", [row], tail));
  return row.heard_at;
}
