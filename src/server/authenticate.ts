import { isUtf8 } from "node:buffer";
import { normalizeIP } from "@fastify/rate-limit";
import type { FastifyRequest } from "fastify";
import type { Scope } from "../api/administration.ts";
import type { Actor } from "../auth/audit.ts";
import type { Passwords } from "../auth/passwords.ts";
import { findSession, type OpenSession } from "../auth/sessions.ts";
import { findToken, looksLikeToken } from "../auth/tokens.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Database } from "../store/database.ts";
import type { Project } from "./project.ts";

export const SESSION_COOKIE = "walkdown_session";

type Accounts = Pick<Project, "database" | "config">;

export interface Caller {
  principal: Principal;
  /** Present for a caller with a cookie. */
  session?: OpenSession | undefined;
  /** Present for a token that is confined to them. */
  scopes?: Scope[] | undefined;
}

/** The caller, by API token or else by session cookie. */
export async function authenticate(project: Accounts, request: FastifyRequest): Promise<Caller> {
  const { authorization } = request.headers;
  if (authorization !== undefined) return byToken(project.database, /^Bearer +(\S+)$/i.exec(authorization)?.[1]);
  const caller = await sessionOf(project, request);
  if (caller) return caller;
  throw new Problem("unauthenticated", say("Sign in, or send an API token."));
}

/** The cookie's user, if its session is open. */
export async function sessionOf({ database, config }: Accounts, request: FastifyRequest): Promise<Caller | undefined> {
  const secret = request.cookies[SESSION_COOKIE];
  const caller = secret ? await findSession(database, secret) : undefined;
  return config.sso?.only && caller?.session.provider === null ? undefined : caller;
}

export function refusePasswordsIfOff({ config }: Accounts): void {
  if (config.sso?.only) throw new Problem("forbidden", "Passwords are off here. Use single sign-on, or an API token.");
}

/** Also takes basic authentication: a user with their password, or any name with a token as the password. */
export async function authenticateWithBasic(
  project: Accounts & { passwords: Passwords },
  request: FastifyRequest,
): Promise<Caller> {
  const encoded = /^Basic +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
  if (encoded === undefined) return authenticate(project, request);
  const bytes = Buffer.from(encoded, "base64");
  // Older senders write Latin-1, whatever the challenge asks for.
  const [, name, password] = /^([^:]*):(.*)$/s.exec(bytes.toString(isUtf8(bytes) ? "utf8" : "latin1")) ?? [];
  if (name === undefined || password === undefined)
    throw new Problem("unauthenticated", 'Basic authentication is "name:password" in Base64.');
  if (looksLikeToken(password)) return byToken(project.database, password);
  refusePasswordsIfOff(project);
  return {
    principal: await project.passwords.checkRepeated({
      name,
      password,
      address: request.ip,
      network: addressOf(request),
    }),
  };
}

async function byToken(database: Database, secret: string | undefined): Promise<Caller> {
  const token = secret && (await findToken(database, secret));
  if (!token) throw new Problem("unauthenticated", 'The token is not known. Send "Authorization: Bearer TOKEN".');
  const { id, name, admin, groups, scopes, expiresAt } = token;
  if (expiresAt !== null && Date.parse(expiresAt) <= Date.now())
    throw new Problem("unauthenticated", `The token "${name}" expired at ${expiresAt}. Create a new one.`);
  return { principal: { id, name, admin, groups }, scopes: scopes ?? undefined };
}

/** What limits count by. One IPv6 customer has a whole /64. */
export function addressOf({ ip }: FastifyRequest): string {
  return normalizeIP(ip ?? "");
}

export function actorOf({ principal, request }: { principal: Principal; request: FastifyRequest }): Actor {
  return { name: principal.name, address: request.ip };
}

/**
 * A browser adds the cookie, and a basic password that it has once been given, to another site's requests too. So what
 * changes anything or opens a socket must come from our own pages. A bearer token is never added by itself.
 */
export function refuseOtherSites({ method, headers, host }: FastifyRequest, ownUrl = ""): void {
  const onlyReads = (method === "GET" || method === "HEAD") && headers.upgrade === undefined;
  if (onlyReads || /^Bearer /i.test(headers.authorization ?? "")) return;
  const { origin, "sec-fetch-site": site } = headers;
  // Browsers send Sec-Fetch-Site only over HTTPS and to localhost.
  const isOwn = site
    ? site === "same-origin"
    : origin === undefined || origin.replace(/^https?:\/\//, "") === host || `${ownUrl}/`.startsWith(`${origin}/`);
  if (!isOwn) throw new Problem("forbidden", "This request came from another site.");
}
