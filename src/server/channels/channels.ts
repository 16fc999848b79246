import type { WebSocket } from "@fastify/websocket";
import { CLOSED } from "../../api/channels.ts";
import { readAccessMark } from "../../auth/access-mark.ts";
import type { Json } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { readContentMark } from "../event-streams.ts";
import { News } from "../news.ts";
import type { Project } from "../project.ts";
import { limitsOf } from "../security-config.ts";
import { CONTENT } from "./config.ts";
import { Connection } from "./connection.ts";
import { ContentFeed } from "./content-feed.ts";
import { appendEvent, dropOldEvents, follow, numberEvents, readLogs } from "./event-log.ts";
import type { Feed } from "./feed.ts";
import type { Subscription } from "./frames.ts";
import { openLogFeed } from "./log-feed.ts";
import { listChannels, requireChannel } from "./rights.ts";

const TIDY_EVERY_MS = 10 * 60_000;

/** This node's sockets. All that they pass on goes through the database, so nodes need not know of each other. */
export class Channels {
  readonly news: News<"access" | "content" | "logs">;
  readonly #connections = new Set<Connection>();
  readonly #tidying: NodeJS.Timeout;

  constructor(
    private readonly project: Project,
    readonly onError: (error: unknown) => void,
  ) {
    const { database } = project;
    this.news = new News(async () => {
      await numberEvents(database);
      return {
        access: await readAccessMark(database),
        content: await readContentMark(database),
        logs: (await readLogs(database)).map(({ head }) => head).join(),
      };
    });
    this.#tidying = setInterval(() => this.#tidy().catch(onError), TIDY_EVERY_MS).unref();
  }

  /** `authenticate` runs before anything is sent or taken. The socket closes when it throws. */
  connect(socket: WebSocket, { id }: Principal, authenticate: () => Promise<Principal>): void {
    const most = limitsOf(this.project.config).sockets;
    if ([...this.#connections].filter(({ owner }) => owner === id).length >= most) {
      socket.close(CLOSED.flooding, `One user or token has up to ${most} sockets.`);
      return;
    }
    const connection = new Connection(socket, id, authenticate, this);
    this.#connections.add(connection);
    socket.once("close", () => this.#connections.delete(connection));
  }

  async require(principal: Principal, activity: "subscribe" | "publish", channel: string): Promise<void> {
    requireChannel(principal, await listChannels(this.project, principal), activity, channel);
  }

  async subscribe(principal: Principal, wanted: Subscription): Promise<Feed> {
    await this.require(principal, "subscribe", wanted.channel);
    return wanted.channel === CONTENT
      ? ContentFeed.open(this.project.repository, principal, wanted)
      : openLogFeed(this.project, principal, wanted);
  }

  /** On disk when it resolves. */
  async publish(principal: Principal, channel: string, message: Json): Promise<void> {
    await this.require(principal, "publish", channel);
    await appendEvent(this.project.database, channel, { from: principal.name, message });
  }

  async close(): Promise<void> {
    clearInterval(this.#tidying);
    await Promise.all([...this.#connections].map((each) => each.close(CLOSED.stopping, "The server is stopping.")));
  }

  async #tidy(): Promise<void> {
    const followed = new Set([...this.#connections].flatMap((each) => each.subscribed()));
    for (const channel of followed) if (channel !== CONTENT) await follow(this.project.database, channel);
    await dropOldEvents(this.project.database);
  }
}
