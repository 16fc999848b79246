import type { Json } from "../base/json.ts";

export const STATUSES = ["ERROR", "ACK", "SUCC", "OBS", "COPY", "QUEUE", "PEND", "READY"] as const;
export type Status = (typeof STATUSES)[number];

export const ACTIONS = ["restart", "acknowledge", "copy", "edit"] as const;
export type Action = (typeof ACTIONS)[number];

/** SAP's message types: success, information, warning, error, abort, exit. The last three fail a step. */
export const LOG_TYPES = ["S", "I", "W", "E", "A", "X"] as const;
export type LogType = (typeof LOG_TYPES)[number];

export interface LogMessage {
  type: LogType;
  class: string;
  number: string;
  variables: string[];
  text: string;
}

export interface LogEntry extends LogMessage {
  at: string;
  /** Null for what happened outside a run, such as a person's action. */
  run: number | null;
  step: string | null;
  user: string | null;
}

export interface Receipt {
  id: number;
  status: Status;
}

export interface MessageSummary extends Receipt {
  interface: string;
  fields: Record<string, string>;
  createdAt: string;
  createdBy: string;
  changedAt: string;
  changedBy: string;
  runs: number;
  /** Class and number of the first error, as "HTTP/503", and its text. */
  cause: string | null;
  error: string | null;
  /** When it will start by itself, if that is known. */
  dueAt: string | null;
  /** The receiver's document number. */
  reference: string | null;
  /** A step may or may not have had its effect, and its target cannot tell a repeat from a new request. */
  outcomeUnknown: boolean;
  /** What the caller may do with it now. */
  actions: Action[];
}

export interface RunSummary {
  number: number;
  startedAt: string;
  endedAt: string | null;
  startedBy: string;
  /** QUEUE for a run that was interrupted or stopped to wait. */
  status: Status;
}

export interface MessageDetail extends MessageSummary {
  payload: Json;
  /** The payload after a mapping step, which later steps work on. */
  mapped: Json | null;
  log: LogEntry[];
  history: RunSummary[];
  /** Why a message in QUEUE has not started. */
  waitsFor: string[];
  /** The message that this one was edited or copied from, and the edit that replaced this one. */
  original: number | null;
  replacedBy: number | null;
  /** The id of the object that it is about. */
  subject: string | null;
}

/** Every part that is given must hold. */
export interface MessageFilter {
  ids?: number[] | undefined;
  interface?: string[] | undefined;
  status?: Status[] | undefined;
  /** Created at or after `from`, and before `to`. */
  from?: string | undefined;
  to?: string | undefined;
  /** Anywhere in the log. */
  text?: string | undefined;
  cause?: string | undefined;
  reference?: string | undefined;
  subject?: string | undefined;
  /** Index and multi-index fields. `*` is a wildcard; case and leading zeros do not matter. */
  fields?: Record<string, string> | undefined;
}
