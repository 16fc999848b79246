import type { Generated } from "kysely";
import type { LogType, Status } from "../api/hub.ts";

export interface HubTables {
  hub_messages: {
    id: Generated<number>;
    interface: string;
    status: Status;
    /** The root of the keys that its remote steps send. */
    key: string;
    synchronous: number;
    /** Its index fields were mapped, and it stands in its queues. */
    admitted: number;
    /** Copies stay out of sequenced queues, where their index is taken. */
    is_copy: number;
    fields: string;
    /** The payload's length in characters. */
    size: number;
    /** Set exactly when a worker may claim it from that time on. */
    due_at: number | null;
    not_before: number;
    /** In how many of its queues it is not at the head. */
    blockers: number;
    progress: string | null;
    runs: number;
    worker: string | null;
    started_at: number | null;
    /** Who asked for the current or next run. */
    started_by: string;
    cause: string | null;
    error: string | null;
    reference: string | null;
    original_id: number | null;
    replaced_by: number | null;
    /** The message that set this one off, directly or not. Null for the first of a trace. */
    trace_id: number | null;
    /** The W3C trace context of what caused it, if that had one. */
    traceparent: string | null;
    subject: string | null;
    /** The subject's change number when the message was made. */
    subject_change: number | null;
    /** Which of the subject's deliveries follows this message: the name of the interface whose trigger began it. */
    delivery: string | null;
    created_at: number;
    created_by: string;
    changed_at: number;
    changed_by: string;
  };
  /** Apart from the message, whose row is rewritten at every step. */
  hub_payloads: { message_id: number; payload: string; mapped: string | null };
  /** Senders' idempotency keys. They outlive archived messages. */
  hub_receipts: { interface: string; key: string; message_id: number | null; archived_status: Status | null };
  /** `line` is 0 for a message's own fields, and numbers the rows of its multi-index tables. */
  hub_index: { field: string; value: string; message_id: number; line: number };
  hub_queues: { key: string; sequenced: number; head: number; tail: number };
  hub_queue_entries: { queue_key: string; position: number; message_id: number };
  /** Runs that ended other than in success. */
  hub_runs: {
    message_id: number;
    number: number;
    status: Status;
    started_at: number;
    ended_at: number;
    started_by: string;
  };
  hub_log: {
    id: Generated<number>;
    message_id: number;
    run: number | null;
    step: string | null;
    at: number;
    user_name: string | null;
    type: LogType;
    class: string;
    number: string;
    variables: string;
    text: string;
    /** The text in lower case, because SQLite folds only ASCII. */
    folded: string;
  };
  /** When an interface with an alert on silence last had a message, or was first watched. */
  hub_watches: { interface: string; heard_at: number };
  /** `decision` is null while the item is open. */
  hub_work_items: {
    id: Generated<number>;
    message_id: number;
    step_key: string;
    title: string;
    text: string;
    assignees: string;
    created_at: number;
    decision: string | null;
  };
  /** Where a waiting step and its status meet, whichever comes first. */
  hub_waits: { key: string; message_id: number | null; answer: string | null; answered_at: number | null };
  hub_proxies: { organization_id: string; settings: string };
  hub_connections: {
    type: string;
    object_id: string;
    organization_id: string;
    connection_id: string;
    message_id: number;
    connected_at: number;
  };
  hub_workers: { id: string; alive_until: number };
  /** Ended runs per interface and span of time, so that the overview need not count messages. */
  hub_traffic: { bucket: number; interface: string; succeeded: number; failed: number };
}
