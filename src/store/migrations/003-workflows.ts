import type { Migration } from "./migration.ts";

export const workflows: Migration = ({ serial, key }) => [
  `create table hub_work_items (
    id ${serial},
    message_id bigint not null,
    step_key ${key} not null unique,
    title text not null,
    text text not null,
    assignees text not null,
    created_at bigint not null,
    decision text
  )`,
  "create index hub_work_items_open on hub_work_items (id) where decision is null",
  "create index hub_work_items_by_message on hub_work_items (message_id)",

  `create table hub_waits (
    key ${key} primary key,
    message_id bigint,
    answer text,
    answered_at bigint
  )`,

  "create table hub_proxies (organization_id text primary key, settings text not null)",

  `create table hub_connections (
    type ${key} not null,
    object_id ${key} not null,
    organization_id ${key} not null,
    connection_id ${key} not null,
    message_id bigint not null,
    connected_at bigint not null,
    primary key (type, object_id, organization_id)
  )`,
  "create index hub_connections_by_partner on hub_connections (connection_id)",
];
