import { Problem } from "../../../base/problem.ts";
import type { RfcDestination } from "../../../sap/rfc/client/destination.ts";
import { BapiError, UnknownCommit } from "../../../sap/rfc/client/errors.ts";
import type { RfcTransaction } from "../../../sap/rfc/client/session.ts";
import type { StepPlace } from "../../config/compilation.ts";
import { type RemoteAction, type RemoteScope, UnknownOutcome } from "../../steps/step.ts";
import { fromAbapMessage, mayHaveActed, messagesOf } from "../failures.ts";
import { StepCall } from "./call.ts";
import type { RfcSource } from "./schema.ts";
import { callOptionsOf, forgetSuspects, RFC_LOG, type Target, targetOf } from "./target.ts";
import { unitStep } from "./unit-step.ts";

/** Ends the calls, and rolls them back, after SAP's own error has been logged. */
class Refused extends Error {}

export function rfcStep(source: RfcSource, place: StepPlace): RemoteAction {
  const calls = compileCalls(source, place);
  const { unit } = source;
  if (unit !== undefined) {
    refuseSettings([source, ...(source.calls ?? [])], ["messages", "reference", "saveAs"], "A unit returns nothing");
    refuseSettings([source], ["commit", "idempotent"], "SAP commits a unit and runs it once");
    if (source.via === "soap") throw new Problem("invalid_value", "SOAP-RFC cannot carry a unit. Use classic RFC.");
    return unitStep(place, { ...source, unit }, (scope) =>
      calls.map((call) => ({ name: call.name, input: call.input(scope) })),
    );
  }
  refuseSettings([source], ["queue", "tries", "wait"], 'This step has no "unit"');

  const target = targetOf(place, source.via);
  // A BAPI that is not committed reports success, and stores nothing.
  const commits = source.commit ?? calls.some(({ name }) => name.startsWith("BAPI_"));
  if (commits && target.line === "HTTP") {
    throw new Problem(
      "invalid_value",
      'Over SOAP-RFC a commit would run in another session, and store nothing. Give the destination an "rfc", or set ' +
        '"commit: false" for a function that only reads or commits by itself.',
    );
  }
  return { kind: "remote", idempotent: source.idempotent ?? false, run: (scope) => run(scope, target, calls, commits) };
}

function compileCalls(source: RfcSource, place: StepPlace): StepCall[] {
  if (source.calls) {
    refuseSettings([source], ["function", "input", "messages", "reference", "saveAs"], 'This step has "calls"');
    return source.calls.map((call, index) => new StepCall(place, ["rfc", "calls", index], call));
  }
  if (source.function === undefined) throw new Problem("invalid_value", 'An rfc step needs "function" or "calls".');
  return [new StepCall(place, ["rfc"], { ...source, function: source.function })];
}

function refuseSettings(sources: Partial<RfcSource>[], names: (keyof RfcSource)[], reason: string): void {
  const given = names.find((name) => sources.some((source) => source[name] !== undefined));
  if (given) throw new Problem("invalid_value", `${reason}, so "${given}" has no place here.`);
}

async function run(scope: RemoteScope, target: Target, calls: StepCall[], commits: boolean): Promise<void> {
  const options = callOptionsOf(scope);
  let hasBegun = false;
  let completed = 0;
  const callAll = async (session: RfcTransaction): Promise<void> => {
    for (const call of calls) {
      const input = call.input(scope);
      hasBegun = true;
      const output = await session.call(call.name, input, { ...options, messages: [] });
      if (!call.accept(scope, output)) throw new Refused();
      completed++;
    }
  };

  let destination: RfcDestination | undefined;
  try {
    destination = await target.open(scope);
    for (const call of calls) call.check(await destination.describe(call.name, options));
    if (commits) await destination.transaction(callAll, options);
    else if (target.line === "RFC" && calls.length > 1) await destination.session(callAll, options);
    else await callAll(destination);
  } catch (error) {
    if (error instanceof Problem) logProblem(scope, error, target);
    else if (!(error instanceof Refused)) throw error;
    if (destination) forgetSuspects(destination, calls, error);
    // Without a commit of ours, each call that has ended may have stored its work, and a restart would repeat it.
    const isUnknown = commits
      ? error instanceof UnknownCommit
      : completed > 0 || (hasBegun && error instanceof Problem && mayHaveActed(error));
    if (isUnknown) throw new UnknownOutcome();
    return;
  }

  const document = scope.reference === undefined ? "" : ` The document is ${scope.reference}.`;
  const text = `SAP has ${commits ? "committed" : "run"} ${calls.map(({ name }) => name).join(", ")}.${document}`;
  scope.log.success({ class: "RFC", number: RFC_LOG.called, text });
}

function logProblem(scope: RemoteScope, error: Problem, { line }: Target): void {
  const messages =
    error instanceof BapiError ? error.messages.map((each) => fromAbapMessage(each)) : messagesOf(error, line);
  for (const message of messages) scope.log.add(message.type, message);
}
