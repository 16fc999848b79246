import type { Generated } from "kysely";
import type { CustomisingTables } from "./customising-tables.ts";
import type { HubTables } from "./hub-tables.ts";
import type { SapTables } from "./sap-tables.ts";
import type { SecurityTables } from "./security-tables.ts";
import type { SignOnTables } from "./sign-on-tables.ts";

/** The schema as the migrations leave it. */
export interface Tables extends HubTables, SapTables, SecurityTables, SignOnTables, CustomisingTables {
  schema_versions: { version: number };
  /** One row. A content writer holds its lock until the commit, which makes change numbers follow commit order. */
  server_state: {
    id: number;
    epoch: string;
    scope_version: number;
    change: number;
    release: number;
    stamp: string;
    /** The newest change of the backup that was last restored. */
    restored_change: number;
  };
  /** A random mark on each write's last change number. After a restore the numbers repeat, but the marks do not. */
  stamps: { change: number; stamp: string };
  releases: {
    number: number;
    definition: string;
    /** Those that ran with this release. */
    migrations: string;
    source: string;
    released_at: number;
    released_by: string;
  };
  objects: {
    id: string;
    class: string;
    data: string;
    traits: string | null;
    /** Who last wrote each property and trait, for finding conflicts. */
    stamps: string | null;
    deliveries: string | null;
    change: number;
  };
  /** Which objects link to which, derived from `objects`. */
  links: { target_id: string; source_id: string };
  /** When each object was last deleted, or moved in a way that can take it from a device. */
  moves: { object_id: string; change: number };
  files: { hash: string; size: number; stored_at: number };
  uploads: { key: string; size: number; received: number; touched_at: number };
  /** `key` is a file's hash or an upload's key. `data` is Base64, as a backup needs it. */
  file_parts: { key: string; start: number; data: string };
  pushes: { id: Generated<number>; content: string; created_by: string; created_at: number; expires_at: number };
  /** One row for each edit of an object, with the values that it changed. */
  history: {
    object_id: string;
    change: number;
    data: string;
    traits: string | null;
    user_name: string;
    source: "device" | "import" | "hub" | "release" | "hook" | "api" | "calculation";
    source_name: string;
    entered_at: number;
    stored_at: number;
    mutation_id: string | null;
  };
  conflicts: {
    id: Generated<number>;
    object_id: string;
    property: string;
    is_trait: number;
    overwritten: string;
    standing: string;
    reviewed_at: number | null;
    reviewed_by: string | null;
  };
  devices: {
    id: string;
    principal_id: string;
    user_name: string;
    last_mutation: number;
    created_at: number;
    synced_at: number | null;
    revoked_at: number | null;
  };
  /** Every mutation that was applied or refused, so that a resend gets the first answer. */
  mutations: { id: string; device_id: string; refusal: string | null; refused_input: string | null; stored_at: number };
}
