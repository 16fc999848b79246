import type { Migration } from "./migration.ts";

export const operations: Migration = () => ["alter table hub_messages add column traceparent text"];
