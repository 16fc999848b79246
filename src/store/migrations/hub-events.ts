import type { Dialect } from "../engine.ts";

// Part of migration 6. Triggers, because a status changes in many places and in every process. While nobody follows the
// hub they cost one look-up: for each row on SQLite, and for each statement on PostgreSQL.

const FIELDS =
  "'id', new.id, 'interface', new.interface, 'status', new.status, 'error', new.error, 'reference', new.reference, 'subject', new.subject";

const isFollowed = (now: string): string =>
  `exists (select 1 from channel_logs where channel = 'hub' and followed_until >= ${now})`;

export function hubEventTriggers(dialect: Dialect): string[] {
  return dialect === "sqlite" ? sqliteTriggers() : postgresTriggers();
}

function sqliteTriggers(): string[] {
  const now = "cast(unixepoch('subsec') * 1000 as integer)";
  const record = `begin insert into channel_events (channel, at, data) values ('hub', ${now}, json_object(${FIELDS})); end`;
  return [
    `create trigger hub_message_added after insert on hub_messages when ${isFollowed(now)} ${record}`,
    `create trigger hub_message_changed after update of status on hub_messages
      when new.status <> old.status and ${isFollowed(now)} ${record}`,
  ];
}

function postgresTriggers(): string[] {
  const now = "(extract(epoch from statement_timestamp()) * 1000)::bigint";
  const trigger = (name: string, event: string, tables: string, rows: string): string[] => [
    `create or replace function ${name}() returns trigger language plpgsql as $$ begin
      if ${isFollowed(now)} then
        insert into channel_events (channel, at, data)
        select 'hub', ${now}, json_build_object(${FIELDS.replaceAll("new.", "n.")})::text from ${rows} order by n.id;
      end if;
      return null;
    end $$`,
    `create trigger ${name} after ${event} on hub_messages referencing ${tables} for each statement execute function ${name}()`,
  ];
  return [
    ...trigger("hub_message_added", "insert", "new table as n", "n"),
    ...trigger(
      "hub_message_changed",
      "update",
      "old table as o new table as n",
      // Not a join: a plan that was cached for one row would compare every pair of a large batch.
      "n where (n.id, n.status) not in (select id, status from o)",
    ),
  ];
}
