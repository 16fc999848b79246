import { z } from "zod";
import type { Principal } from "../../base/principal.ts";
import { attempt, messageOf, Problem } from "../../base/problem.ts";
import type { Database } from "../../store/database.ts";
import { type Session, storableText, type Transaction } from "../../store/session.ts";
import { noteAccessChange } from "../access-mark.ts";
import { type Actor, audit } from "../audit.ts";
import { describeRights, newPrincipalRow, toPrincipal } from "../principals.ts";
import { findUser, normalizeName, type UserRow } from "../users.ts";
import { type Identity, SignOnFailure } from "./provider.ts";
import type { AccountChanges, Claims, SsoSettings } from "./settings.ts";

const NAME_CLAIMS = [
  "preferred_username",
  "email",
  "mail",
  "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/emailaddress",
];

const loginIdResult = z.string().min(1).max(500).optional();
const accountResult = z
  .strictObject({
    name: z.string().optional(),
    groups: z.array(z.string()).optional(),
    admin: z.boolean().optional(),
    linkExisting: z.boolean().optional(),
  })
  .default({});

interface Login extends Identity {
  provider: string;
  loginId: string;
}

/** The account of someone whom a provider has vouched for. Their first sign-in creates it. */
export async function accountFor(
  database: Database,
  settings: SsoSettings,
  provider: string,
  identity: Identity,
  by: Actor,
): Promise<Principal> {
  const context = { provider, claims: identity.claims, refuse };
  const loginId = (await ask("loginId", loginIdResult, () => settings.loginId?.(context))) ?? identity.subject;
  if (!loginId) {
    const advice = "Have it send a persistent NameID, or choose an attribute with the hook loginId.";
    throw new SignOnFailure("invalid", `The provider gave no lasting id for the user. ${advice}`);
  }
  const login = { ...identity, provider, loginId: storableText(loginId) };
  const known = await findLinked(database, login);
  const user = known && toPrincipal(known);
  const changes = await ask("account", accountResult, () => settings.account?.({ ...context, loginId, user }));

  return database.write(async (tx) => {
    const row = (await findLinked(tx, login)) ?? (await enrol(tx, login, changes, by));
    if (row.revoked_at !== null) throw new SignOnFailure("refused", `The user ${row.name} is revoked.`);
    await tx.db
      .updateTable("sso_identities")
      .set({ subject: storableText(login.subject ?? ""), provider })
      .where("user_id", "=", row.id)
      .where("authority", "=", login.authority)
      .execute();
    return applyRights(tx, toPrincipal(row), changes, by);
  });
}

/** On a shared phone the provider may still know the last user, whose token must not become this one's. */
export async function requireOwnIdentity(
  session: Session,
  userId: string,
  provider: string,
  { authority, subject = "" }: Identity,
): Promise<void> {
  const owner = await session.db
    .selectFrom("sso_identities")
    .select("user_id")
    .where("authority", "=", authority)
    .where("subject", "=", storableText(subject))
    .executeTakeFirst();
  const isOwn = owner ? owner.user_id === userId : !(await hasIdentity(session, userId, provider));
  if (!isOwn) throw new SignOnFailure("other_user", `The provider answered for another user: ${subject}.`);
}

/** By the provider's name, since one issuer may give each of its clients other subjects. */
export async function hasIdentity(session: Session, userId: string, provider: string): Promise<boolean> {
  const identities = session.db.selectFrom("sso_identities").select("login_id").where("user_id", "=", userId);
  return (await identities.where("provider", "=", provider).executeTakeFirst()) !== undefined;
}

function refuse(reason: string): never {
  throw new SignOnFailure("refused", `Refused by a hook: ${reason}`, reason);
}

/** A hook that fails lets nobody in. */
async function ask<T>(hook: string, result: z.ZodType<T>, call: () => unknown): Promise<T> {
  try {
    return result.parse(await call());
  } catch (error) {
    if (error instanceof SignOnFailure) throw error;
    const reason = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
    throw new SignOnFailure("invalid", `The hook ${hook} failed: ${reason}`);
  }
}

function findLinked({ db }: Session, { authority, loginId }: Login): Promise<UserRow | undefined> {
  return db
    .selectFrom("sso_identities")
    .innerJoin("users", "users.id", "user_id")
    .selectAll("users")
    .where("authority", "=", authority)
    .where("login_id", "=", loginId)
    .executeTakeFirst();
}

/** An equal name proves nothing, since users can often choose theirs. So only a hook can ask for an existing account. */
async function enrol(tx: Transaction, login: Login, changes: AccountChanges, by: Actor): Promise<UserRow> {
  const { authority, loginId, provider } = login;
  const name = normalizeName(changes.name ?? usualName(login.claims, loginId));
  const fresh = attempt(() => newPrincipalRow({ ...changes, name }));
  if (fresh instanceof Problem) throw new SignOnFailure("invalid", fresh.message);
  const created = await tx.insertMany("users", [fresh], "on conflict do nothing returning id");
  const user = await findUser(tx, name);
  if (user && (created.length > 0 || changes.linkExisting)) {
    const row = { authority, login_id: loginId, subject: "", user_id: user.id, provider, created_at: Date.now() };
    // Where the account has another login at this provider, that one keeps it.
    if ((await tx.insertMany("sso_identities", [row], "on conflict do nothing returning user_id")).length > 0) {
      const origin = `${loginId} at ${provider}`;
      if (created.length === 0) await audit(tx, by, "user.change", name, `linked to ${origin}`);
      else await audit(tx, by, "user.create", name, `${origin}; ${describeRights(toPrincipal(user))}`);
      return user;
    }
  }
  // The same person's other sign-in may have got there first.
  const meanwhile = created.length === 0 && (await findLinked(tx, login));
  if (meanwhile) return meanwhile;
  throw new SignOnFailure("name_taken", `The name "${name}" of ${loginId} belongs to another account.`, name);
}

function usualName(claims: Claims, loginId: string): string {
  const given = NAME_CLAIMS.map((claim) => claims[claim]).find((value) => typeof value === "string" && value !== "");
  return String(given ?? loginId)
    .normalize("NFC")
    .replace(/[^\p{L}\d @._-]/gu, "-")
    .replace(/^[ @._-]+/, "")
    .slice(0, 100);
}

async function applyRights(tx: Transaction, user: Principal, changes: AccountChanges, by: Actor): Promise<Principal> {
  const changed = { ...user, admin: changes.admin ?? user.admin, groups: changes.groups ?? user.groups };
  const rightsOf = ({ admin, groups }: Principal): string => JSON.stringify([admin, groups.toSorted()]);
  if (rightsOf(changed) === rightsOf(user)) return user;
  await tx.db
    .updateTable("users")
    .set({ admin: Number(changed.admin), groups: JSON.stringify(changed.groups) })
    .where("id", "=", user.id)
    .execute();
  await noteAccessChange(tx);
  await audit(tx, by, "user.change", user.name, describeRights(changed));
  return changed;
}
