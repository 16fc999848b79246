import type { Migration } from "./migration.ts";

export const signOn: Migration = ({ key }) => [
  `create table sso_identities (
    authority ${key} not null,
    login_id ${key} not null,
    subject text not null,
    user_id ${key} not null,
    provider text not null,
    created_at bigint not null,
    primary key (authority, login_id),
    unique (user_id, authority)
  )`,
  `create table sso_attempts (
    state_hash ${key} primary key,
    browser_hash text not null,
    details text not null,
    expires_at bigint not null
  )`,
  "create index sso_attempts_by_expiry on sso_attempts (expires_at)",
  `create table sso_assertions (key_hash ${key} primary key, expires_at bigint not null)`,
  `create table user_tokens (
    user_id ${key} not null,
    name ${key} not null,
    sealed text not null,
    renewing_until bigint not null,
    primary key (user_id, name)
  )`,
  `create table hub_actors (
    message_id bigint not null,
    name ${key} not null,
    user_id ${key} not null,
    primary key (message_id, name)
  )`,
];
