import { useRef, useState } from "react";
import { messageOf } from "../../base/problem.ts";
import { noteFailure } from "./session.ts";

export interface Action {
  /** Ignored while an earlier one is under way, so a double tap acts once. */
  run(work: () => Promise<unknown>): void;
  busy: boolean;
  error: string | undefined;
}

/** The state of something that a user sets off and that can fail. */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; error?: string }>({ busy: false });
  const isRunning = useRef(false);

  async function run(work: () => Promise<unknown>): Promise<void> {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      noteFailure(error);
      setState({ busy: false, error: messageOf(error) });
    } finally {
      isRunning.current = false;
    }
  }

  return { run, busy: state.busy, error: state.error };
}
