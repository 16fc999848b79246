import { setImmediate as nextTurn } from "node:timers/promises";
import type { BulkAction, BulkPreview, BulkResult, MessageFilter, Receipt } from "../api/hub.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { acknowledge, cancel, copy, restart } from "./actions.ts";
import { progressOf } from "./engine/progress.ts";
import type { MessageRow } from "./messages.ts";
import { matching } from "./monitor/search.ts";
import { toSummary } from "./monitor/summary.ts";
import { may } from "./rights.ts";
import type { Hub } from "./setup.ts";
import { obstacleTo } from "./status.ts";

export const MAX_BULK = 10_000;
const SAMPLE_SIZE = 10;
const ROWS_PER_READ = 2000;

export interface BulkRequest {
  action: BulkAction;
  filter: MessageFilter;
  /** At most this many, the oldest first. */
  limit: number;
  /** For restarts: milliseconds from one message's start to the next one's, to spare the target. */
  pace?: number | undefined;
  comment?: string | undefined;
  /** For a person who has named one message, and so decides on its unknown outcome. */
  evenIfUnknown?: boolean;
}

/** What `applyBulk` would do now. It changes nothing. */
export async function previewBulk(hub: Hub, principal: Principal, request: BulkRequest): Promise<BulkPreview> {
  const { filter, limit } = request;
  const chosen: MessageRow[] = [];
  const skipped = new Map<string, number>();
  for (let after: number | undefined = 0; after !== undefined && chosen.length <= limit; await nextTurn()) {
    const query = matching(hub, hub.database, principal, filter).where("id", ">", after);
    const rows: MessageRow[] = await query.orderBy("id").limit(ROWS_PER_READ).execute();
    for (const row of rows) {
      const reason = reasonToSkip(hub, principal, request, row);
      if (reason) skipped.set(reason, (skipped.get(reason) ?? 0) + 1);
      else chosen.push(row);
    }
    after = rows.at(-1)?.id;
  }
  const taken = chosen.slice(0, limit);
  return {
    ids: taken.map(({ id }) => id),
    sample: taken.slice(0, SAMPLE_SIZE).map((row) => toSummary(hub, principal, row)),
    more: chosen.length > limit,
    skipped: [...skipped].map(([reason, count]) => ({ reason, count })),
  };
}

/** Acts on the messages that the preview names. */
export async function applyBulk(hub: Hub, principal: Principal, request: BulkRequest): Promise<BulkResult> {
  return applyEach(hub, principal, request, (await previewBulk(hub, principal, request)).ids);
}

/** One transaction for each message, so that one refusal stops no other. Queues keep their order. */
export async function applyEach(
  hub: Hub,
  principal: Principal,
  { action, pace = 0, comment, evenIfUnknown }: BulkRequest,
  ids: number[],
): Promise<BulkResult> {
  const result: BulkResult = { done: [], refused: [] };
  let startAt = 0;
  const actions: Record<BulkAction, (id: number) => Promise<Receipt>> = {
    restart(id) {
      startAt = Math.max(Date.now(), startAt + pace);
      return restart(hub, principal, id, { startAt, onlyIfKnown: !evenIfUnknown });
    },
    acknowledge: (id) => acknowledge(hub, principal, id, comment),
    cancel: (id) => cancel(hub, principal, id, comment),
    copy: (id) => copy(hub, principal, id),
  };
  for (const id of ids) {
    try {
      result.done.push(await actions[action](id));
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      result.refused.push({ id, reason: error.message });
    }
    await nextTurn();
  }
  return result;
}

function reasonToSkip(
  hub: Hub,
  principal: Principal,
  { action, evenIfUnknown }: BulkRequest,
  row: MessageRow,
): string | undefined {
  if (!may(hub, principal, action, row.interface)) return `no right to ${action} in ${row.interface}`;
  if (obstacleTo(action, row))
    return row.synchronous
      ? "synchronous"
      : `in ${row.status}${action === "cancel" && row.blockers > 0 ? " behind others" : ""}`;
  if (action === "restart" && !evenIfUnknown && progressOf(row).inDoubt)
    return "outcome unknown: decide these one by one";
  return undefined;
}
