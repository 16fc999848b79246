import { fromStored } from "../../base/json.ts";
import type { StepState } from "../handlers.ts";
import type { MessageRow } from "../messages.ts";

/** How far a message has got. Stored with it as JSON, so fields may only be added. */
export interface Progress {
  /** The steps that are complete, in order. */
  trail: string[];
  /** The step to go on with. Absent before the first. */
  next?: string;
  /** Complete steps marked `restartAlways` that must run again before `next`. */
  redo?: string[];
  /** Counts the rounds of `redo`, each of which has keys of its own. */
  round?: number;
  /** For an edit: the steps that its original completed, each with the step that followed. */
  inherited?: { step: string; goTo: string }[];
  state?: StepState;
  failures?: number;
  interruptions?: number;
  /** It has its place in its queues, but its payload does not fit the schema or the index. It fails in its turn. */
  unfit?: boolean;
  /** Set from just before a call that cannot be repeated safely until its outcome is known. */
  inDoubt?: boolean;
  /** A try of the current step may have reached its target. */
  unanswered?: boolean;
  /** From when a status can be meant for this message: the start of the run that first got a call out. */
  sentAt?: number;
  /** What a paused step waits for, and until when. */
  waitsFor?: string;
  deadline?: number;
  /** Why a person or a partner turned the work down. */
  refusal?: string;
}

export function progressOf({ progress }: Pick<MessageRow, "progress">): Progress {
  return progress === null ? { trail: [] } : fromStored(progress);
}

/** An edit starts from the first step, and passes over each step whose effect its original has had. */
export function progressForEdit({ trail, next = "", inherited = [], state, refusal, sentAt }: Progress): Progress {
  const completed = trail.map((step, index) => ({ step, goTo: trail[index + 1] ?? next }));
  return { trail: [], inherited: [...completed, ...inherited], state, refusal, sentAt };
}
