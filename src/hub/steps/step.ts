import { messageOf } from "../../base/problem.ts";
import type { Transaction } from "../../store/session.ts";
import type { LocalContext, RemoteContext } from "../handlers.ts";
import { hubMessage } from "../log.ts";
import type { Payload } from "../payload/parse.ts";

/** What built-in steps may use beyond the public context. */
export interface Internals {
  /** The payload as it arrived. */
  readonly original: Payload;
  /** The payload that the step works on, with its exact text. */
  readonly current: Payload;
  /** The key of this execution of the step. */
  readonly key: string;
  /** Who sent the message. */
  readonly user: string;
  setMapped(payload: Payload): void;
}

export type LocalScope = LocalContext & Internals & { readonly tx: Transaction };
export type RemoteScope = RemoteContext & Internals;

export type StepResult =
  | undefined
  /** Continue at this step rather than at the usual one. */
  | { goTo: string }
  /** Stop without failing. The step runs again when the message is woken, or at `until`. */
  | { waitFor: string; until?: number | undefined };

export interface LocalAction {
  kind: "local";
  run(scope: LocalScope): Promise<StepResult>;
}

/** A failure that it logs is certain to have had no effect. One that it throws may have had. */
export interface RemoteAction {
  kind: "remote";
  idempotent: boolean;
  run(scope: RemoteScope): Promise<void>;
}

/** The name that `next` and `goTo` use for finishing. */
export const END = "end";

export interface Step {
  name: string;
  action: LocalAction | RemoteAction;
  next: string;
  /** False joins a local step to the next one's transaction: both happen or neither. */
  commit: boolean;
  continueOnError: boolean;
  restartAlways: boolean;
  timeout: number;
}

/** Thrown by a remote step that has logged its failure, to add that the target may have acted all the same. */
export class UnknownOutcome extends Error {}

/** For a remote step's work before it sends anything: a failure there is certain to have had no effect. */
export function prepare<T>(scope: RemoteScope, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    scope.log.add("E", hubMessage("E", "configuration", messageOf(error)));
    return undefined;
  }
}
