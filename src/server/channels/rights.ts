import type { ChannelInfo } from "../../api/channels.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { contextsOf } from "../../content/access.ts";
import { visibleInterfaces } from "../../hub/rights.ts";
import type { Project } from "../project.ts";
import { CONTENT, HUB } from "./config.ts";

/** The channels that the principal has any right on. */
export async function listChannels({ config, hub, repository }: Project, principal: Principal): Promise<ChannelInfo[]> {
  const model = await repository.findModel();
  const isIn = (groups: string[] = []): boolean =>
    principal.admin || groups.some((group) => principal.groups.includes(group));
  return [
    {
      name: CONTENT,
      subscribe: !!model && (principal.admin || contextsOf(model, principal).length > 0),
      publish: false,
    },
    { name: HUB, subscribe: visibleInterfaces(hub, principal)?.length !== 0, publish: false },
    ...Object.entries(config.channels ?? {}).map(([name, { subscribe, publish }]) => ({
      name,
      subscribe: isIn(subscribe),
      publish: isIn(publish),
    })),
  ].filter(({ subscribe, publish }) => subscribe || publish);
}

/** To someone with no right on a channel, it does not exist. */
export function requireChannel(
  { name: user }: Principal,
  theirs: ChannelInfo[],
  activity: "subscribe" | "publish",
  name: string,
): void {
  const channel = theirs.find((each) => each.name === name);
  const names = theirs.map((each) => each.name);
  if (!channel) throw new Problem("not_found", unknownName("channel", name, names));
  if (!channel[activity]) throw new Problem("forbidden", `${user} may not ${activity} to the channel ${name}.`);
}
