import type { MessageSummary } from "../../api/hub.ts";
import { fromStored, toIso } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { progressOf } from "../engine/progress.ts";
import type { MessageRow } from "../messages.ts";
import { may } from "../rights.ts";
import type { Hub } from "../setup.ts";
import { possibleActions } from "../status.ts";

export function toSummary(hub: Hub, principal: Principal, row: MessageRow): MessageSummary {
  const { inDoubt = false, unanswered = false } = row.status === "ERROR" ? progressOf(row) : {};
  return {
    id: row.id,
    status: row.status,
    interface: row.interface,
    fields: fromStored(row.fields),
    createdAt: toIso(row.created_at),
    createdBy: row.created_by,
    changedAt: toIso(row.changed_at),
    changedBy: row.changed_by,
    runs: row.runs,
    cause: row.cause,
    error: row.error,
    dueAt: row.due_at === null ? null : toIso(row.due_at),
    reference: row.reference,
    outcomeUnknown: inDoubt,
    mayHaveArrived: unanswered,
    actions: possibleActions(row).filter((action) => may(hub, principal, action, row.interface)),
  };
}
