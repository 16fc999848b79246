import type { Selectable } from "kysely";
import type { Session, Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";

export type ServerState = Selectable<Tables["server_state"]>;

/** A write's last change number, with its random mark. */
export type Write = Pick<ServerState, "change" | "stamp">;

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

/** Whether a snapshot holds that write. An older copy of the database that is put back repeats numbers, but no marks. */
export async function hasWrite(session: Session, state: ServerState, { change, stamp }: Write): Promise<boolean> {
  if (stamp === state.stamp || stamp === "") return true;
  const write = await session.db.selectFrom("stamps").select("stamp").where("change", "=", change).executeTakeFirst();
  return write?.stamp === stamp;
}
