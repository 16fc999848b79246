import type { LogMessage } from "../../api/hub.ts";
import { messageOf } from "../../base/problem.ts";
import { isTransactionClash } from "../../store/postgres.ts";
import type { Transaction } from "../../store/session.ts";
import { formatDuration } from "../config/duration.ts";
import { hubMessage, isFailure } from "../log.ts";
import type { Hub } from "../setup.ts";
import {
  DoNotRepeat,
  type LocalAction,
  NotBegun,
  type RemoteAction,
  type Step,
  type StepResult,
  UnknownOutcome,
} from "../steps/step.ts";
import {
  completeStep,
  currentStep,
  endInFailure,
  failRun,
  isIdempotent,
  outcomeUnknown,
  type Run,
  withLog,
  withProgress,
} from "./run.ts";
import { CallScope, type Scope, TransactionScope } from "./scope.ts";

class TimeLimit extends Error {}

/** Carries a failed step's log out through the rollback of its writes. */
class StepFailed extends Error {
  constructor(
    readonly logged: LogMessage[],
    /** It threw or ran out of time, so what it did outside the database is not known. */
    readonly brokeOff: boolean,
    readonly mayRepeat = true,
  ) {
    super(logged.find(isFailure)?.text);
  }
}

export async function runRemoteStep(hub: Hub, given: Run, step: Step, action: RemoteAction): Promise<Run> {
  // From here on the message stays with this step, and so with its key, whatever is declared before it later.
  const { next = step.name, sentAt = given.message.started_at ?? undefined } = given.progress;
  const run = withProgress(given, { next });
  const scope = new CallScope(hub, run);
  try {
    const done = await tryStep(scope, step.timeout, async () => void (await action.run(scope)));
    const answered = { inDoubt: undefined, unanswered: undefined, sentAt };
    return completeStep(withProgress(withLog(done.run, scope.logged, step.name), answered), step);
  } catch (error) {
    if (!(error instanceof StepFailed)) throw error;
    const failed = error.brokeOff ? withProgress(run, { unanswered: true, sentAt }) : run;
    if (error.brokeOff && !(error.mayRepeat && isIdempotent(run, action))) {
      const unknown = outcomeUnknown("The call may have had its effect.");
      const inDoubt = withProgress(failed, { inDoubt: true });
      return endInFailure(withLog(inDoubt, [...error.logged, unknown], step.name), [unknown]);
    }
    return afterFailure(withProgress(failed, { inDoubt: undefined }), step, error.logged);
  }
}

/** Runs the local steps up to the next commit. If one fails, the writes of all of them are undone. */
export async function runLocalSteps(hub: Hub, tx: Transaction, start: Run): Promise<Run> {
  let run = start;
  try {
    return await tx.attempt(async (unit) => {
      for (let step = currentStep(run); step?.action.kind === "local"; step = currentStep(run)) {
        run = await runLocalStep(hub, unit, run, step, step.action);
        if (step.commit) break;
      }
      return run;
    });
  } catch (error) {
    if (!(error instanceof StepFailed)) throw error;
    const logged = withLog({ ...start, log: run.log }, error.logged, currentStep(run)?.name);
    return endInFailure(logged, error.logged.filter(isFailure));
  }
}

/** Runs an action that is no step of the message, such as its acknowledge handler. Throws when it fails. */
export async function runAside(
  hub: Hub,
  tx: Transaction,
  run: Run,
  action: LocalAction,
  timeout: number,
): Promise<LogMessage[]> {
  return tx.attempt(async (inner) => {
    const scope = new TransactionScope(hub, inner, run);
    await tryStep(scope, timeout, () => action.run(scope));
    return scope.logged;
  });
}

async function runLocalStep(hub: Hub, unit: Transaction, run: Run, step: Step, action: LocalAction): Promise<Run> {
  const execute = async (tx: Transaction): Promise<Run> => {
    const scope = new TransactionScope(hub, tx, run);
    const { run: done, result } = await tryStep(scope, step.timeout, () => action.run(scope));
    return applyResult(withLog(done, scope.logged, step.name), step, result);
  };
  if (!step.continueOnError) return execute(unit);
  try {
    return await unit.attempt(execute);
  } catch (error) {
    if (!(error instanceof StepFailed)) throw error;
    return afterFailure(run, step, error.logged);
  }
}

function applyResult(run: Run, step: Step, result: StepResult = {}): Run {
  if ("waitFor" in result) {
    const waiting = withLog(run, [hubMessage("I", "waiting", `Waits for ${result.waitFor}.`)], step.name);
    return {
      ...withProgress(waiting, { waitsFor: result.waitFor, deadline: result.until }),
      ending: { event: "pause", until: result.until },
    };
  }
  const { goTo, refusal, failures } = result;
  const decided = refusal === undefined ? run : withProgress(run, { refusal: refusal ?? undefined });
  // A step that fails this way is tried anew, and only a status that follows that try can be meant for it.
  const completed = completeStep(failures ? withProgress(decided, { sentAt: undefined }) : decided, step, goTo);
  return failures ? failRun(completed, failures) : completed;
}

function afterFailure(run: Run, step: Step, logged: LogMessage[]): Run {
  const restarts = step.action.kind === "remote" ? step.action.restarts : undefined;
  if (!step.continueOnError) return endInFailure(withLog(run, logged, step.name), logged.filter(isFailure), restarts);
  const note = hubMessage("W", "continued", "The step failed, and is set to continue on error.");
  return completeStep(withLog(run, [...logged, note], step.name), step);
}

async function tryStep(
  scope: Scope,
  timeout: number,
  work: () => Promise<StepResult>,
): Promise<{ run: Run; result: StepResult }> {
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new TimeLimit()), timeout);
  });
  try {
    const result = await Promise.race([work(), limit]);
    const rest = scope.settle();
    if (rest) await Promise.race([rest, limit]);
    if (!scope.logged.some(isFailure)) return { run: scope.result(), result };
  } catch (error) {
    // A clash with another transaction is not the step's fault: the whole transaction runs again.
    if (isTransactionClash(error) && scope instanceof TransactionScope) throw error;
    const logged = [...scope.logged, ...scope.concealed(explain(error, timeout))];
    scope.abort();
    throw new StepFailed(logged, !(error instanceof NotBegun), !(error instanceof DoNotRepeat));
  } finally {
    clearTimeout(timer);
  }
  throw new StepFailed([...scope.logged], false);
}

function explain(error: unknown, timeout: number): LogMessage[] {
  if (error instanceof UnknownOutcome) return [];
  if (error instanceof NotBegun) return [error.failure];
  if (error instanceof TimeLimit)
    return [hubMessage("E", "timeout", `The step did not end within ${formatDuration(timeout)}.`)];
  return [hubMessage("E", "thrown", messageOf(error))];
}
