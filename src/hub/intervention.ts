import type { Updateable } from "kysely";
import type { Action, LogMessage, Receipt } from "../api/hub.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import type { Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { hubMessage, logRow } from "./log.ts";
import { lockMessage, type MessageRow, tellContent } from "./messages.ts";
import { WORK_SIGNAL } from "./queues.ts";
import { requireRightOn } from "./rights.ts";
import type { Hub } from "./setup.ts";
import { obstacleTo } from "./status.ts";

export type Columns = Updateable<Tables["hub_messages"]>;

/** A person's action on one locked message. */
export class Intervention {
  constructor(
    readonly hub: Hub,
    readonly tx: Transaction,
    readonly message: MessageRow,
    readonly user: string,
  ) {}

  async log(id: number, note: string, more: LogMessage[] = []): Promise<void> {
    const rows = [hubMessage("I", "action", note), ...more].map((each) => logRow(id, each, { user: this.user }));
    await this.tx.insertMany("hub_log", rows);
  }

  update(columns: Columns): Promise<MessageRow> {
    return this.tx.db
      .updateTable("hub_messages")
      .set({ ...columns, changed_at: Date.now(), changed_by: this.user })
      .where("id", "=", this.message.id)
      .returningAll()
      .executeTakeFirstOrThrow();
  }
}

/** Checks the right and the status, and runs `work`, which returns the message that now stands for the work. */
export function intervene(
  hub: Hub,
  principal: Principal,
  action: Action,
  id: number,
  work: (intervention: Intervention) => Promise<MessageRow>,
): Promise<Receipt> {
  return hub.database.write(async (tx) => {
    const message = await lockMessage(tx, id);
    requireRightOn(hub, principal, action, message);
    const obstacle = obstacleTo(action, message);
    if (obstacle) throw new Problem("wrong_status", obstacle);

    const result = await work(new Intervention(hub, tx, message, principal.name));
    await tellContent(hub, tx, [result]);
    const onClose = hub.definition.interfaces.get(message.interface)?.onClose;
    if (result.status === "ACK") await onClose?.(hub, tx, result);
    if (result.due_at !== null) tx.signal(WORK_SIGNAL);
    return { id: result.id, status: result.status };
  });
}
