import type { Principal } from "../base/principal.ts";

export interface UserInfo extends Principal {
  createdAt: string;
  /** False for a user who signs in only through a provider. */
  hasPassword: boolean;
  revokedAt: string | null;
}

/** A generated password is in the answer that creates it, and nowhere else. */
export interface UserWithPassword extends UserInfo {
  password?: string | undefined;
}

export interface GroupInfo {
  name: string;
  users: string[];
  tokens: string[];
  /** The model's contexts that name the group. */
  contexts: string[];
  /** Whether interfaces.yaml grants it any right. */
  hasHubRights: boolean;
}

/** A scope gives no right. It confines a token to some of the routes that its groups open. */
export const SCOPES = [
  "content:read",
  "content:write",
  "sync",
  "hub:send",
  "hub:read",
  "hub:write",
  "channels",
  "metrics",
  "admin",
] as const;

export type Scope = (typeof SCOPES)[number];

export interface TokenInfo extends Principal {
  createdAt: string;
  expiresAt: string | null;
  /** Null for a token that may call every route. */
  scopes: Scope[] | null;
}

export interface CreatedToken extends TokenInfo {
  token: string;
}

export interface SessionInfo {
  id: string;
  user: string;
  /** Null for a sign-in by password. */
  provider: string | null;
  createdAt: string;
  expiresAt: string;
  address: string | null;
  agent: string | null;
  /** Null until it has synced, and "*" once it has as several devices. */
  device: string | null;
}

export const AUDIT_ACTIONS = [
  "sign-in",
  "sign-in.failed",
  "sign-in.throttled",
  "sign-out",
  "session.revoke",
  "user.create",
  "user.change",
  "user.password",
  "user.revoke",
  "user.allow",
  "token.create",
  "token.revoke",
  "device.revoke",
  "device.allow",
  "administration",
] as const;

export type AuditAction = (typeof AUDIT_ACTIONS)[number];

export interface AuditEntry {
  id: number;
  at: string;
  action: AuditAction;
  actor: string;
  /** Null for the command line. */
  address: string | null;
  subject: string;
  detail: string | null;
}
