import type { Selectable } from "kysely";
import type { CreatedToken, Scope, TokenInfo } from "../api/administration.ts";
import { fromStored, toIso } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import type { Database } from "../store/database.ts";
import type { Session } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { noteAccessChange } from "./access-mark.ts";
import { type Actor, audit, SYSTEM } from "./audit.ts";
import { describeRights, type NewPrincipal, newPrincipalRow, toPrincipal } from "./principals.ts";
import { generateSecret, hashSecret } from "./secrets.ts";

const PREFIX = "wd_";
const TOKEN = new RegExp(`^${PREFIX}[\\w-]{43}$`);
const LONGEST_LIFE_MS = 100 * 365 * 24 * 60 * 60_000;

export interface NewToken extends NewPrincipal {
  scopes?: Scope[] | undefined;
  /** In milliseconds. */
  expiresIn?: number | undefined;
}

export function looksLikeToken(text: string): boolean {
  return TOKEN.test(text);
}

/** Only the token's hash is stored. Names may repeat, so a new token can overlap with the one it replaces. */
export async function issueToken(database: Database, token: NewToken, by: Actor): Promise<CreatedToken> {
  const { scopes, expiresIn } = token;
  if (expiresIn !== undefined && !(expiresIn > 0 && expiresIn <= LONGEST_LIFE_MS))
    throw new Problem("invalid_value", "A token's life is more than nothing, and at most 100 years.");
  const secret = `${PREFIX}${generateSecret()}`;
  const row = {
    ...newPrincipalRow(token),
    secret_hash: hashSecret(secret),
    scopes: scopes ? JSON.stringify([...new Set(scopes)]) : null,
    expires_at: expiresIn === undefined ? null : Date.now() + expiresIn,
  };
  const info = toTokenInfo(row);
  const terms = [
    describeRights(info),
    `scopes: ${scopes?.join(", ") ?? "all"}`,
    `expires: ${info.expiresAt ?? "never"}`,
  ];
  await database.write(async (tx) => {
    await tx.insertMany("tokens", [row]);
    await audit(tx, by, "token.create", info.name, terms.join("; "));
  });
  return { ...info, token: secret };
}

export async function createToken(database: Database, token: NewToken): Promise<string> {
  return (await issueToken(database, token, SYSTEM)).token;
}

/** Also finds one that has expired. */
export async function findToken(session: Session, secret: string): Promise<TokenInfo | undefined> {
  const query = session.db.selectFrom("tokens").selectAll().where("secret_hash", "=", hashSecret(secret));
  const row = await query.executeTakeFirst();
  return row && toTokenInfo(row);
}

export async function listTokens(session: Session): Promise<TokenInfo[]> {
  return (await session.db.selectFrom("tokens").selectAll().orderBy("id").execute()).map(toTokenInfo);
}

/** Revokes the token with this id, or all with this name, and returns how many that were. */
export function revokeTokens(database: Database, nameOrId: string, by = SYSTEM): Promise<number> {
  return database.write(async (tx) => {
    const revoked = await tx.db
      .deleteFrom("tokens")
      .where(({ or, eb }) => or([eb("id", "=", nameOrId), eb("name", "=", nameOrId)]))
      .returning(["id", "name"])
      .execute();
    if (revoked.length === 0) throw new Problem("not_found", `There is no token "${nameOrId}".`);
    for (const { id, name } of revoked) await audit(tx, by, "token.revoke", name, id);
    await noteAccessChange(tx);
    return revoked.length;
  });
}

function toTokenInfo(row: Selectable<Tables["tokens"]>): TokenInfo {
  return {
    ...toPrincipal(row),
    createdAt: toIso(row.created_at),
    expiresAt: row.expires_at === null ? null : toIso(row.expires_at),
    scopes: row.scopes === null ? null : fromStored(row.scopes),
  };
}
