import { LOG_TYPES, type LogMessage } from "../../api/hub.ts";
import { codeOf, Problem } from "../../base/problem.ts";
import { AbapException, type AbapMessage, CommunicationError, LogonError, SystemFailure } from "../../sap/errors.ts";
import { HttpError, MAYBE_PROCESSED } from "../../sap/http/reply.ts";
import { ODataError } from "../../sap/odata/replies.ts";
import { hubMessage, logMessage } from "../log.ts";
import { type RemoteScope, UnknownOutcome } from "../steps/step.ts";

/** The class under which a failure of the line or the logon is logged. */
export type Line = "HTTP" | "RFC";

/** SAP turned the call away before any of the function ran. A dump, by contrast, may follow a commit. */
const NEVER_RAN =
  /^(Client|(FU|FUNCTION|CALL_FUNCTION)_NOT_(FOUND|REMOTE)|RFC_NO_AUTHORITY|RFC_INVALID_(PARAMETER|REQUEST))/;

/**
 * Runs a step's work. A Problem becomes log messages that fail the step, and gives undefined; where SAP may have acted
 * all the same, the outcome is unknown.
 */
export async function callSap<T>(scope: RemoteScope, work: () => Promise<T>, line?: Line): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Problem) return logFailure(scope, error, line);
    throw error;
  }
}

export function logFailure(scope: RemoteScope, error: Problem, line?: Line): undefined {
  logMessages(scope, error, line);
  if (mayHaveActed(error)) throw new UnknownOutcome();
  return undefined;
}

export function logMessages(scope: RemoteScope, error: Problem, line?: Line): void {
  for (const message of messagesOf(error, line)) scope.log.add(message.type, message);
}

export function mayHaveActed(error: Problem): boolean {
  if (error instanceof ODataError) return MAYBE_PROCESSED.includes(error.httpStatus);
  if (error instanceof SystemFailure) return !NEVER_RAN.test(error.key);
  return error instanceof CommunicationError && error.wasSent;
}

/** SAP's own message comes first: it is what a technician is shown, and what a restart group matches. */
export function messagesOf(error: Problem, line: Line = "HTTP"): LogMessage[] {
  const entry = (messageClass: string, number: number, variable?: string): LogMessage =>
    logMessage("E", { class: messageClass, number, variables: variable ? [variable] : [], text: error.message });
  if (error instanceof AbapException || error instanceof SystemFailure) {
    const own = error.abapMessage?.class ? [fromAbapMessage({ ...error.abapMessage, type: "E" }, error.key)] : [];
    return [...own, entry("RFC", error instanceof AbapException ? 1 : 2, error.key)];
  }
  if (error instanceof ODataError) {
    const { httpStatus: number, target, messages } = error;
    const status = logMessage("E", { class: "HTTP", number, text: `SAP answered ${number} (${target})` });
    return [...messages.map((each) => fromAbapMessage({ ...each, class: each.class || "SAP" })), status];
  }
  if (error instanceof LogonError) return [entry(line, line === "HTTP" ? 401 : 3)];
  if (error instanceof HttpError) return [entry("HTTP", error.httpStatus)];
  if (error instanceof CommunicationError) return [entry(line, 0, codeOf(error.cause))];
  return [hubMessage("E", "configuration", error.message)];
}

export function fromAbapMessage(message: AbapMessage, fallbackText = ""): LogMessage {
  const text = message.text || [fallbackText, ...message.variables].join(" ").trim();
  return logMessage(LOG_TYPES.find((type) => type === message.type) ?? "E", { ...message, text });
}
