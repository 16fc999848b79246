import type { FastifyReply } from "fastify";
import { OUTCOME_COOKIE, type SignOnOutcome } from "../../api/session.ts";
import { audit } from "../../auth/audit.ts";
import { generateSecret, hashSecret } from "../../auth/secrets.ts";
import { accountFor, requireOwnIdentity } from "../../auth/sso/accounts.ts";
import { type Attempt, keepAttempt, takeAttempt } from "../../auth/sso/attempts.ts";
import { CLOCK_SKEW_MS, type Identity, SignOnFailure, type TokenSet } from "../../auth/sso/provider.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { stoppedForToken } from "../../hub/acting.ts";
import { restart } from "../../hub/actions.ts";
import { sessionOf } from "../authenticate.ts";
import { cookieOptions, openSession } from "../session-cookie.ts";
import { BROWSER_COOKIE, type Exchange } from "./departure.ts";

const OUTCOME_SECONDS = 60;
const LONGEST_NOTE = 300;

interface Answer {
  identity: Identity;
  tokens?: TokenSet;
}

/**
 * A SAML response is posted from the provider's site, so no cookie of ours comes with it. It is verified here, and then
 * waits for the callback, which does get the cookie. It waits under a new state that only this browser learns: whoever
 * began the attempt knows the old one, and could have lured someone else into answering it.
 */
export async function consumeAssertion(exchange: Exchange, name: string, form: URLSearchParams): Promise<string> {
  const { signOn, database, reply } = exchange;
  const provider = await signOn.provider(name);
  if (provider.protocol !== "saml") throw new Problem("not_found", `"${name}" is no SAML provider.`);
  return answering(exchange, name, takeAttempt(database, name, form.get("RelayState") ?? ""), async (attempt) => {
    const identity = await provider.finish(form.get("SAMLResponse") ?? "", attempt.checks);
    const state = generateSecret();
    await keepAttempt(database, state, { ...attempt, identity });
    return seeOther(reply, `/api/sso/${name}/callback?state=${state}`);
  });
}

/** Ends an attempt in the browser that began it, and sends that back to the app. */
export async function arrive(exchange: Exchange, name: string): Promise<string> {
  const { signOn, database, request } = exchange;
  const provider = await signOn.provider(name);
  const query = new URL(request.url, signOn.origin).searchParams;
  const state = query.get("state") ?? "";
  const browser = hashSecret(request.cookies[BROWSER_COOKIE] ?? "");

  return answering(exchange, name, takeAttempt(database, name, state, browser), async (attempt) => {
    const { visit, checks, purpose, identity, connection } = attempt;
    const answer =
      provider.protocol === "oidc"
        ? await provider.finish(String(query), { ...visit, state }, checks)
        : identity && { identity };
    if (!answer) throw new SignOnFailure("invalid", "No SAML response has come for this state.");
    const user = await (connection ? connect(exchange, attempt, connection, answer) : signIn(exchange, name, answer));
    const isFresh = (answer.identity.authenticatedAt ?? 0) >= attempt.startedAt - CLOCK_SKEW_MS;
    return backToApp(exchange, attempt.returnTo, { purpose, user: user.id, isFresh });
  });
}

async function signIn(exchange: Exchange, provider: string, { identity, tokens }: Answer): Promise<Principal> {
  const { config, signOn, database, request } = exchange;
  const settings = config.sso ?? { providers: {} };
  const user = await accountFor(database, settings, provider, identity, { name: provider, address: request.ip });
  const seconds = settings.sessionHours && Math.ceil(settings.sessionHours * 3600);
  await openSession(exchange, user, { provider, seconds });
  for (const [name, wanted] of signOn.connections) {
    const comesWithSignIn = wanted.provider === provider && !wanted.scopes && !wanted.resource;
    if (tokens && comesWithSignIn) await keepTokens(exchange, user, name, tokens);
  }
  return user;
}

async function connect(exchange: Exchange, attempt: Attempt, name: string, answer: Answer): Promise<Principal> {
  const user = (await sessionOf(exchange, exchange.request))?.principal;
  if (!user || user.id !== attempt.userId) throw new SignOnFailure("expired", "The session that began it has ended.");
  await requireOwnIdentity(exchange.database, user.id, attempt.provider, answer.identity);
  if (answer.tokens) await keepTokens(exchange, user, name, answer.tokens);
  return user;
}

/** Also sets going what has stopped for want of these tokens. */
async function keepTokens({ signOn, hub }: Exchange, user: Principal, name: string, tokens: TokenSet): Promise<void> {
  await signOn.tokens.keep(user.id, name, tokens);
  for (const id of await stoppedForToken(hub, user.id, name)) {
    // The user needs no right in the Cockpit for this. An operator may have seen to the message meanwhile.
    await restart(hub, { ...user, admin: true }, id, { onlyIfKnown: true }).catch((error: unknown) => {
      if (!(error instanceof Problem)) throw error;
    });
  }
}

/** A browser is waiting, so a failure too leads back to the app. Its cause is for administrators only. */
async function answering(
  exchange: Exchange,
  provider: string,
  taken: Promise<Attempt>,
  work: (attempt: Attempt) => Promise<string>,
): Promise<string> {
  const { database, request } = exchange;
  let attempt: Attempt | undefined;
  try {
    attempt = await taken;
    return await work(attempt);
  } catch (error) {
    if (!(error instanceof SignOnFailure)) throw error;
    const { fault, note, message } = error;
    request.log.warn({ provider, fault, reason: message.slice(0, 1000) }, "A single sign-on failed.");
    const by = { name: provider, address: request.ip };
    await database.write((tx) => audit(tx, by, "sign-in.failed", provider, message));
    return backToApp(exchange, attempt?.returnTo ?? "/", { fault, note: note?.slice(0, LONGEST_NOTE) });
  }
}

function backToApp(exchange: Exchange, path: string, outcome: SignOnOutcome): string {
  const cookie = { ...cookieOptions(exchange), httpOnly: false, maxAge: OUTCOME_SECONDS };
  return seeOther(exchange.reply.setCookie(OUTCOME_COOKIE, JSON.stringify(outcome), cookie), path);
}

/** Gives the body, since the route table does the sending. */
function seeOther(reply: FastifyReply, path: string): string {
  reply.status(303).header("location", path);
  return "";
}
