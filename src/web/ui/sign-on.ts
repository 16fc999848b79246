import { useEffect } from "react";
import {
  OUTCOME_COOKIE,
  type SignInMethods,
  type SignOnFault,
  type SignOnOutcome,
  type SignOnPurpose,
} from "../../api/session.ts";
import { isRecord, own } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { api } from "./api.ts";
import { type Phrase, t } from "./language.ts";
import { Observable, useObservable } from "./observable.ts";

const METHODS_KEY = "walkdown.sign-in-methods";
const MUST_ASK_KEY = "walkdown.must-ask";
/** How long it counts that the provider has just asked for the user's credentials. */
const PROOF_MS = 2 * 60_000;

const FAULTS: Record<SignOnFault, Phrase> = {
  expired: "The sign-in took too long, or began somewhere else. Try again.",
  declined: "The sign-in was cancelled or turned down.",
  invalid: "The sign-in could not be verified. An administrator finds the cause in the audit log.",
  unreachable: "The sign-in service cannot be reached. Try again later.",
  refused: "You may not sign in here. {0}",
  name_taken: "The name {0} belongs to another account. Ask an administrator.",
  other_user: "That was another person's account. Use your own.",
};

function takeOutcome(): SignOnOutcome | undefined {
  const stored = new RegExp(`(?:^|; )${OUTCOME_COOKIE}=([^;]+)`).exec(document.cookie)?.[1];
  if (stored === undefined) return undefined;
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is asynchronous, and not in every browser
  document.cookie = `${OUTCOME_COOKIE}=; path=/; max-age=0`;
  try {
    const sent: unknown = JSON.parse(decodeURIComponent(stored));
    return isRecord(sent) && (sent.user || own(FAULTS, String(sent.fault))) ? (sent as SignOnOutcome) : undefined;
  } catch {
    // A neighbouring host can set a cookie that we cannot clear, and it must not keep the app from starting.
    return undefined;
  }
}

const outcome = takeOutcome();

/** Set when this page was opened by a return from a provider that went well. */
export const arrival = outcome && "user" in outcome ? outcome : undefined;

/** Why the last visit to a provider came to nothing, until the user has seen it. */
export const signOnFault = new Observable(explain(outcome));

function explain(ended: SignOnOutcome | undefined): string | undefined {
  if (ended && "fault" in ended) return t(FAULTS[ended.fault], ended.note ?? "").trim();
  if (ended?.purpose !== "confirm" || ended.isFresh) return undefined;
  return t("The sign-in service did not ask who you are, so this confirms nothing.");
}

if (arrival) localStorage.removeItem(MUST_ASK_KEY);
// Or each new try would bring the same account back.
else if (outcome && "fault" in outcome && ["refused", "name_taken"].includes(outcome.fault))
  localStorage.setItem(MUST_ASK_KEY, "true");

let provedUntil = arrival?.isFresh ? Date.now() + PROOF_MS : 0;

/** Whether the provider has just made sure of this user. */
export function hasProof(user: string): boolean {
  return arrival?.user === user && Date.now() < provedUntil;
}

/** A proof is good for one thing: a protected entry, or a new PIN. */
export function spendProof(): void {
  provedUntil = 0;
}

/** The provider's own session lasts, and on a shared phone it would sign the next person in as this one. */
export function noteSignOut(): void {
  localStorage.setItem(MUST_ASK_KEY, "true");
  spendProof();
}

export function signOnWith(provider: string, purpose: Exclude<SignOnPurpose, "connect">): Promise<void> {
  return leaveBy(`/api/sso/${provider}/start`, { purpose, mustAsk: MUST_ASK_KEY in localStorage });
}

export function connectTo(system: string): Promise<void> {
  return leaveBy(`/api/sso/connections/${system}`, {});
}

/** Asks first, so that with no network the app stays on screen instead of the browser's error page. */
async function leaveBy(path: string, body: object): Promise<void> {
  const returnTo = location.pathname + location.search;
  const { url } = await api<{ url: string }>("POST", path, { ...body, returnTo }).catch((cause: unknown) => {
    const isDown = cause instanceof Problem && cause.code === "unavailable";
    throw isDown ? new Problem("unavailable", t(FAULTS.unreachable), { cause }) : cause;
  });
  location.assign(url);
}

const methods = new Observable(
  (JSON.parse(localStorage.getItem(METHODS_KEY) ?? "null") ?? undefined) as SignInMethods | undefined,
);

/** The last known ones until the server has answered. Undefined only on a first visit. */
export function useSignInMethods(): SignInMethods | undefined {
  useEffect(() => {
    api<SignInMethods>("GET", "/api/sso").then(
      (current) => {
        localStorage.setItem(METHODS_KEY, JSON.stringify(current));
        methods.set(current);
      },
      () => methods.set(methods.get() ?? { passwords: true, providers: [] }),
    );
  }, []);
  return useObservable(methods);
}
