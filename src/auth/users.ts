import type { Selectable, Updateable } from "kysely";
import type { UserInfo } from "../api/administration.ts";
import { toIso } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import type { Database } from "../store/database.ts";
import { type Session, storableText, type Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { noteAccessChange } from "./access-mark.ts";
import { type Actor, audit, SYSTEM } from "./audit.ts";
import { describeRights, type NewPrincipal, newPrincipalRow, toPrincipal } from "./principals.ts";
import { generatePassword, hashPassword } from "./secrets.ts";
import { endSessions } from "./sessions.ts";
import { forgetFailures } from "./throttle.ts";

const SHORTEST_PASSWORD = 10;

export type UserRow = Selectable<Tables["users"]>;

export interface Credentials {
  name: string;
  password: string;
}

/** Phones capitalise the first letter and add a space after a suggested word. */
export function normalizeName(name: string): string {
  return storableText(name).trim().toLowerCase();
}

async function hashNewPassword(password: string): Promise<string> {
  if (password.length >= SHORTEST_PASSWORD) return hashPassword(password);
  throw new Problem("invalid_value", `A password needs at least ${SHORTEST_PASSWORD} characters.`);
}

export async function createUser(
  database: Database,
  user: NewPrincipal,
  password = generatePassword(),
  by = SYSTEM,
): Promise<Credentials> {
  const name = normalizeName(user.name);
  const row = { ...newPrincipalRow({ ...user, name }), password_hash: await hashNewPassword(password) };
  await database.write(async (tx) => {
    const created = await tx.insertMany("users", [row], "on conflict do nothing returning id");
    if (created.length === 0) throw new Problem("already_exists", `There already is a user "${name}".`);
    await audit(tx, by, "user.create", name, describeRights(toPrincipal(row)));
  });
  return { name, password };
}

/** Creates the given accounts if there are none at all, and returns their passwords, which are shown just this once. */
export async function createFirstUsers(database: Database, users: NewPrincipal[]): Promise<Credentials[]> {
  if (await database.db.selectFrom("users").select("id").limit(1).executeTakeFirst()) return [];
  const created: Credentials[] = [];
  for (const user of users) {
    try {
      created.push(await createUser(database, user));
    } catch (error) {
      // Another node, starting at the same moment, got there first and shows that password.
      if (!(error instanceof Problem && error.code === "already_exists")) throw error;
    }
  }
  return created;
}

/** Also ends the user's sessions, and lifts the throttle on their name. */
export async function setPassword(
  database: Database,
  user: string,
  password = generatePassword(),
  by = SYSTEM,
): Promise<Credentials> {
  const password_hash = await hashNewPassword(password);
  return database.write(async (tx) => {
    const { id, name } = await update(tx, user, { password_hash });
    await endSessions(tx, (eb) => eb("user_id", "=", id));
    await forgetFailures(tx, name);
    await audit(tx, by, "user.password", name);
    return { name, password };
  });
}

export function setRights(
  database: Database,
  user: string,
  { admin, groups }: Omit<NewPrincipal, "name">,
  by: Actor,
): Promise<UserInfo> {
  return database.write(async (tx) => {
    const changed = await update(tx, user, {
      ...(admin !== undefined && { admin: Number(admin) }),
      ...(groups && { groups: JSON.stringify(groups) }),
    });
    await noteAccessChange(tx);
    await audit(tx, by, "user.change", changed.name, describeRights(changed));
    return changed;
  });
}

export function setGroups(database: Database, user: string, groups: string[], by = SYSTEM): Promise<UserInfo> {
  return setRights(database, user, { groups }, by);
}

/** A user is never deleted: their devices may hold unsent work, which only the same user can send. */
export function revokeUser(database: Database, user: string, by: Actor): Promise<UserInfo> {
  return database.write(async (tx) => {
    const revoked = await update(tx, user, { revoked_at: Date.now() });
    await endSessions(tx, (eb) => eb("user_id", "=", revoked.id));
    await audit(tx, by, "user.revoke", revoked.name);
    return revoked;
  });
}

/** Undoes a revocation, and lifts the throttle on the name. */
export function allowUser(database: Database, user: string, by: Actor): Promise<UserInfo> {
  return database.write(async (tx) => {
    const allowed = await update(tx, user, { revoked_at: null });
    await forgetFailures(tx, allowed.name);
    await audit(tx, by, "user.allow", allowed.name);
    return allowed;
  });
}

export function findUser(session: Session, name: string): Promise<UserRow | undefined> {
  return session.db.selectFrom("users").selectAll().where("name", "=", normalizeName(name)).executeTakeFirst();
}

export async function showUser(session: Session, name: string): Promise<UserInfo> {
  return found(name, await findUser(session, name));
}

export async function listUsers(session: Session): Promise<UserInfo[]> {
  return (await session.db.selectFrom("users").selectAll().orderBy("name").execute()).map(toUserInfo);
}

async function update({ db }: Transaction, name: string, values: Updateable<Tables["users"]>): Promise<UserInfo> {
  const query = db.updateTable("users").set(values).where("name", "=", normalizeName(name));
  return found(name, await query.returningAll().executeTakeFirst());
}

function found(name: string, row: UserRow | undefined): UserInfo {
  if (!row) throw new Problem("not_found", `There is no user "${normalizeName(name)}".`);
  return toUserInfo(row);
}

function toUserInfo(row: UserRow): UserInfo {
  return {
    ...toPrincipal(row),
    createdAt: toIso(row.created_at),
    hasPassword: row.password_hash !== null,
    revokedAt: row.revoked_at === null ? null : toIso(row.revoked_at),
  };
}
