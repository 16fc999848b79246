import { ACTIONS, type Action, STATUSES, type Status } from "../api/hub.ts";
import { Problem } from "../base/problem.ts";

/** A message begins in QUEUE, READY (manual), PEND (synchronous), COPY, or ERROR (not admitted). Then only this. */
export const TRANSITIONS = {
  /** From ERROR by auto-restart. */
  start: { from: ["QUEUE", "ERROR"], to: "PEND" },
  succeed: { from: ["PEND"], to: "SUCC" },
  fail: { from: ["PEND"], to: "ERROR" },
  /** A workflow that a person or a partner has rejected: closed, but not as a success. */
  decline: { from: ["PEND"], to: "ACK" },
  /** For an approval or a status message, or because its worker died. */
  pause: { from: ["PEND"], to: "QUEUE" },
  restart: { from: ["ERROR", "READY", "COPY"], to: "QUEUE" },
  /** A restart that finds the message still unfit for its index or queue. */
  reject: { from: ["ERROR", "READY", "COPY"], to: "ERROR" },
  acknowledge: { from: ["ERROR"], to: "ACK" },
  cancel: { from: ["QUEUE", "READY", "COPY"], to: "ACK" },
  edit: { from: ["ERROR", "READY", "COPY"], to: "OBS" },
} as const satisfies Record<string, { from: readonly Status[]; to: Status }>;

export type StatusEvent = keyof typeof TRANSITIONS;

const leaves = (status: Status, event: StatusEvent): boolean => TRANSITIONS[event].from.some((from) => from === status);

/** The statuses that nothing leads out of. */
export const FINAL_STATUSES = STATUSES.filter(
  (status) => !Object.values(TRANSITIONS).some(({ from }) => from.some((each) => each === status)),
);

export const OPEN_STATUSES = STATUSES.filter((status) => !FINAL_STATUSES.includes(status));

interface StatusHolder {
  id: number;
  status: Status;
  synchronous: number;
  blockers: number;
}

/** Why an action is impossible now, or undefined when it is possible. A copy can be made of anything. */
export function obstacleTo(action: Action, { id, status, synchronous, blockers }: StatusHolder): string | undefined {
  if (action === "copy") return undefined;
  if (synchronous) return `Message ${id} ran synchronously, and its caller has the result. Copy it to run it again.`;
  if (action === "cancel" && blockers > 0)
    return `Message ${id} can be cancelled once it is at the head of its queues.`;
  if (leaves(status, action)) return undefined;
  return `Message ${id} is in ${status}. To ${action} it, it must be in ${TRANSITIONS[action].from.join(" or ")}.`;
}

export function possibleActions(message: StatusHolder): Action[] {
  return ACTIONS.filter((action) => obstacleTo(action, message) === undefined);
}

export function transition({ id, status }: Pick<StatusHolder, "id" | "status">, event: StatusEvent): Status {
  if (!leaves(status, event)) throw new Problem("wrong_status", `Message ${id} cannot ${event} from ${status}.`);
  return TRANSITIONS[event].to;
}
