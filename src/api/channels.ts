import type { Json } from "../base/json.ts";
import type { ProblemCode } from "../base/problem.ts";

/** For what a client sends. */
export const MAX_FRAME_BYTES = 64 * 1024;

/** The socket's close codes, beside the protocol's own. */
export const CLOSED = { stopping: 1001, failed: 1011, unauthenticated: 4401, flooding: 4429 } as const;

export interface ChannelInfo {
  name: string;
  subscribe: boolean;
  publish: boolean;
}

export interface ChannelEvent {
  /** "changed" and "removed" for content, "status" for the hub, "message" for what is published, and "gap". */
  event: string;
  /** Subscribe with it as `after` to get what follows this event. */
  cursor: string;
  data: Json;
}

/** `ref` repeats that of the frame which is answered. */
export type ServerFrame =
  | ({ type: "event"; channel: string } & ChannelEvent)
  | { type: "subscribed"; ref?: string | undefined; channel: string; cursor: string }
  | { type: "unsubscribed" | "published"; ref?: string | undefined; channel: string }
  | { type: "error"; ref?: string | undefined; channel?: string | undefined; code: ProblemCode; detail: string };
