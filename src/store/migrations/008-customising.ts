import type { Migration } from "./migration.ts";

export const customising: Migration = ({ key }) => [
  "alter table devices add column synced_at bigint",
  `create table model_drafts (
    principal_id ${key} primary key,
    version integer not null,
    content text
  )`,
];
