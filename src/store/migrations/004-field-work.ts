import type { Migration } from "./migration.ts";

export const fieldWork: Migration = ({ serial, key }) => [
  `create table moves (object_id ${key} primary key, change bigint not null)`,
  "create index moves_by_change on moves (change)",
  "create index links_by_source on links (source_id)",
  "create index conflicts_open on conflicts (id) where reviewed_at is null",
  `create table files (hash ${key} primary key, size bigint not null, stored_at bigint not null)`,
  `create table uploads (key ${key} primary key, size bigint not null, received bigint not null, touched_at bigint not null)`,
  `create table file_parts (key ${key} not null, start bigint not null, data text not null, primary key (key, start))`,
  `create table pushes (
    id ${serial},
    content text not null,
    created_by text not null,
    created_at bigint not null,
    expires_at bigint not null
  )`,
];
