import { hubEventTriggers } from "./hub-events.ts";
import type { Migration } from "./migration.ts";

const RELEASED_SESSION_MS = 30 * 24 * 60 * 60_000;

export const security: Migration = ({ serial, key }, dialect) => [
  "alter table users add column revoked_at bigint",
  "alter table devices add column revoked_at bigint",

  "alter table tokens add column expires_at bigint",
  "alter table tokens add column scopes text",

  `alter table sessions add column id ${key} not null default ''`,
  "alter table sessions add column created_at bigint not null default 0",
  "alter table sessions add column provider text",
  "alter table sessions add column address text",
  "alter table sessions add column agent text",
  `alter table sessions add column device_id ${key}`,
  `update sessions set id = '0' || substr(secret_hash, 1, 20), created_at = expires_at - ${RELEASED_SESSION_MS}`,
  "create index sessions_by_user on sessions (user_id)",

  "create table access_marks (id integer primary key check (id = 1), mark text not null)",

  `create table sign_in_failures (key ${key} primary key, failures integer not null, ends_at bigint not null)`,
  "create index sign_in_failures_by_end on sign_in_failures (ends_at)",

  `create table audit_log (
    id ${serial},
    at bigint not null,
    action text not null,
    actor text not null,
    address text,
    subject text not null,
    detail text
  )`,
  "create index audit_log_by_time on audit_log (at)",

  `create table file_senders (
    hash ${key} not null,
    sender_id ${key} not null,
    size bigint not null,
    begun_at bigint not null,
    is_sent integer not null,
    primary key (hash, sender_id, size)
  )`,
  "create index file_senders_by_sender on file_senders (sender_id, begun_at)",

  `create table file_claims (
    hash ${key} not null,
    object_id ${key} not null,
    sender_id ${key} not null,
    primary key (hash, object_id, sender_id)
  )`,

  `create table channel_logs (channel ${key} primary key, head bigint not null, floor bigint not null, followed_until bigint)`,
  `create table channel_events (id ${serial}, channel ${key} not null, position bigint, at bigint not null, data text not null)`,
  "create index channel_events_by_position on channel_events (channel, position) where position is not null",
  "create index channel_events_unnumbered on channel_events (channel, id) where position is null",
  "create index channel_events_by_time on channel_events (at)",
  ...hubEventTriggers(dialect),
];
