import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import type { Database } from "../store/database.ts";
import type { Session } from "../store/session.ts";
import { type NewPrincipal, newPrincipalRow, toPrincipal } from "./principals.ts";
import { generateSecret, hashSecret } from "./secrets.ts";

/** Returns the token. Only its hash is stored. Names may repeat, so a new token can overlap with the one it replaces. */
export async function createToken(database: Database, token: NewPrincipal): Promise<string> {
  const secret = `wd_${generateSecret()}`;
  const row = { ...newPrincipalRow(token), secret_hash: hashSecret(secret) };
  await database.write((tx) => tx.insertMany("tokens", [row]));
  return secret;
}

export async function findToken(session: Session, secret: string): Promise<Principal | undefined> {
  const query = session.db.selectFrom("tokens").selectAll().where("secret_hash", "=", hashSecret(secret));
  const row = await query.executeTakeFirst();
  return row && toPrincipal(row);
}

export async function listTokens(session: Session): Promise<Principal[]> {
  return (await session.db.selectFrom("tokens").selectAll().orderBy("id").execute()).map(toPrincipal);
}

/** Revokes the token with this id, or all with this name, and returns how many that were. */
export async function revokeTokens(database: Database, nameOrId: string): Promise<number> {
  const { numDeletedRows } = await database.write(({ db }) =>
    db
      .deleteFrom("tokens")
      .where(({ or, eb }) => or([eb("id", "=", nameOrId), eb("name", "=", nameOrId)]))
      .executeTakeFirstOrThrow(),
  );
  if (numDeletedRows === 0n) throw new Problem("not_found", `There is no token "${nameOrId}".`);
  return Number(numDeletedRows);
}
