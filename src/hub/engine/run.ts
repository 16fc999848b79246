import { v5 as deriveId } from "uuid";
import type { LogMessage } from "../../api/hub.ts";
import { fromStored } from "../../base/json.ts";
import { messageOf } from "../../base/problem.ts";
import type { InterfaceDefinition, RestartGroup } from "../definitions.ts";
import { hubMessage } from "../log.ts";
import type { MessageRow, StoredPayloads } from "../messages.ts";
import { indexPayload } from "../payload/indexing.ts";
import type { Payload } from "../payload/parse.ts";
import { END, type RemoteAction, type Step } from "../steps/step.ts";
import { type Progress, progressOf } from "./progress.ts";

interface PendingLog {
  message: LogMessage;
  step: string | undefined;
  at: number;
}

type Ending =
  | { event: "succeed" | "decline" }
  | { event: "fail"; failures: LogMessage[]; restarts: RestartGroup | undefined }
  | { event: "pause"; until: number | undefined };

/** One go at a message. Never changed in place, so a transaction that is rolled back can start again from it. */
export interface Run {
  readonly message: MessageRow;
  readonly definition: InterfaceDefinition;
  readonly steps: readonly Step[];
  readonly original: Payload;
  readonly mapped: Payload | undefined;
  readonly mappedIsNew: boolean;
  readonly progress: Progress;
  readonly reference: string | null;
  /** Not stored yet. */
  readonly log: readonly PendingLog[];
  readonly ending: Ending | undefined;
}

export function beginRun(
  message: MessageRow,
  definition: InterfaceDefinition,
  { original, mapped }: StoredPayloads,
): Run {
  const progress = progressOf(message);
  progress.waitsFor &&= undefined;
  const { reference } = message;
  const run: Run = {
    message,
    definition,
    original,
    mapped,
    progress,
    reference,
    steps: [],
    mappedIsNew: false,
    log: [],
    ending: undefined,
  };
  const faults = progress.unfit ? indexPayload(definition, original).faults : [];
  if (faults.length > 0) return failRun(run, faults);
  try {
    const ready = { ...run, steps: definition.stepsFor(fromStored(message.fields)) };
    return progress.inDoubt ? failRun(ready, [outcomeUnknown("The server stopped during the call.")]) : settle(ready);
  } catch (error) {
    return failRun(run, [hubMessage("E", "configuration", messageOf(error))]);
  }
}

function nameOfCurrentStep({ progress, steps }: Run): string {
  return progress.redo?.[0] ?? progress.next ?? steps[0]?.name ?? END;
}

/** Undefined once the run has ended. */
export function currentStep(run: Run): Step | undefined {
  const name = nameOfCurrentStep(run);
  return run.ending ? undefined : run.steps.find((step) => step.name === name);
}

/**
 * The key of the current step. It follows from the message's stored key and from how many steps are complete, so every
 * try has the same one. A step that is redone on purpose gets a new one for each restart.
 */
export function stepKey({ message, progress }: Run): string {
  const [redone] = progress.redo ?? [];
  if (redone !== undefined) return deriveId(`${redone} in round ${progress.round}`, message.key);
  return progress.trail.length === 0 ? message.key : deriveId(`step ${progress.trail.length}`, message.key);
}

export function isIdempotent({ progress }: Run, { idempotent }: RemoteAction): boolean {
  return typeof idempotent === "boolean" ? idempotent : idempotent(progress.state ?? {});
}

export function withLog(run: Run, messages: readonly LogMessage[], step?: string): Run {
  const at = Date.now();
  return messages.length === 0
    ? run
    : { ...run, log: [...run.log, ...messages.map((message) => ({ message, step, at }))] };
}

export function withProgress(run: Run, changes: Partial<Progress>): Run {
  return { ...run, progress: { ...run.progress, ...changes } };
}

export function completeStep(run: Run, step: Step, goTo = step.next): Run {
  const { redo = [], trail } = run.progress;
  const isPlainEnd = goTo === END && redo.length === 0 && run.progress.refusal === undefined;
  // Success keeps no progress, and most messages have just one step.
  if (isPlainEnd) return { ...run, ending: { event: "succeed" } };
  return settle(
    withProgress(
      run,
      redo.length > 0 ? { redo: redo.slice(1) } : { trail: [...trail, step.name], next: goTo, deadline: undefined },
    ),
  );
}

/** Ends the run in ERROR, for failures that are not in its log yet. */
export function failRun(run: Run, failures: LogMessage[]): Run {
  return endInFailure(withLog(run, failures), failures);
}

export function endInFailure(run: Run, failures: LogMessage[], restarts?: RestartGroup): Run {
  const { trail, redo = [], failures: earlier = 0 } = run.progress;
  // A redone step that fails keeps its place and its key; otherwise the next start begins a new round of them.
  const again = run.steps
    .filter(({ name, restartAlways }) => restartAlways && trail.includes(name))
    .map(({ name }) => name);
  const round = redo.length > 0 ? {} : { redo: again, round: (run.progress.round ?? 0) + 1 };
  return {
    ...withProgress(run, { ...round, failures: earlier + 1, deadline: undefined }),
    ending: { event: "fail", failures, restarts },
  };
}

export function outcomeUnknown(reason: string): LogMessage {
  const advice = "Look in the target system: acknowledge this message if it arrived, and restart it if it did not.";
  return hubMessage("E", "outcomeUnknown", `Outcome unknown. ${reason} The target cannot drop a repeat. ${advice}`);
}

function settle(run: Run): Run {
  const name = nameOfCurrentStep(run);
  if (name === END) return { ...run, ending: { event: run.progress.refusal === undefined ? "succeed" : "decline" } };
  const step = currentStep(run);
  if (!step) {
    return failRun(run, [
      hubMessage("E", "configuration", `The step "${name}" is no longer declared. Restore it, or copy the message.`),
    ]);
  }

  const { inherited, redo } = run.progress;
  const had = step.repeatsOnEdit || redo?.length ? undefined : inherited?.find((each) => each.step === name);
  if (!had) return run;
  const note = hubMessage("I", "inherited", "Passed over: the original completed this step.");
  return completeStep(
    withProgress(withLog(run, [note], name), { inherited: inherited?.filter((each) => each !== had) }),
    step,
    had.goTo,
  );
}
