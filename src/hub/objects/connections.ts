import { toIso } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { type Session, storableText, type Transaction } from "../../store/session.ts";
import { may } from "../rights.ts";
import type { Hub } from "../setup.ts";
import { INBOUND, OUTBOUND } from "./names.ts";

const MOST_LISTED = 1000;

/** Says that our object `id` and a partner's object `object_connection_id` are the same thing. */
export interface Connection {
  type: string;
  id: string;
  organization_id: string;
  object_connection_id: string;
}

export async function connect(tx: Transaction, connection: Connection, messageId: number): Promise<void> {
  const row = {
    type: connection.type,
    object_id: storableText(connection.id),
    organization_id: connection.organization_id,
    connection_id: storableText(connection.object_connection_id),
    message_id: messageId,
    connected_at: Date.now(),
  };
  await tx.insertMany(
    "hub_connections",
    [row],
    "on conflict (type, object_id, organization_id) do update set connection_id = excluded.connection_id, " +
      "message_id = excluded.message_id, connected_at = excluded.connected_at",
  );
}

export type ConnectionFilter = { [Field in keyof Connection]?: string | undefined };

const COLUMNS = {
  type: "type",
  id: "object_id",
  organization_id: "organization_id",
  object_connection_id: "connection_id",
} as const;

export async function findConnections(
  session: Session,
  filter: ConnectionFilter,
): Promise<(Connection & { message: number; at: string })[]> {
  let query = session.db.selectFrom("hub_connections").selectAll();
  for (const field of Object.keys(COLUMNS) as (keyof Connection)[]) {
    const value = filter[field];
    if (value !== undefined) query = query.where(COLUMNS[field], "=", storableText(value));
  }
  const rows = await query.orderBy("message_id", "desc").limit(MOST_LISTED).execute();
  return rows.map((row) => ({
    type: row.type,
    id: row.object_id,
    organization_id: row.organization_id,
    object_connection_id: row.connection_id,
    message: row.message_id,
    at: toIso(row.connected_at),
  }));
}

export function listConnections(
  hub: Hub,
  principal: Principal,
  filter: ConnectionFilter,
): ReturnType<typeof findConnections> {
  if (![INBOUND, OUTBOUND].some((name) => may(hub, principal, "display", name))) {
    throw new Problem("forbidden", `${principal.name} lacks the right "display" for ${INBOUND} and ${OUTBOUND}.`);
  }
  return findConnections(hub.database, filter);
}
