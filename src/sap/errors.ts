import { Problem } from "../base/problem.ts";

/** A message of SAP's table T100, as MESSAGE … RAISING sends it. */
export interface AbapMessage {
  type: string;
  class: string;
  number: string;
  variables: string[];
  text: string;
}

/** A call to SAP that failed, on any route. */
export class SapError extends Problem {
  override readonly name: string = "SapError";
}

/** The function ran, and raised one of the exceptions that it declares. */
export class AbapException extends SapError {
  override readonly name = "AbapException";

  constructor(
    readonly key: string,
    readonly abapMessage?: AbapMessage,
  ) {
    super("refused_by_sap", abapMessage?.text ? `${key}: ${abapMessage.text}` : key);
  }
}

/** The function ended in a dump or an error message, or does not exist. Its connection is gone. */
export class SystemFailure extends SapError {
  override readonly name = "SystemFailure";

  constructor(
    message: string,
    readonly key = "SYSTEM_FAILURE",
    readonly abapMessage?: AbapMessage,
  ) {
    super("refused_by_sap", message);
  }
}

/** SAP did not let the user in, so nothing ran. */
export class LogonError extends SapError {
  override readonly name = "LogonError";

  constructor(message: string, options?: ErrorOptions) {
    super("refused_by_sap", message, options);
  }
}

/** No usable answer came. If the request `wasSent`, SAP may have acted on it. */
export class CommunicationError extends SapError {
  override readonly name: string = "CommunicationError";

  constructor(
    message: string,
    readonly wasSent: boolean,
    options?: ErrorOptions,
  ) {
    super("unreachable", message, options);
  }
}
