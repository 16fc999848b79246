import type { Selectable } from "kysely";
import type { Session, Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";

export type ServerState = Selectable<Tables["server_state"]>;

export function readState(session: Session): Promise<ServerState> {
  return session.db.selectFrom("server_state").selectAll().executeTakeFirstOrThrow();
}

/**
 * Makes this the only transaction that writes content until it ends. Numbers from a sequence would be handed out
 * before the commit, and a device could read past one that commits late.
 */
export function lockState(tx: Transaction): Promise<ServerState> {
  return tx.locking(tx.db.selectFrom("server_state").selectAll()).executeTakeFirstOrThrow();
}
