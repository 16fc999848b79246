import type { Selectable } from "kysely";
import type { LogMessage } from "../../api/hub.ts";
import { fromStored } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { storableText, type Transaction } from "../../store/session.ts";
import type { Tables } from "../../store/tables.ts";
import { formatDuration } from "../config/duration.ts";
import type { WaitSource } from "../config/step-schema.ts";
import { hubMessage, isFailure } from "../log.ts";
import { isFirstUse } from "../receipts.ts";
import { requireDeclared, requireRight } from "../rights.ts";
import { type Hub, interfaceNamed } from "../setup.ts";
import type { LocalAction, LocalScope, StepResult } from "../steps/step.ts";
import { Template, type Variables } from "../steps/template.ts";
import { wake } from "./wake.ts";

const LONGEST_KEY = 500;

/** Another system's word on something that we wait for. */
export interface StatusAnswer {
  ok: boolean;
  messages: LogMessage[];
  reference?: string | undefined;
}

export interface Wait {
  key: string;
  description: string;
  within: number | undefined;
}

/** Both sides lock the same row, so a status and the step that waits for it cannot miss each other. */
async function lockWait(tx: Transaction, interfaceName: string, key: string): Promise<Selectable<Tables["hub_waits"]>> {
  if (key.length > LONGEST_KEY)
    throw new Problem("invalid_value", `The key of a status has up to ${LONGEST_KEY} characters.`);
  const [row] = await tx.insertMany<"hub_waits", Selectable<Tables["hub_waits"]>>(
    "hub_waits",
    [{ key: storableText(`${interfaceName} ${key}`) }],
    "on conflict (key) do update set key = excluded.key returning *",
  );
  if (!row) throw new Error(`The wait for ${key} was not stored.`);
  return row;
}

/** Stores a status, also one that overtakes the step that will wait for it, and wakes the message. */
export async function storeStatus(
  tx: Transaction,
  interfaceName: string,
  key: string,
  answer: StatusAnswer,
  user: string,
): Promise<number | null> {
  const { key: storedKey, message_id } = await lockWait(tx, interfaceName, key);
  await tx.db
    .updateTable("hub_waits")
    .set({ answer: JSON.stringify(answer), answered_at: Date.now() })
    .where("key", "=", storedKey)
    .execute();
  if (message_id !== null) await wake(tx, message_id, user);
  return message_id;
}

/** A status from outside, for a `wait` step of an interface. `message` is null if none waits for it yet. */
export async function reportStatus(
  hub: Hub,
  principal: Principal,
  interfaceName: string,
  key: string,
  answer: StatusAnswer,
  idempotencyKey: string | undefined,
): Promise<{ message: number | null }> {
  requireDeclared(hub, principal, interfaceName);
  requireRight(hub, principal, "send", interfaceNamed(hub, interfaceName).name);
  return hub.database.write(async (tx) => {
    const isNew = idempotencyKey === undefined || (await isFirstUse(tx, `${interfaceName} status`, idempotencyKey));
    return { message: isNew ? await storeStatus(tx, interfaceName, key, answer, principal.name) : null };
  });
}

/** The status if it has come, which uses it up. Otherwise what the step must return: a pause, or a time-out. */
export async function takeStatus(
  scope: LocalScope,
  { key, description, within }: Wait,
): Promise<StatusAnswer | { result: StepResult }> {
  const { tx, row: message } = scope;
  const wait = await lockWait(tx, message.interface, key);
  const rival = await tx.db
    .selectFrom("hub_messages")
    .select("id")
    .where("id", "=", wait.message_id === message.id ? null : wait.message_id)
    .where("status", "in", ["QUEUE", "PEND"])
    .executeTakeFirst();
  if (rival)
    throw new Problem(
      "already_exists",
      `Message ${rival.id} already waits for ${description}. Give the interface a queue.`,
    );

  // A status from before this message sent anything was meant for an earlier one with the same key.
  const isOurs = (wait.answered_at ?? 0) >= (scope.progress.sentAt ?? message.created_at);
  if (wait.answer !== null && isOurs) {
    await tx.db.deleteFrom("hub_waits").where("key", "=", wait.key).execute();
    return fromStored<StatusAnswer>(wait.answer);
  }
  await tx.db
    .updateTable("hub_waits")
    .set({ message_id: message.id, answer: null, answered_at: null })
    .where("key", "=", wait.key)
    .execute();

  const until = scope.progress.deadline ?? (within === undefined ? undefined : Date.now() + within);
  if (within === undefined || until === undefined || until > Date.now())
    return { result: { waitFor: description, until } };
  scope.log.add("E", hubMessage("E", "noStatus", `Waited ${formatDuration(within)} in vain for ${description}.`));
  return { result: undefined };
}

/** Logs what the other side said. Its errors are returned instead, since logging them would undo the step. */
export function noteStatus(scope: LocalScope, { ok, messages, reference }: StatusAnswer): LogMessage[] {
  if (ok && reference) scope.setReference(reference);
  const failures = ok ? [] : messages.filter(isFailure);
  for (const message of messages.filter((each) => !failures.includes(each)))
    scope.log.add(isFailure(message) ? "W" : message.type, message);
  if (ok) scope.log.add("S", hubMessage("S", "status", "The status says: success."));
  return ok || failures.length > 0 ? failures : [hubMessage("E", "status", "The status says: error.")];
}

export function waitStep(source: WaitSource, variables: Variables): LocalAction {
  const template = new Template(source.status, variables);
  return {
    kind: "local",
    async run(scope) {
      const key = template.fill(scope);
      const taken = await takeStatus(scope, { key, description: `the status "${key}"`, within: source.within });
      if ("result" in taken) return taken.result;
      const failures = noteStatus(scope, taken);
      if (failures.length === 0) return { refusal: null };
      if (source.rejected === undefined) return { failures, goTo: source.retry ?? scope.stepName };
      for (const failure of failures) scope.log.add("W", failure);
      return { refusal: failures.map(({ text }) => text).join(" "), goTo: source.rejected };
    },
  };
}
