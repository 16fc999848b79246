import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Database } from "../store/database.ts";
import { type Session, storableText } from "../store/session.ts";
import { type NewPrincipal, newPrincipalRow, toPrincipal } from "./principals.ts";
import { generatePassword, hashPassword, verifyPassword } from "./secrets.ts";

const SHORTEST_PASSWORD = 10;

export interface Credentials {
  name: string;
  password: string;
}

/** Phones capitalise the first letter and add a space after a suggested word. */
function normalizeName(name: string): string {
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
): Promise<Credentials> {
  const name = normalizeName(user.name);
  const row = { ...newPrincipalRow({ ...user, name }), password_hash: await hashNewPassword(password) };
  const created = await database.write((tx) => tx.insertMany("users", [row], "on conflict do nothing returning id"));
  if (created.length === 0) throw new Problem("already_exists", `There already is a user "${name}".`);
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

/** Also ends the user's sessions. */
export async function setPassword(
  database: Database,
  user: string,
  password = generatePassword(),
): Promise<Credentials> {
  const name = normalizeName(user);
  const hash = await hashNewPassword(password);
  await database.write(async ({ db }) => {
    const row = await db
      .updateTable("users")
      .set({ password_hash: hash })
      .where("name", "=", name)
      .returning("id")
      .executeTakeFirst();
    if (!row) throw new Problem("not_found", `There is no user "${name}".`);
    await db.deleteFrom("sessions").where("user_id", "=", row.id).execute();
  });
  return { name, password };
}

export async function setGroups(database: Database, user: string, groups: string[]): Promise<void> {
  const name = normalizeName(user);
  await database.write(async ({ db }) => {
    const row = await db
      .updateTable("users")
      .set({ groups: JSON.stringify(groups) })
      .where("name", "=", name)
      .returning("id")
      .executeTakeFirst();
    if (!row) throw new Problem("not_found", `There is no user "${name}".`);
  });
}

export async function checkCredentials(session: Session, { name, password }: Credentials): Promise<Principal> {
  const row = await session.db
    .selectFrom("users")
    .selectAll()
    .where("name", "=", normalizeName(name))
    .executeTakeFirst();
  if ((await verifyPassword(password, row?.password_hash)) && row) return toPrincipal(row);
  throw new Problem("wrong_credentials", say("The name or the password is wrong."));
}

export async function listUsers(session: Session): Promise<Principal[]> {
  return (await session.db.selectFrom("users").selectAll().orderBy("name").execute()).map(toPrincipal);
}
