import { Problem } from "../../../base/problem.ts";
import type { SapTables } from "../../../store/sap-tables.ts";
import { HUB_NUMBERS } from "../../log.ts";
import { lockMessage } from "../../messages.ts";
import type { RemoteScope } from "../../steps/step.ts";

/** One request as SAP knows it, however often it is sent. Its id never changes. */
export type Attempt = SapTables["sap_requests"];

export function latestAttempt({ hub, row, key }: RemoteScope): Promise<Attempt | undefined> {
  return hub.database.db
    .selectFrom("sap_requests")
    .selectAll()
    .where("message_id", "=", row.id)
    .where("step_key", "=", key)
    .orderBy("attempt", "desc")
    .limit(1)
    .executeTakeFirst();
}

/** A run that was taken for dead may still go on. It stores nothing, and so sends nothing more. */
export async function storeAttempt({ hub, row }: RemoteScope, attempt: Attempt): Promise<void> {
  const changed = ["first_sent", "last_run", "ending"].map((column) => `${column} = excluded.${column}`);
  const tail = `on conflict (message_id, step_key, attempt) do update set ${changed.join(", ")}`;
  await hub.database.write(async (tx) => {
    const { status, runs } = await lockMessage(tx, row.id);
    if (status !== "PEND" || runs !== row.runs) throw new Problem("wrong_status", "A later run has taken over.");
    await tx.insertMany("sap_requests", [attempt], tail);
  });
}

/**
 * Whether a person has looked into SAP since the attempt was last sent, and found nothing. The entry is stored together
 * with the stop, from which only a person's restart leads on, so no crash can pass for their decision.
 */
export async function wasRuledOut({ hub, row, stepName }: RemoteScope, attempt: Attempt): Promise<boolean> {
  const stops = await hub.database.db
    .selectFrom("hub_log")
    .select("step")
    .where("message_id", "=", row.id)
    .where("run", ">=", attempt.last_run)
    .where("class", "=", "HUB")
    .where("number", "=", HUB_NUMBERS.outcomeUnknown)
    .execute();
  return stops.some(({ step }) => step === null || step === stepName);
}
