import { type ExpressionOrFactory, type SqlBool, sql } from "kysely";
import { v7 as newId } from "uuid";
import type { SessionInfo } from "../api/administration.ts";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { toIso } from "../base/json.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Database } from "../store/database.ts";
import { type Session, storableText, type Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { noteAccessChange } from "./access-mark.ts";
import { type Actor, audit } from "./audit.ts";
import { toPrincipal } from "./principals.ts";
import { generateSecret, hashSecret } from "./secrets.ts";

/** Long enough for a shutdown or a rotation offshore. */
export const SESSION_SECONDS = 30 * 24 * 60 * 60;

/** In place of a device's id, for a session that has synced as more than one. */
export const SEVERAL_DEVICES = "*";

export interface SignIn {
  /** Null for a sign-in by password. */
  provider: string | null;
  /** The secret of the session that the browser had until now. */
  replaces: string | undefined;
  seconds: number;
  address: string;
  agent: string | undefined;
}

export interface OpenSession {
  id: string;
  provider: string | null;
  device: string | null;
}

/** The secret is for the cookie. Only its hash is stored. */
export async function startSession(
  database: Database,
  user: Principal,
  { provider, replaces, seconds, address, agent }: SignIn,
): Promise<{ id: string; secret: string }> {
  const [id, secret, now] = [newId(), generateSecret(), Date.now()];
  const row = {
    id,
    secret_hash: hashSecret(secret),
    user_id: user.id,
    created_at: now,
    expires_at: now + seconds * 1000,
    provider,
    address,
    agent: agent?.slice(0, 300) ?? null,
  };
  await database.write(async (tx) => {
    const allowed = tx.db.selectFrom("users").select("id").where("id", "=", user.id).where("revoked_at", "is", null);
    if (!(await tx.locking(allowed).executeTakeFirst()))
      throw new Problem("forbidden", say("This account is revoked. Ask an administrator."));
    await tx.db.deleteFrom("sessions").where("expires_at", "<", now).execute();
    if (replaces) await endSessions(tx, (eb) => eb("secret_hash", "=", hashSecret(replaces)));
    await tx.insertMany("sessions", [row]);
    await audit(tx, { name: user.name, address }, "sign-in", user.name, provider ?? "password");
  });
  return { id, secret };
}

export async function findSession(
  session: Session,
  secret: string,
): Promise<{ principal: Principal; session: OpenSession } | undefined> {
  const row = await session.db
    .selectFrom("sessions")
    .innerJoin("users", "users.id", "sessions.user_id")
    .select(["users.id", "name", "admin", "groups", "sessions.id as session_id", "provider", "device_id"])
    .where("secret_hash", "=", hashSecret(secret))
    .where("expires_at", ">", Date.now())
    .executeTakeFirst();
  return (
    row && {
      principal: toPrincipal(row),
      session: { id: row.session_id, provider: row.provider, device: row.device_id },
    }
  );
}

/** So that revoking the device ends the session. Naming another device later must not free a session from that. */
export async function noteDevice(database: Database, session: OpenSession | undefined, device: string): Promise<void> {
  if (!session || session.device === device || session.device === SEVERAL_DEVICES) return;
  await database.write(({ db }) =>
    db
      .updateTable("sessions")
      .set({ device_id: sql`case when device_id <> ${device} then ${SEVERAL_DEVICES} else ${device} end` })
      .where("id", "=", session.id)
      .execute(),
  );
}

export async function endSessions(
  tx: Transaction,
  which: ExpressionOrFactory<Tables, "sessions", SqlBool>,
): Promise<void> {
  await tx.db.deleteFrom("sessions").where(which).execute();
  await noteAccessChange(tx);
}

export function endSession(
  database: Database,
  id: string,
  by: Actor,
  action: "sign-out" | "session.revoke",
): Promise<void> {
  return database.write(async (tx) => {
    const row = await tx.db
      .selectFrom("sessions")
      .innerJoin("users", "users.id", "sessions.user_id")
      .select("name")
      .where("sessions.id", "=", id)
      .executeTakeFirst();
    if (!row) throw new Problem("not_found", `There is no session ${id}.`);
    await endSessions(tx, (eb) => eb("id", "=", id));
    await audit(tx, by, action, row.name);
  });
}

export async function listSessions(
  session: Session,
  { user, limit, cursor = "" }: PageRequest & { user?: string | undefined },
): Promise<Page<SessionInfo>> {
  let query = session.db
    .selectFrom("sessions")
    .innerJoin("users", "users.id", "sessions.user_id")
    .selectAll("sessions")
    .select("name")
    .where("expires_at", ">", Date.now())
    .where("sessions.id", ">", cursor);
  if (user !== undefined) query = query.where("name", "=", storableText(user).toLowerCase());
  const rows = await query
    .orderBy("sessions.id")
    .limit(limit + 1)
    .execute();
  const items = rows.map(({ id, name, provider, created_at, expires_at, address, agent, device_id }) => ({
    id,
    user: name,
    provider,
    createdAt: toIso(created_at),
    expiresAt: toIso(expires_at),
    address,
    agent,
    device: device_id,
  }));
  return toPage(items, limit, ({ id }) => id);
}
