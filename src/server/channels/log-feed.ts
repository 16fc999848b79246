import type { ChannelEvent } from "../../api/channels.ts";
import type { Status } from "../../api/hub.ts";
import { fromStored, type Json, toIso } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { may, requireDeclared } from "../../hub/rights.ts";
import { readState } from "../../repository/state.ts";
import type { Project } from "../project.ts";
import { HUB } from "./config.ts";
import { follow, readEvents, readLogs } from "./event-log.ts";
import { EVENTS_PER_BATCH, type Feed, gapAt } from "./feed.ts";

export interface LogSubscription {
  channel: string;
  after?: string | undefined;
  interfaces?: string[] | undefined;
  statuses?: Status[] | undefined;
}

type EventData = Record<string, Json>;

/** Follows the hub or a channel of the project's own. */
export async function openLogFeed({ database, hub }: Project, user: Principal, wanted: LogSubscription): Promise<Feed> {
  const { channel, after, interfaces, statuses } = wanted;
  for (const name of interfaces ?? []) requireDeclared(hub, user, name);
  const [, givenEpoch, given] = /^(\w+)\.(\d{1,15})$/.exec(after ?? "") ?? [];
  if (after !== undefined && !given) throw new Problem("invalid_request", '"after" is not a cursor of this channel.');

  const { head } = await follow(database, channel);
  let epoch = givenEpoch ?? (await readState(database)).epoch;
  let position = Number(given ?? head);

  const cursor = (): string => `${epoch}.${position}`;

  function isShown(principal: Principal, data: EventData): boolean {
    const name = String(data.interface);
    const isWanted = (interfaces?.includes(name) ?? true) && (statuses?.some((each) => each === data.status) ?? true);
    return channel !== HUB || (isWanted && may(hub, principal, "display", name));
  }

  return {
    get cursor() {
      return cursor();
    },
    async next(principal) {
      const { state, log, rows } = await database.read(async (session) => ({
        state: await readState(session),
        log: (await readLogs(session)).find((each) => each.channel === channel) ?? { head: 0, floor: 0 },
        rows: await readEvents(session, channel, position, EVENTS_PER_BATCH),
      }));
      if (epoch !== state.epoch || position < log.floor || position > log.head) {
        [epoch, position] = [state.epoch, (await follow(database, channel)).head];
        return gapAt(cursor());
      }
      const events = rows.flatMap((row): ChannelEvent[] => {
        position = row.position;
        const data = { ...fromStored<EventData>(row.data), at: toIso(row.at) };
        return isShown(principal, data)
          ? [{ event: channel === HUB ? "status" : "message", cursor: cursor(), data }]
          : [];
      });
      return { events, more: rows.length === EVENTS_PER_BATCH };
    },
  };
}
