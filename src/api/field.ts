export const PUSH_KINDS = ["content", "model", "maintenance"] as const;
export type PushKind = (typeof PUSH_KINDS)[number];

/** A device gets a push if it meets every criterion that is given. */
export interface PushCriteria {
  users?: string[] | undefined;
  groups?: string[] | undefined;
  devices?: string[] | undefined;
  application?: string | undefined;
  context?: string | undefined;
  near?: { latitude: number; longitude: number; metres: number } | undefined;
}

export interface Push {
  id: number;
  kind: PushKind;
  message?: string | undefined;
  /** For content: the top of a branch that the device is to download. */
  object?: string | undefined;
}

export interface SentPush extends Push {
  criteria: PushCriteria;
  by: string;
  at: string;
  expiresAt: string;
}

export interface DeviceInfo {
  id: string;
  user: string;
  since: string;
  /** To the minute. Null if it has not synced since the server began to note that. */
  syncedAt: string | null;
  revokedAt: string | null;
}

export interface ContextInfo {
  name: string;
  label: string;
  application: string;
}

export interface ChildCounts {
  /** Without the documents. */
  children: number;
  documents: number;
}

export interface FoundObject {
  id: string;
  class: string;
  title: string;
  subtitle: string;
}

export interface SearchReply {
  /** The best ones. `quality` is the share of the criteria that one meets, as a whole percentage. */
  items: (FoundObject & { quality: number })[];
  total: number;
  /** How many of all meet every criterion. */
  perfect: number;
}

export interface LiveReading {
  value: string | number | boolean | null;
  quality: "good" | "uncertain" | "bad";
  /** When the server read it. */
  at: string;
  /** Why its quality is not good. */
  reason?: string | undefined;
}

/** What one request carries of a file. */
export const FILE_PART_BYTES = 256 * 1024;

/** An event stream that has been silent for much longer than this is dead. */
export const HEARTBEAT_MS = 15_000;
