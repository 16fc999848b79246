import type { CookieSerializeOptions } from "@fastify/cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import { SESSION_SECONDS, startSession } from "../auth/sessions.ts";
import type { Principal } from "../base/principal.ts";
import { SESSION_COOKIE } from "./authenticate.ts";
import type { Project } from "./project.ts";

interface Exchange extends Pick<Project, "database" | "variables"> {
  request: FastifyRequest;
  reply: FastifyReply;
}

export function cookieOptions({ request, variables }: Exchange): CookieSerializeOptions {
  // Behind a proxy that ends TLS, the page's own origin says what the browser speaks. Another site's origin does not.
  const page =
    (!request.routeOptions.config.route?.fromOtherSites && request.headers.origin) || variables.WALKDOWN_URL || "";
  return { path: "/", httpOnly: true, sameSite: "lax", secure: request.protocol === "https" || /^https:/.test(page) };
}

/** Signs the browser in as a user who has proved who they are, and gives the session's id. Refuses a revoked user. */
export async function openSession(
  exchange: Exchange,
  principal: Principal,
  { provider, seconds = SESSION_SECONDS }: { provider?: string; seconds?: number | undefined } = {},
): Promise<string> {
  const { database, request, reply } = exchange;
  const signIn = {
    provider: provider ?? null,
    replaces: request.cookies[SESSION_COOKIE],
    seconds,
    address: request.ip,
    agent: request.headers["user-agent"],
  };
  const { id, secret } = await startSession(database, principal, signIn);
  reply.setCookie(SESSION_COOKIE, secret, { ...cookieOptions(exchange), maxAge: seconds });
  return id;
}
