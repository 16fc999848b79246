import { useCallback, useEffect, useState } from "react";
import { messageOf } from "../../base/problem.ts";
import { api } from "./api.ts";
import { noteFailure, useSession } from "./session.ts";

export interface Resource<T> {
  /** Stays while a later load fails. */
  data: T | undefined;
  error: string | undefined;
  reload(): void;
}

/** Loads a path of the API, and again every `refreshMs` while the page is visible. */
export function useResource<T>(path: string, refreshMs?: number): Resource<T> {
  const [state, setState] = useState<{ path: string; data?: T | undefined; error?: string }>({ path });
  const [round, setRound] = useState(0);
  const { hasEnded } = useSession();

  // biome-ignore lint/correctness/useExhaustiveDependencies: a new round, or a new sign-in, is what asks for a reload
  useEffect(() => {
    let isCurrent = true;
    let timer: number | undefined;
    async function load(isFirst: boolean): Promise<void> {
      try {
        const data = isFirst || !document.hidden ? await api<T>("GET", path) : undefined;
        if (isCurrent && data !== undefined) setState({ path, data });
      } catch (error) {
        noteFailure(error);
        if (isCurrent)
          setState((last) => ({ path, data: last.path === path ? last.data : undefined, error: messageOf(error) }));
      }
      if (isCurrent && refreshMs && !hasEnded) timer = window.setTimeout(() => load(false), refreshMs);
    }
    void load(true);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [path, refreshMs, round, hasEnded]);

  const reload = useCallback(() => setRound((last) => last + 1), []);
  return state.path === path
    ? { data: state.data, error: state.error, reload }
    : { data: undefined, error: undefined, reload };
}
