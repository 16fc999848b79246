import type { Logger } from "pino";
import { traceIdOf } from "../../base/traceparent.ts";
import { type MessageRow, traceparentOf } from "../../hub/messages.ts";
import { quietly } from "./log.ts";
import type { Metrics } from "./metrics.ts";

/** What can fail with no request to answer. */
const FAULTS = {
  hub: ["error", "The hub could not go on, and tries again."],
  feeds: ["error", "A message could not be made. It is tried again."],
  polls: ["error", "A poll has failed. It is tried again."],
  channels: ["error", "A channel could not go on."],
  tls: ["error", "The certificate was not renewed."],
  housekeeping: ["error", "Expired rows could not be removed."],
  shutdown: ["error", "A part of the server did not stop cleanly."],
  live: ["warn", "A live source could not be read."],
  rfc: ["warn", "An RFC server has a fault."],
} as const;

type Reporters = Record<keyof typeof FAULTS, (error: unknown, about?: object) => void>;

/** Each counts every failure of its part, and logs it unless it has just done so. */
export function faultReporters(log: Logger, metrics: Metrics): Reporters {
  const reporters = Object.entries(FAULTS).map(([part, [level, text]]) => {
    const [count, tell] = [metrics.faultsOf(part), quietly(log, level, text)];
    const report = (error: unknown, about?: object): void => {
      count();
      tell(error, about);
    };
    return [part, report];
  });
  return Object.fromEntries(reporters) as Reporters;
}

/** A failure's text may quote the payload, so that stays in the Cockpit, behind its rights. */
export function reportRun(log: Logger, metrics: Metrics, message: MessageRow): void {
  metrics.countRun(message);
  const { id, interface: name, status, runs, cause } = message;
  if (!log.isLevelEnabled("info")) return;
  const traceId = traceIdOf(traceparentOf(message));
  log.info({ traceId, messageId: id, interface: name, run: runs, status, cause: cause ?? undefined }, "A run ended.");
}
