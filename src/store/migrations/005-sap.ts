import type { Migration } from "./migration.ts";

export const sap: Migration = ({ key }) => [
  `create table sap_requests (
    message_id bigint not null,
    step_key ${key} not null,
    attempt integer not null,
    request_id ${key} not null,
    first_sent bigint not null,
    last_run integer not null,
    ending text,
    primary key (message_id, step_key, attempt)
  )`,
  `create table sap_polls (
    interface ${key} primary key,
    query text not null,
    watermark text not null,
    turn bigint not null,
    leased_until bigint not null,
    tried_at bigint not null,
    succeeded_at bigint,
    failures integer not null,
    error text
  )`,
  `create table sap_polled (
    interface ${key} not null,
    entity ${key} not null,
    content text not null,
    primary key (interface, entity)
  )`,
];
