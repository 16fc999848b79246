import type { Principal } from "../base/principal.ts";
import type { Database } from "../store/database.ts";
import type { Session } from "../store/session.ts";
import { toPrincipal } from "./principals.ts";
import { generateSecret, hashSecret } from "./secrets.ts";

/** Long enough for a shutdown or a rotation offshore. */
export const SESSION_SECONDS = 30 * 24 * 60 * 60;

/** Returns the secret for the cookie. Only its hash is stored. */
export async function startSession(database: Database, user: Principal): Promise<string> {
  const secret = generateSecret();
  const now = Date.now();
  await database.write(async (tx) => {
    await tx.db.deleteFrom("sessions").where("expires_at", "<", now).execute();
    await tx.insertMany("sessions", [
      { secret_hash: hashSecret(secret), user_id: user.id, expires_at: now + SESSION_SECONDS * 1000 },
    ]);
  });
  return secret;
}

export async function findSessionUser(session: Session, secret: string): Promise<Principal | undefined> {
  const row = await session.db
    .selectFrom("sessions")
    .innerJoin("users", "users.id", "sessions.user_id")
    .selectAll("users")
    .where("secret_hash", "=", hashSecret(secret))
    .where("expires_at", ">", Date.now())
    .executeTakeFirst();
  return row && toPrincipal(row);
}

export async function endSession(database: Database, secret: string): Promise<void> {
  await database.write(({ db }) => db.deleteFrom("sessions").where("secret_hash", "=", hashSecret(secret)).execute());
}
