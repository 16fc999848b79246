import type { SignedInUser } from "../../api/session.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { api } from "./api.ts";
import { t } from "./language.ts";
import { Observable, useObservable } from "./observable.ts";
import { forgetPasswordCheck, hasPin, isPasswordOf, keepPasswordCheck } from "./password-check.ts";
import { arrival, noteSignOut, signOnFault } from "./sign-on.ts";

const STORAGE_KEY = "walkdown.user";

interface Session {
  /** Remembered on the device, so that the app opens with no network. The secret itself is in a cookie. */
  user: SignedInUser | undefined;
  /** The server no longer knows the session. Work on the device goes on. */
  hasEnded: boolean;
  /** A provider has just signed someone in, and the server is being asked about them. */
  isArriving?: boolean;
}

function remembered(): Session {
  const stored = localStorage.getItem(STORAGE_KEY);
  return { user: stored === null ? undefined : (JSON.parse(stored) as SignedInUser), hasEnded: false };
}

function atStart(): Session {
  if (arrival && !hasPin(arrival.user) && arrival.purpose !== "connect") forgetPasswordCheck();
  if (!arrival || arrival.user === remembered().user?.id) return remembered();
  // The cookie is someone else's now, so the last user's outbox must not open with it, in any tab.
  localStorage.removeItem(STORAGE_KEY);
  return { user: undefined, hasEnded: false, isArriving: true };
}

const session = new Observable(atStart());

// Tabs share the cookie, so they must agree on the user.
addEventListener("storage", ({ key }) => {
  if (key === STORAGE_KEY) session.set(remembered());
});

function remember(user: SignedInUser | undefined): void {
  if (user) localStorage.setItem(STORAGE_KEY, JSON.stringify(user));
  else localStorage.removeItem(STORAGE_KEY);
  session.set({ user, hasEnded: false });
}

export function useSession(): Session {
  return useObservable(session);
}

export async function signIn(name: string, password: string): Promise<void> {
  const user = await api<SignedInUser>("POST", "/api/session", { name, password });
  if (user.reauthenticates) await keepPasswordCheck(user.id, password);
  else forgetPasswordCheck();
  signOnFault.set(undefined);
  remember(user);
}

/** Throws unless this is the signed-in user's password. The server is asked only if the device cannot tell. */
export async function checkPassword(password: string): Promise<void> {
  const { id = "", name = "" } = session.get().user ?? {};
  const isRight = await isPasswordOf(id, password);
  if (isRight === undefined) await signIn(name, password);
  else if (!isRight) throw new Problem("wrong_credentials", t("The password is wrong."));
}

/** Leaves the user's data and outbox on the device, for their next sign-in. */
export async function signOut(): Promise<void> {
  await api("DELETE", "/api/session").catch((error: unknown) => {
    if (!isSessionProblem(error)) throw error;
  });
  forgetPasswordCheck();
  noteSignOut();
  remember(undefined);
}

function isSessionProblem(error: unknown): boolean {
  return error instanceof Problem && (error.code === "unauthenticated" || error.code === "device_of_another_user");
}

/** Asks for a new sign-in if this failure calls for one. */
export function noteFailure(error: unknown): void {
  if (isSessionProblem(error) && !session.get().hasEnded) session.set({ ...session.get(), hasEnded: true });
}

/** Picks up changed rights. With no network the remembered user stands. */
export function refreshSession(): void {
  const { user, isArriving } = session.get();
  if (user || isArriving) api<SignedInUser>("GET", "/api/session").then(remember, user ? noteFailure : giveUpArrival);
}

function giveUpArrival(error: unknown): void {
  signOnFault.set(messageOf(error));
  remember(undefined);
}

export async function disconnectFrom(system: string): Promise<void> {
  await api("DELETE", `/api/sso/connections/${system}`);
  refreshSession();
}
