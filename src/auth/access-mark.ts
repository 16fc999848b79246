import { randomUUID } from "node:crypto";
import type { Session, Transaction } from "../store/session.ts";

/** Makes every node check its open streams and sockets again. Requests need no such notice: each is checked afresh. */
export async function noteAccessChange(tx: Transaction): Promise<void> {
  const renew = "on conflict (id) do update set mark = excluded.mark";
  await tx.insertMany("access_marks", [{ id: 1, mark: randomUUID() }], renew);
}

export async function readAccessMark(session: Session): Promise<string> {
  return (await session.db.selectFrom("access_marks").select("mark").executeTakeFirst())?.mark ?? "";
}
