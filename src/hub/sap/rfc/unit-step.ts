import { Problem } from "../../../base/problem.ts";
import type { AbapRecord, FunctionDescription } from "../../../sap/abap/types.ts";
import { CommunicationError, LogonError } from "../../../sap/errors.ts";
import { checkQueueName } from "../../../sap/rfc/client/unit.ts";
import type { UnitIdentity } from "../../../sap/rfc/driver.ts";
import { createUnitId } from "../../../sap/rfc/unit-id.ts";
import type { StepPlace } from "../../config/compilation.ts";
import type { LogFilter } from "../../definitions.ts";
import type { LogInput } from "../../log.ts";
import { type RemoteAction, type RemoteScope, UnknownOutcome } from "../../steps/step.ts";
import { messagesOf } from "../failures.ts";
import { compileText } from "../input.ts";
import { callOptionsOf, forgetSuspects, RFC_LOG, type Target, targetOf } from "./target.ts";
import { UnconfirmedUnits } from "./unconfirmed.ts";

/** SAP's own defaults for a tRFC destination. */
const TRIES = 30;
const WAIT_MS = 15 * 60_000;
const CONFIRM_TRIES = 3;
const CONFIRM_TIMEOUT_MS = 5000;
/** Where a unit waits in the state, from its stored success until it is confirmed. */
const UNCONFIRMED = "$unconfirmedUnit";

export interface UnitSettings {
  unit: UnitIdentity["protocol"];
  queue?: string | string[] | undefined;
  tries?: number | undefined;
  wait?: number | undefined;
}

export interface UnitCall {
  name: string;
  input: AbapRecord;
  /** Saves the look-up. */
  description?: FunctionDescription | undefined;
}

/** As in SAP, only a silent line is tried again. What the function itself has refused waits for a person. */
const isUnanswered: LogFilter = (message) => ["RFC/000", "HUB/002"].includes(`${message.class}/${message.number}`);

/**
 * Sends calls as one tRFC, qRFC or bgRFC unit. Its id follows from the step's key, which is on disk before the first
 * try. `callsOf` must give the same calls on every try.
 */
export function unitStep(
  place: StepPlace,
  { unit: protocol, queue = [], tries = TRIES, wait = WAIT_MS }: UnitSettings,
  callsOf: (scope: RemoteScope) => UnitCall[] | Promise<UnitCall[]>,
): RemoteAction {
  const target = targetOf(place, "rfc");
  const queueTexts = [queue].flat();
  if (protocol === "trfc" && queueTexts.length > 1) {
    throw new Problem("invalid_value", 'qRFC has one queue. For several, use "unit: bgrfc".');
  }
  for (const text of queueTexts) if (!text.includes("{")) checkQueueName(protocol, text);
  const queues = queueTexts.map((text) => compileText(place, [], text));

  async function submit(scope: RemoteScope): Promise<void> {
    const calls = await callsOf(scope);
    const destination = await target.open(scope);
    const unit = destination.createUnit({ protocol, id: createUnitId(protocol, scope.key) });
    unit.addQueues(
      queues.map((name) => name(scope)),
      { ignoreDuplicates: true },
    );
    for (const { name, description, input } of calls) unit.add(description ?? name, input);
    // Also in the log of a try that fails, for whoever has to look for it in SAP.
    scope.log.info({ class: "RFC", number: RFC_LOG.unit, variables: [unit.id], text: `Sends ${labelOf(unit)}.` });

    const { ignored } = await unit.submit(callOptionsOf(scope)).catch((error: unknown) => {
      forgetSuspects(destination, calls, error);
      throw error;
    });
    if (ignored.length > 0) {
      const text = `Not sent, since a unit has only import and table parameters: ${ignored.join(", ")}.`;
      scope.log.warning({ class: "RFC", number: RFC_LOG.ignored, text });
    }
    scope.log.success({ class: "RFC", number: RFC_LOG.called, text: `SAP has taken ${labelOf(unit)}.` });
    scope.state[UNCONFIRMED] = { protocol, id: unit.id, queues: [...unit.queues] };
  }

  return {
    kind: "remote",
    idempotent: true,
    restarts: { name: protocol === "trfc" ? "tRFC" : "bgRFC", matches: isUnanswered, maxRuns: tries, wait },
    followUp: { name: "confirm", action: { kind: "remote", idempotent: true, run: (scope) => confirm(scope, target) } },
    run: (scope) =>
      submit(scope).catch((error: unknown) => {
        if (!(error instanceof Problem)) throw error;
        for (const message of messagesOf(error, "RFC")) scope.log.add(message.type, message);
        // SAP rolls back a unit that it answers with an error.
        if (error instanceof CommunicationError && error.wasSent) throw new UnknownOutcome();
      }),
  };
}

/** Only tidies up in SAP, so a failure must hold up neither the message nor its queue. */
async function confirm(scope: RemoteScope, target: Target): Promise<void> {
  const identity = scope.state[UNCONFIRMED] as UnitIdentity | undefined;
  if (!identity) return;
  delete scope.state[UNCONFIRMED];
  const entry = (number: number, text: string): LogInput => ({ class: "RFC", number, variables: [identity.id], text });
  const overdue = new UnconfirmedUnits(scope.hub.database, target.name);

  let failure = await failureToConfirm(scope, target, identity);
  for (let tried = 1; failure instanceof CommunicationError && tried < CONFIRM_TRIES; tried++) {
    failure = await failureToConfirm(scope, target, identity);
  }
  if (failure) {
    if (mayPass(failure)) await overdue.add(identity);
    const outlook = mayPass(failure) ? "It will be confirmed after a later one" : "SAP's own clean-up will drop its id";
    const text = `SAP has the unit, but confirming it failed. ${outlook}. ${failure.message}`;
    return scope.log.warning(entry(RFC_LOG.unconfirmed, text));
  }
  scope.log.info(entry(RFC_LOG.confirmed, `Confirmed ${labelOf(identity)}.`));

  for (const earlier of await overdue.some()) {
    if (mayPass(await failureToConfirm(scope, target, earlier))) return;
    await overdue.remove(earlier);
  }
}

async function failureToConfirm(scope: RemoteScope, target: Target, unit: UnitIdentity): Promise<Problem | undefined> {
  try {
    const destination = await target.open(scope);
    await destination.createUnit(unit).confirm({ signal: scope.signal, timeout: CONFIRM_TIMEOUT_MS });
    return undefined;
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}

/** What SAP has refused, it would refuse again. */
function mayPass(failure: Problem | undefined): boolean {
  return failure instanceof CommunicationError || failure instanceof LogonError;
}

function labelOf({ protocol, id, queues }: UnitIdentity): string {
  const kind = protocol === "bgrfc" ? "bgRFC" : queues.length > 0 ? "qRFC" : "tRFC";
  return `the ${kind} unit ${id}${queues.length > 0 ? ` for ${queues.join(", ")}` : ""}`;
}
