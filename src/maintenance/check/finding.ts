export interface Finding {
  /** What was tried, such as "HTTP logon". */
  step: string;
  result: "ok" | "warning" | "failed";
  text: string;
  fix?: string | undefined;
  /** SAP has refused the logon. */
  isLogon?: true;
}

/** Yields what it finds as it goes, and says at its end whether the checks that build on it can run. */
export type Check = AsyncGenerator<Finding, boolean>;

export const TIME_LIMIT_MS = 15_000;

export function ok(step: string, text: string): Finding {
  return { step, result: "ok", text };
}

export function warning(step: string, text: string, fix: string): Finding {
  return { step, result: "warning", text, fix };
}

export function failed(step: string, text: string, fix?: string): Finding {
  return { step, result: "failed", text, fix };
}
