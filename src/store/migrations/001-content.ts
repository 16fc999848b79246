import { randomBytes } from "node:crypto";
import type { Migration } from "./migration.ts";

export const content: Migration = ({ serial, key }) => [
  `create table server_state (
    id integer primary key check (id = 1),
    epoch text not null,
    scope_version integer not null,
    change bigint not null,
    release integer not null,
    stamp text not null,
    restored_change bigint not null
  )`,
  `insert into server_state values (1, '${randomBytes(8).toString("hex")}', 1, 0, 0, '', 0)`,
  "create table stamps (change bigint primary key, stamp text not null)",

  `create table releases (
    number integer primary key,
    definition text not null,
    migrations text not null,
    source text not null,
    released_at bigint not null,
    released_by text not null
  )`,

  `create table objects (
    id ${key} primary key,
    class ${key} not null,
    data text not null,
    traits text,
    stamps text,
    deliveries text,
    change bigint not null
  )`,
  "create unique index objects_by_change on objects (change)",
  "create index objects_by_class on objects (class, id)",

  `create table links (
    target_id ${key} not null,
    source_id ${key} not null,
    primary key (target_id, source_id)
  )`,

  `create table history (
    object_id ${key} not null,
    change bigint not null,
    data text not null,
    traits text,
    user_name text not null,
    source text not null,
    source_name text not null,
    entered_at bigint not null,
    stored_at bigint not null,
    mutation_id text,
    primary key (object_id, change)
  )`,

  `create table conflicts (
    id ${serial},
    object_id ${key} not null,
    property text not null,
    is_trait integer not null,
    overwritten text not null,
    standing text not null,
    reviewed_at bigint,
    reviewed_by text
  )`,

  `create table devices (
    id ${key} primary key,
    principal_id text not null,
    user_name text not null,
    last_mutation bigint not null,
    created_at bigint not null
  )`,

  `create table mutations (
    id ${key} primary key,
    device_id ${key} not null,
    refusal text,
    refused_input text,
    stored_at bigint not null
  )`,

  `create table users (
    id ${key} primary key,
    name ${key} not null unique,
    password_hash text,
    admin integer not null,
    groups text not null,
    created_at bigint not null
  )`,

  `create table sessions (
    secret_hash ${key} primary key,
    user_id ${key} not null,
    expires_at bigint not null
  )`,

  `create table tokens (
    id ${key} primary key,
    name text not null,
    secret_hash ${key} not null unique,
    admin integer not null,
    groups text not null,
    created_at bigint not null
  )`,
];
