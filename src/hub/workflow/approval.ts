import type { WorkItem } from "../../api/hub.ts";
import { type Page, type PageRequest, toPage } from "../../base/collections.ts";
import { fromStored, toIso } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { storableText, type Transaction } from "../../store/session.ts";
import type { ApprovalSource } from "../config/step-schema.ts";
import type { Assignees } from "../definitions.ts";
import { hubMessage, logRow } from "../log.ts";
import { lockMessage } from "../messages.ts";
import { may } from "../rights.ts";
import type { Hub } from "../setup.ts";
import { END, type LocalAction } from "../steps/step.ts";
import { Template, type Variables } from "../steps/template.ts";
import { wake } from "./wake.ts";

type Decision = { approved: boolean; by: string; comment: string };

export function isAssignee({ groups, users }: Assignees, { admin, name, groups: own }: Principal): boolean {
  return admin || users.includes(name) || groups.some((group) => own.includes(group));
}

/** Puts a work item into the assignees' inbox, and pauses the message until one of them decides. */
export function approvalStep(source: ApprovalSource, variables: Variables): LocalAction {
  const [title, text] = [new Template(source.title, variables), new Template(source.text, variables)];
  const assignees: Assignees = { groups: source.groups, users: source.users };
  const names = [...source.groups, ...source.users].join(" or ") || "an administrator";

  return {
    kind: "local",
    async run(scope) {
      const { tx, key } = scope;
      const item = await tx.db
        .selectFrom("hub_work_items")
        .select("decision")
        .where("step_key", "=", key)
        .executeTakeFirst();
      if (!item) {
        const texts = { title: storableText(title.fill(scope)), text: storableText(text.fill(scope)) };
        await tx.insertMany("hub_work_items", [
          {
            ...texts,
            message_id: scope.message.id,
            step_key: key,
            assignees: JSON.stringify(assignees),
            created_at: Date.now(),
          },
        ]);
      }
      if (!item?.decision) return { waitFor: `a decision by ${names}` };

      const decision = fromStored<Decision>(item.decision);
      scope.state.decision = decision;
      return decision.approved ? { refusal: null } : { refusal: describe(decision), goTo: source.rejected ?? END };
    },
  };
}

function describe({ approved, by, comment }: Decision): string {
  return `${approved ? "Approved" : "Rejected"} by ${by}${comment ? `: ${comment}` : "."}`;
}

/** The open work items that the principal may decide, oldest first. */
export async function listWorkItems(
  hub: Hub,
  principal: Principal,
  { limit, cursor }: PageRequest,
): Promise<Page<WorkItem>> {
  const rows = await hub.database.db
    .selectFrom("hub_work_items as item")
    .innerJoin("hub_messages as message", "message.id", "item.message_id")
    .selectAll("item")
    .select("message.interface")
    .where("decision", "is", null)
    .where("item.id", ">", Number(cursor ?? 0))
    .orderBy("item.id")
    .execute();
  const items = rows
    .filter(({ assignees }) => isAssignee(fromStored(assignees), principal))
    .map(
      (row): WorkItem => ({
        id: row.id,
        title: row.title,
        text: row.text,
        workflow: row.interface,
        createdAt: toIso(row.created_at),
        message: may(hub, principal, "display", row.interface) ? row.message_id : null,
      }),
    );
  return toPage(items, limit, ({ id }) => id);
}

/** Takes a cancelled message's question out of the inbox. */
export async function withdrawWorkItems(tx: Transaction, messageId: number, user: string): Promise<void> {
  const decision: Decision = { approved: false, by: user, comment: "The message was cancelled." };
  await tx.db
    .updateTable("hub_work_items")
    .set({ decision: JSON.stringify(decision) })
    .where("message_id", "=", messageId)
    .where("decision", "is", null)
    .execute();
}

/** The first decision stands. */
export function decide(hub: Hub, principal: Principal, id: number, approved: boolean, comment = ""): Promise<void> {
  return hub.database.write(async (tx) => {
    const read = tx.db.selectFrom("hub_work_items").selectAll().where("id", "=", id);
    const found = await read.executeTakeFirst();
    if (!found || !isAssignee(fromStored(found.assignees), principal))
      throw new Problem("not_found", `You have no work item ${id}.`);
    await lockMessage(tx, found.message_id);
    const { decision: earlier } = await read.executeTakeFirstOrThrow();
    if (earlier)
      throw new Problem("wrong_status", `Work item ${id} is already decided. ${describe(fromStored(earlier))}`);

    const decision: Decision = { approved, by: principal.name, comment };
    await tx.db
      .updateTable("hub_work_items")
      .set({ decision: JSON.stringify(decision) })
      .where("id", "=", id)
      .execute();
    const note = hubMessage(approved ? "S" : "W", "decision", describe(decision));
    await tx.insertMany("hub_log", [logRow(found.message_id, note, { user: principal.name })]);
    await wake(tx, found.message_id, principal.name);
  });
}
