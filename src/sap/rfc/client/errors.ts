import { type AbapMessage, CommunicationError, SapError } from "../../errors.ts";

/** A time limit ran out. A call that was under way has lost its connection. */
export class TimeoutError extends CommunicationError {
  override readonly name = "TimeoutError";
}

/** The caller's signal fired, or the destination was shut down. */
export class CancelledError extends CommunicationError {
  override readonly name = "CancelledError";
}

/** Every connection stayed busy for as long as a call may wait. */
export class ResourceFailure extends CommunicationError {
  override readonly name = "ResourceFailure";

  constructor(message: string) {
    super(message, false);
  }
}

/** The one failure of a transaction after which its work may be stored all the same. */
export class UnknownCommit extends CommunicationError {
  override readonly name = "UnknownCommit";

  constructor(cause: Error) {
    super(`The commit was sent, and its result is not known. ${cause.message}`, true, { cause });
  }
}

/** A BAPI returned, with an error among its messages. */
export class BapiError extends SapError {
  override readonly name = "BapiError";

  constructor(
    failure: AbapMessage,
    readonly messages: AbapMessage[],
  ) {
    super("refused_by_sap", failure.text || `${failure.class} ${failure.number}`);
  }
}

/** For what comes before a call, such as the logon: whatever became of that, the call itself has not left. */
export function throwAsUnsent(error: unknown): never {
  if (!(error instanceof CommunicationError && error.wasSent)) throw error;
  const Kind = [TimeoutError, CancelledError].find((each) => error instanceof each) ?? CommunicationError;
  throw new Kind(error.message, false, { cause: error });
}
