import type { Migration } from "./migration.ts";

export const hub: Migration = ({ serial, key }, dialect) => [
  `create table hub_messages (
    id ${serial},
    interface ${key} not null,
    status ${key} not null,
    key text not null,
    synchronous integer not null,
    admitted integer not null,
    is_copy integer not null,
    fields text not null,
    size integer not null,
    due_at bigint,
    not_before bigint not null,
    blockers integer not null,
    progress text,
    runs integer not null,
    worker text,
    started_at bigint,
    started_by text not null,
    cause text,
    error text,
    reference ${key},
    original_id bigint,
    replaced_by bigint,
    trace_id bigint,
    subject ${key},
    subject_change bigint,
    delivery text,
    created_at bigint not null,
    created_by text not null,
    changed_at bigint not null,
    changed_by text not null
  )`,
  "create index hub_messages_due on hub_messages (interface, due_at, id) where due_at is not null",
  // Nearly every message ends in SUCC, so those need no index. Only PostgreSQL can tell when a query excludes them.
  `create index hub_messages_by_status on hub_messages (status, id) ${dialect === "postgres" ? "where status <> 'SUCC'" : ""}`,
  "create index hub_messages_by_interface on hub_messages (interface, id)",
  "create index hub_messages_by_reference on hub_messages (reference) where reference is not null",
  "create index hub_messages_by_trace on hub_messages (trace_id) where trace_id is not null",
  "create index hub_messages_by_subject on hub_messages (subject) where subject is not null",

  "create table hub_payloads (message_id bigint primary key, payload text not null, mapped text)",

  `create table hub_receipts (
    interface ${key} not null,
    key ${key} not null,
    message_id bigint,
    archived_status text,
    primary key (interface, key)
  )`,
  "create index hub_receipts_by_message on hub_receipts (message_id)",

  `create table hub_index (
    message_id bigint not null,
    line integer not null,
    field ${key} not null,
    value ${key} not null,
    primary key (message_id, line, field)
  )`,
  "create index hub_index_by_value on hub_index (field, value, message_id)",

  `create table hub_queues (
    key ${key} primary key,
    sequenced integer not null,
    head bigint not null,
    tail bigint not null
  )`,

  `create table hub_queue_entries (
    queue_key ${key} not null,
    position bigint not null,
    message_id bigint not null,
    primary key (queue_key, position)
  )`,
  "create index hub_queue_entries_by_message on hub_queue_entries (message_id)",

  `create table hub_runs (
    message_id bigint not null,
    number integer not null,
    status text not null,
    started_at bigint not null,
    ended_at bigint not null,
    started_by text not null,
    primary key (message_id, number)
  )`,

  `create table hub_log (
    id ${serial},
    message_id bigint not null,
    run integer,
    step text,
    at bigint not null,
    user_name text,
    type text not null,
    class text not null,
    number text not null,
    variables text not null,
    text text not null,
    folded text not null
  )`,
  "create index hub_log_by_message on hub_log (message_id)",

  "create table hub_watches (interface text primary key, heard_at bigint not null)",

  "create table hub_workers (id text primary key, alive_until bigint not null)",

  `create table hub_traffic (
    bucket bigint not null,
    interface ${key} not null,
    succeeded bigint not null,
    failed bigint not null,
    primary key (bucket, interface)
  )`,
];
