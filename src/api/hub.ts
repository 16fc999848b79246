import type { Json } from "../base/json.ts";

export const STATUSES = ["ERROR", "ACK", "SUCC", "OBS", "COPY", "QUEUE", "PEND", "READY"] as const;
export type Status = (typeof STATUSES)[number];

export const ACTIONS = ["restart", "acknowledge", "cancel", "copy", "edit"] as const;
export type Action = (typeof ACTIONS)[number];

export const BULK_ACTIONS = ["restart", "acknowledge", "cancel", "copy"] as const satisfies Action[];
export type BulkAction = (typeof BULK_ACTIONS)[number];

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
  /** Its last call got no answer, so an edit, which has a new key, may post it twice. */
  mayHaveArrived: boolean;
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
  /** Its W3C trace id, as in the server's log. Older archives have none. */
  traceId?: string;
  /** Into other systems. */
  links: { label: string; url: string }[];
  /** It was read back from an archive file, and can no longer be acted on. */
  archived?: boolean;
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

export const FIELD_PREFIX = "field.";

/** In a query string, the index field `order` is `field.order`. */
export function fieldsInQuery(query: Record<string, unknown>): MessageFilter["fields"] {
  const given = Object.entries(query).filter(([name, value]) => name.startsWith(FIELD_PREFIX) && value !== "");
  return Object.fromEntries(given.map(([name, value]) => [name.slice(FIELD_PREFIX.length), String(value)]));
}

/** What the schemas say about an IDoc's parts. The control record counts as a segment. */
export interface IdocDescriptions {
  /** The name of the schema that was found, if any. */
  schema: string | null;
  segments: Record<string, { description: string; fields: Record<string, string> }>;
  statuses: Record<string, string>;
}

export interface InterfaceSummary {
  name: string;
  description: string;
  processing: "automatic" | "manual" | "synchronous";
  /** What it can be searched by. Only `fields` have one value per message, and so can be a column. */
  fields: string[];
  multiIndexFields: string[];
}

export interface TrafficPoint {
  at: string;
  succeeded: number;
  failed: number;
}

export interface InterfaceHealth {
  name: string;
  description: string;
  /** Messages that are not complete, by status. */
  open: Partial<Record<Status, number>>;
  lastMessageAt: string | null;
  /** Runs that ended, oldest first, with no gaps. */
  traffic: TrafficPoint[];
  /** For an interface that polls an OData service. */
  poll?: PollHealth;
}

export interface PollHealth {
  succeededAt: string | null;
  /** In a row, up to now. */
  failures: number;
  error: string | null;
}

export interface FailureGroup {
  interface: string;
  cause: string;
  /** The newest message's error, as an example. */
  error: string;
  count: number;
  since: string;
}

export interface Overview {
  interfaces: InterfaceHealth[];
  failures: FailureGroup[];
}

interface QueuedMessage extends MessageSummary {
  position: number;
  waitsFor: string[];
}

export interface QueueSummary {
  key: string;
  sequenced: boolean;
  length: number;
  /** `failed`: the head is in ERROR. `gap`: the sender's next index has not arrived. */
  state: "moving" | "failed" | "gap";
  /** The position whose turn it is. */
  head: number;
  /** The first few, in order. */
  messages: QueuedMessage[];
  maySkip: boolean;
}

export interface BulkPreview {
  /** The messages that the action would be applied to, oldest first. Pass these ids to apply exactly that. */
  ids: number[];
  sample: MessageSummary[];
  /** More than `limit` messages qualify. */
  more: boolean;
  /** Matching messages that are left alone, and why. */
  skipped: { reason: string; count: number }[];
}

export interface BulkResult {
  done: Receipt[];
  refused: { id: number; reason: string }[];
}

export interface FieldEntry {
  object: string;
  title: string;
  /** As the app shows them, by label. */
  values: { label: string; text: string }[];
  user: string;
  device: string;
  enteredAt: string;
  storedAt: string;
}

/** One piece of work from end to end: what was entered, the messages that followed, and their document numbers. */
export interface Trace {
  subject: { id: string; title: string } | null;
  entries: FieldEntry[];
  messages: MessageSummary[];
}

/** A question that a workflow has for a person. */
export interface WorkItem {
  id: number;
  title: string;
  text: string;
  workflow: string;
  createdAt: string;
  /** Null for an assignee who may not display the message. */
  message: number | null;
}

export function describeFields({ fields }: Pick<MessageSummary, "fields">): string {
  return Object.entries(fields)
    .map(([name, value]) => `${name} ${value}`)
    .join(" · ");
}

export function describeValues({ values }: Pick<FieldEntry, "values">): string {
  return values.map(({ label, text }) => `${label}: ${text}`).join(", ");
}
