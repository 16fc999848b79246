import type { LogMessage } from "../../api/hub.ts";
import { messageOf } from "../../base/problem.ts";
import type { Transaction } from "../../store/session.ts";
import type { RestartGroup } from "../definitions.ts";
import type { Progress } from "../engine/progress.ts";
import type { LocalContext, RemoteContext, StepState } from "../handlers.ts";
import { hubMessage } from "../log.ts";
import type { MessageRow } from "../messages.ts";
import type { Payload } from "../payload/parse.ts";
import type { Hub } from "../setup.ts";

/** What built-in steps may use beyond the public context. */
interface Internals {
  /** The payload as it arrived. */
  readonly original: Payload;
  /** The payload that the step works on, with its exact text. */
  readonly current: Payload;
  /** The key of this execution of the step. */
  readonly key: string;
  /** Who sent the message. */
  readonly user: string;
  readonly hub: Hub;
  readonly row: MessageRow;
  readonly stepName: string;
  readonly reference: string | undefined;
  readonly progress: Readonly<Progress>;
  setMapped(payload: Payload): void;
}

export type LocalScope = LocalContext & Internals & { readonly tx: Transaction };
export type RemoteScope = RemoteContext & Internals;

export type StepResult =
  | undefined
  | {
      /** Goes on at this step rather than at the usual one. */
      goTo?: string;
      /** Why the work was turned down, which makes the message end in ACK. Null takes an earlier refusal back. */
      refusal?: string | null;
      /** Commits the step, and then stops in ERROR. A restart begins at `goTo`. */
      failures?: LogMessage[];
    }
  /** Stops without failing. The step runs again when the message is woken, or at `until`. */
  | { waitFor: string; until?: number | undefined };

export interface LocalAction {
  kind: "local";
  run(scope: LocalScope): Promise<StepResult>;
}

/** A failure that it logs is certain to have had no effect. One that it throws may have had. */
export interface RemoteAction {
  kind: "remote";
  idempotent: boolean | ((state: StepState) => boolean);
  /** How its failures restart by themselves where the interface's restart group does not match them. */
  restarts?: RestartGroup | undefined;
  /** Becomes a step of its own, so it runs only once this one's success is stored, and still runs after a crash. */
  followUp?: { name: string; action: RemoteAction } | undefined;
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
  /** Its result depends on the payload and has no effect to protect, or must have it anew. */
  repeatsOnEdit: boolean;
  timeout: number;
}

export const DEFAULT_TIMEOUT_MS = 30_000;

export function onlyStep(name: string, action: Step["action"]): Step[] {
  return [
    {
      name,
      action,
      next: END,
      commit: true,
      continueOnError: false,
      restartAlways: false,
      repeatsOnEdit: false,
      timeout: DEFAULT_TIMEOUT_MS,
    },
  ];
}

/** Thrown by a remote step that has logged its failure, to add that the target may have acted all the same. */
export class UnknownOutcome extends Error {}

/** The same, where even an idempotent step cannot count on its target to drop the next try. A person must look. */
export class DoNotRepeat extends UnknownOutcome {}

/** Thrown by a remote step before it has sent anything. */
export class NotBegun extends Error {
  constructor(readonly failure: LogMessage) {
    super(failure.text);
  }
}

/** For a remote step's work before it sends anything: a failure there is certain to have had no effect. */
export function prepare<T>(scope: RemoteScope, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    scope.log.add("E", hubMessage("E", "configuration", messageOf(error)));
    return undefined;
  }
}
