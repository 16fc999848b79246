import type { AbapRecord, FunctionDescription } from "../abap/types.ts";

/** Checked connection parameters, under the lower-case names of `sapnwrfc.ini`: ashost, sysnr, client, user, passwd… */
export type LogonParameters = Readonly<Record<string, string>>;

/** `http` takes no address options, since it has a URL. `library` takes all that SAP's own library knows. */
export type Route = "classic" | "http" | "library";

/** A way to reach a system's functions: classic RFC, SOAP-RFC, or a client that the user supplies. */
export interface RfcDriver {
  /** Decides which options a destination accepts. Default: classic. */
  readonly route?: Route;
  open(parameters: LogonParameters, signal?: AbortSignal): Promise<DriverConnection>;
}

/** One logon, which runs one call at a time. It fails with the errors of `../errors.ts`. Aborting a call ends it. */
export interface DriverConnection {
  readonly attributes: ConnectionAttributes;
  /** False once it is closed or broken. */
  readonly isOpen: boolean;
  /** Whether its calls share one ABAP context, which a BAPI and its commit need. */
  readonly isStateful: boolean;
  /** Absent where the route cannot carry tRFC, qRFC and bgRFC. */
  readonly units?: UnitChannel | undefined;
  describe(name: string, signal?: AbortSignal): Promise<FunctionDescription>;
  call(description: FunctionDescription, input: AbapRecord, signal?: AbortSignal): Promise<AbapRecord>;
  /** Drops the ABAP context, and with it all that is not committed. */
  reset(signal?: AbortSignal): Promise<void>;
  ping(signal?: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

/** What the partner has told of itself. A route leaves out what it does not learn. */
export interface ConnectionAttributes {
  systemId?: string | undefined;
  partnerHost?: string | undefined;
  systemNumber?: string | undefined;
  client?: string | undefined;
  user?: string | undefined;
  language?: string | undefined;
  isoLanguage?: string | undefined;
  release?: string | undefined;
  kernelRelease?: string | undefined;
  codePage?: string | undefined;
  conversationId?: string | undefined;
  programName?: string | undefined;
}

/** A TID has 24 hexadecimal digits, and a bgRFC id 32. With a queue, tRFC is qRFC and a bgRFC unit is of type Q. */
export interface UnitIdentity {
  protocol: "trfc" | "bgrfc";
  id: string;
  queues: readonly string[];
}

/** Calls that SAP runs together, and once however often they are submitted, until the unit is confirmed. */
export interface Unit extends UnitIdentity {
  calls: readonly { description: FunctionDescription; input: AbapRecord }[];
}

export type UnitState = "not_found" | "in_process" | "committed" | "rolled_back" | "confirmed";

export interface UnitChannel {
  submit(unit: Unit, signal?: AbortSignal): Promise<void>;
  confirm(unit: UnitIdentity, signal?: AbortSignal): Promise<void>;
  /** Only bgRFC can be asked. */
  state(unit: UnitIdentity, signal?: AbortSignal): Promise<UnitState>;
}
