import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { APP_PATHS } from "../../api/app-paths.ts";
import { generateSecret, hashSecret } from "../../auth/secrets.ts";
import { ATTEMPT_SECONDS, type Attempt, keepAttempt } from "../../auth/sso/attempts.ts";
import { SignOnFailure } from "../../auth/sso/provider.ts";
import { Problem } from "../../base/problem.ts";
import type { Project } from "../project.ts";
import { cookieOptions } from "../session-cookie.ts";

export const BROWSER_COOKIE = "walkdown_sign_on";

export interface Exchange extends Project {
  request: FastifyRequest;
  reply: FastifyReply;
}

export const returnTo = z
  .string()
  .max(2000)
  .refine(
    (path) => APP_PATHS.test(path) && !/[^!-~]|\\/.test(path),
    "This must be a path of the app, such as /cockpit.",
  )
  .default("/");

/** Begins an attempt, and gives the address at the provider that the browser must go to. */
export async function depart(
  exchange: Exchange,
  wish: Omit<Attempt, "startedAt" | "browser" | "checks">,
): Promise<{ url: string }> {
  const { signOn, database, request, reply } = exchange;
  const provider = await signOn.provider(wish.provider);
  // The provider answers at the configured address, where a cookie from any other would be missing.
  if ((request.headers.origin ?? signOn.origin) !== signOn.origin) {
    throw new Problem("invalid_request", `Single sign-on works only at ${signOn.origin}. Open Walkdown there.`);
  }
  const state = generateSecret();
  const { url, checks } = await provider.begin({ ...wish.visit, state }).catch((cause: unknown) => {
    throw cause instanceof SignOnFailure
      ? new Problem("unavailable", "The identity provider cannot be reached.", { cause })
      : cause;
  });
  // One value for all of a browser's tabs, so that a second attempt does not spoil the first.
  const secret = /^[\w-]{43}$/.exec(request.cookies[BROWSER_COOKIE] ?? "")?.[0] ?? generateSecret();
  await keepAttempt(database, state, { ...wish, checks, startedAt: Date.now(), browser: hashSecret(secret) });
  reply.setCookie(BROWSER_COOKIE, secret, { ...cookieOptions(exchange), path: "/api/sso", maxAge: ATTEMPT_SECONDS });
  return { url };
}
