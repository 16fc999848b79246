import { z } from "zod";
import { STATUSES } from "../../api/hub.ts";
import { choice } from "../routes/as-user.ts";
import { CONTENT, HUB } from "./config.ts";

const envelope = { ref: z.string().max(200).optional(), channel: z.string().max(64) };
const names = z.array(z.string().max(200)).min(1).max(200).optional();

const FILTERS = {
  classes: CONTENT,
  hashedRemovals: CONTENT,
  application: CONTENT,
  context: CONTENT,
  interfaces: HUB,
  statuses: HUB,
} as const;

const subscription = z
  .strictObject({
    type: z.literal("subscribe"),
    ...envelope,
    after: z.string().max(300).optional(),
    classes: names,
    hashedRemovals: z.boolean().optional(),
    ...choice,
    interfaces: names,
    statuses: z.array(z.enum(STATUSES)).min(1).optional(),
  })
  .superRefine((frame, context) => {
    for (const [name, channel] of Object.entries(FILTERS)) {
      if (name in frame && frame.channel !== channel) context.addIssue(`"${name}" is for the channel ${channel}.`);
    }
  });

const frame = z.discriminatedUnion("type", [
  subscription,
  z.strictObject({ type: z.literal("unsubscribe"), ...envelope }),
  z.strictObject({ type: z.literal("publish"), ...envelope, data: z.json() }),
]);

/** The type is checked first, for a refusal that names the choices. */
export const clientFrame = z
  .looseObject({ type: z.enum(["subscribe", "unsubscribe", "publish"]) })
  .transform((input): unknown => input)
  .pipe(frame);

export type ClientFrame = z.infer<typeof clientFrame>;
export type Subscription = z.infer<typeof subscription>;
