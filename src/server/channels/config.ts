import { z } from "zod";

export const CONTENT = "content";
export const HUB = "hub";

/** The groups that may use a channel. Administrators always may. */
export interface ChannelSettings {
  subscribe?: string[];
  publish?: string[];
}

export interface ChannelConfig {
  /** Channels of your own. */
  channels?: Record<string, ChannelSettings>;
}

const groups = z.array(z.string()).optional();
const isFree = (name: string): boolean => /^[a-z\d][\w-]{0,63}$/i.test(name) && name !== CONTENT && name !== HUB;

export const CHANNEL_SHAPE = {
  channels: z
    .record(z.string(), z.strictObject({ subscribe: groups, publish: groups }))
    .refine(
      (channels) => Object.keys(channels).every(isFree),
      `A channel's name has up to 64 letters, digits, - or _, and is neither "${CONTENT}" nor "${HUB}".`,
    )
    .optional(),
};
