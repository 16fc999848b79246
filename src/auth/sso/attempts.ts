import type { SignOnPurpose } from "../../api/session.ts";
import { fromStored } from "../../base/json.ts";
import type { Database } from "../../store/database.ts";
import { hashSecret } from "../secrets.ts";
import { type Checks, type Identity, SignOnFailure, type Visit } from "./provider.ts";

/** Time for a second factor, or a forgotten password. */
export const ATTEMPT_SECONDS = 15 * 60;

/** One visit to a provider. It is kept in the database, since the answer may reach another server. */
export interface Attempt {
  provider: string;
  purpose: SignOnPurpose;
  /** A path of the app. */
  returnTo: string;
  startedAt: number;
  /** The hash of a cookie, which ties the attempt to the browser that began it. */
  browser: string;
  visit: Omit<Visit, "state">;
  checks: Checks;
  /** Who connects, and to what. */
  userId?: string | undefined;
  connection?: string | undefined;
  /** From a SAML response that has been verified. */
  identity?: Identity | undefined;
}

export async function keepAttempt(database: Database, state: string, attempt: Attempt): Promise<void> {
  const { browser, ...details } = attempt;
  const row = {
    state_hash: hashSecret(state),
    browser_hash: browser,
    details: JSON.stringify(details),
    expires_at: attempt.startedAt + ATTEMPT_SECONDS * 1000,
  };
  await database.write(async (tx) => {
    await tx.db.deleteFrom("sso_attempts").where("expires_at", "<", Date.now()).execute();
    await tx.insertMany("sso_attempts", [row]);
  });
}

/** Gives an attempt once. With `browser`, only to the browser that began it. */
export async function takeAttempt(
  database: Database,
  provider: string,
  state: string,
  browser?: string,
): Promise<Attempt> {
  const row = await database.write(({ db }) =>
    db
      .deleteFrom("sso_attempts")
      .where("state_hash", "=", hashSecret(state))
      .where("expires_at", ">", Date.now())
      .$if(browser !== undefined, (query) => query.where("browser_hash", "=", browser ?? ""))
      .returningAll()
      .executeTakeFirst(),
  );
  const attempt = row && { ...fromStored<Omit<Attempt, "browser">>(row.details), browser: row.browser_hash };
  if (attempt?.provider === provider) return attempt;
  throw new SignOnFailure("expired", "The state is unknown, used, expired, or belongs to another browser or provider.");
}
