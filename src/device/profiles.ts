import { Problem } from "../base/problem.ts";
import { unknownName } from "../base/suggest.ts";
import type { Draft, LocalStore } from "./local-store.ts";

export function takeProfile({ state, replica }: LocalStore, name: string | null): Draft {
  if (name === null) return { state: { profile: "" } };
  const { profiles = [], contexts = [] } = replica?.release.definition ?? {};
  const profile = profiles.find((each) => each.name === name);
  if (!profile) {
    const known = profiles.map((each) => each.name);
    throw new Problem("not_found", unknownName("profile", name, known));
  }
  const { context, mode = state.mode } = profile;
  // A user who has chosen no context holds their first one already.
  const isHeld = context === (state.choice?.context ?? contexts[0]?.name);
  const choice = context === undefined ? state.choice : { context };
  return { state: { profile: name, mode, choice, cursor: context === undefined || isHeld ? state.cursor : undefined } };
}

/** A default never overrules what a user or a program has chosen. */
export function takeDefaultProfile(store: LocalStore): Draft | undefined {
  const { profile, choice, mode } = store.state;
  if (profile !== undefined || choice !== undefined || mode !== undefined) return undefined;
  const fallback = store.replica?.release.definition.profiles?.find((each) => each.default);
  return fallback && takeProfile(store, fallback.name);
}
