import type { ChannelEvent } from "../../api/channels.ts";
import type { Principal } from "../../base/principal.ts";

export const EVENTS_PER_BATCH = 200;

/** One subscription's place in its channel. It holds no events, so a slow subscriber costs no memory. */
export interface Feed {
  readonly cursor: string;
  /** The next events that the principal may see. */
  next(principal: Principal): Promise<{ events: ChannelEvent[]; more: boolean }>;
}

/** The subscriber may have missed events, and goes on from the present. */
export function gapAt(cursor: string): { events: ChannelEvent[]; more: boolean } {
  return { events: [{ event: "gap", cursor, data: null }], more: false };
}
