import type { Generated } from "kysely";
import type { AuditAction } from "../api/administration.ts";

export interface SecurityTables {
  users: {
    id: string;
    name: string;
    password_hash: string | null;
    admin: number;
    groups: string;
    created_at: number;
    revoked_at: number | null;
  };
  sessions: {
    id: string;
    secret_hash: string;
    user_id: string;
    created_at: number;
    expires_at: number;
    /** Null for a sign-in by password. */
    provider: string | null;
    address: string | null;
    agent: string | null;
    /** The device that syncs with it, or "*" for several. */
    device_id: string | null;
  };
  tokens: {
    id: string;
    name: string;
    secret_hash: string;
    admin: number;
    groups: string;
    created_at: number;
    expires_at: number | null;
    /** Null for a token that may call every route. */
    scopes: string | null;
  };
  /** At most one row. Its mark is drawn anew whenever someone may have lost or gained access. */
  access_marks: { id: number; mark: string };
  sign_in_failures: { key: string; failures: number; ends_at: number };
  /** Who has begun to upload which file, and whether they went on to send all of it. */
  file_senders: { hash: string; sender_id: string; size: number; begun_at: number; is_sent: number };
  /** An object names a file that it does not give out until one of these senders has sent it. */
  file_claims: { hash: string; object_id: string; sender_id: string };
  channel_logs: { channel: string; head: number; floor: number; followed_until: number | null };
  channel_events: { id: Generated<number>; channel: string; position: number | null; at: number; data: string };
  audit_log: {
    id: Generated<number>;
    at: number;
    action: AuditAction;
    actor: string;
    address: string | null;
    subject: string;
    detail: string | null;
  };
}
