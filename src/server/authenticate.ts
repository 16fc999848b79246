import type { FastifyRequest } from "fastify";
import { findSessionUser } from "../auth/sessions.ts";
import { findToken } from "../auth/tokens.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Database } from "../store/database.ts";

export const SESSION_COOKIE = "walkdown_session";

/** The caller, by API token or else by session cookie. */
export async function authenticate(database: Database, request: FastifyRequest): Promise<Principal> {
  const { authorization } = request.headers;
  if (authorization !== undefined) {
    const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    const principal = token && (await findToken(database, token));
    if (principal) return principal;
    throw new Problem("unauthenticated", 'The token is not known. Send "Authorization: Bearer TOKEN".');
  }
  const secret = request.cookies[SESSION_COOKIE];
  const principal = secret && (await findSessionUser(database, secret));
  if (principal) return principal;
  throw new Problem("unauthenticated", say("Sign in, or send an API token."));
}

/** A browser adds the cookie to another site's requests too, so what changes anything must come from our own pages. */
export function refuseOtherSites({ method, headers, host }: FastifyRequest): void {
  if (method === "GET" || method === "HEAD" || headers.authorization !== undefined) return;
  const { origin, "sec-fetch-site": site } = headers;
  // Browsers send Sec-Fetch-Site only over HTTPS and to localhost.
  const isOwn = site ? site === "same-origin" : origin === undefined || origin.replace(/^https?:\/\//, "") === host;
  if (!isOwn) throw new Problem("forbidden", "This request came from another site.");
}
