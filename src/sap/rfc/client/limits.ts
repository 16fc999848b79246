import { Problem } from "../../../base/problem.ts";
import { CancelledError, TimeoutError } from "./errors.ts";

/** Node's timers take no more. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

export interface CallOptions {
  /** Cancels the work. A call that is under way loses its connection. */
  signal?: AbortSignal | undefined;
  /** Milliseconds that SAP has for each answer, in place of `call_timeout`. 0: no limit. */
  timeout?: number | undefined;
  /** Is told once a second while every connection is busy. */
  onWait?: ((seconds: number) => void) | undefined;
}

export interface Limits {
  /** Completes "… was cancelled". */
  what: string;
  signals: readonly (AbortSignal | undefined)[];
  timeout: number;
}

/** Ends at a limit even if the work does not heed the signal that it is given. */
export async function within<T>(
  { what, signals, timeout }: Limits,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  if (!(timeout >= 0 && timeout <= LONGEST_TIMEOUT_MS)) {
    throw new Problem("invalid_value", `A time limit is from 0 to ${LONGEST_TIMEOUT_MS} milliseconds.`);
  }
  if (signals.some((signal) => signal?.aborted)) throw new CancelledError(`${what} was cancelled.`, false);

  // AbortSignal.any would tie every call for good to a signal that lives as long as the destination.
  const controller = new AbortController();
  const stopped = new Promise<never>((_, reject) => {
    controller.signal.addEventListener("abort", () => reject(controller.signal.reason));
  });
  const cancel = (): void => controller.abort(new CancelledError(`${what} was cancelled.`, true));
  const expire = (): void =>
    controller.abort(new TimeoutError(`${what} did not end within ${timeout / 1000} s.`, true));
  const timer = timeout > 0 ? setTimeout(expire, timeout) : undefined;
  for (const signal of signals) signal?.addEventListener("abort", cancel);
  try {
    return await Promise.race([stopped, work(controller.signal)]);
  } finally {
    clearTimeout(timer);
    for (const signal of signals) signal?.removeEventListener("abort", cancel);
  }
}
