import type { WebSocket } from "@fastify/websocket";
import { CLOSED, type ServerFrame } from "../../api/channels.ts";
import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { Mutex } from "../../base/mutex.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { parsePayload } from "../../hub/payload/parse.ts";
import { checkInput } from "../route.ts";
import type { Channels } from "./channels.ts";
import type { Feed } from "./feed.ts";
import { type ClientFrame, clientFrame } from "./frames.ts";

const PING_EVERY_MS = 30_000;
const CLOSING_MS = 1000;
/** With more frames than this waiting their turn, the socket is not read, so TCP slows the sender down. */
const MOST_WAITING_FRAMES = 16;

/** One socket. Its frames and deliveries take turns, and each turn begins by asking who the caller is now. */
export class Connection {
  readonly #feeds = new Map<string, Feed>();
  readonly #turns = new Mutex();
  #waitingFrames = 0;
  #isDeliveryDue = false;
  #hasAnswered = true;

  constructor(
    private readonly socket: WebSocket,
    readonly owner: string,
    private readonly authenticate: () => Promise<Principal>,
    private readonly channels: Channels,
  ) {
    const listening = this.#turns.run(() => channels.news.listen(() => this.#wake()));
    listening.catch((error: unknown) => this.#fail(error));
    const pinging = setInterval(() => this.#ping(), PING_EVERY_MS);
    socket.on("message", (data) => this.#receive(String(data)));
    socket.on("pong", () => {
      this.#hasAnswered = true;
    });
    socket.once("close", () => {
      clearInterval(pinging);
      listening.then((stop) => stop()).catch(() => {});
    });
    this.#wake();
  }

  subscribed(): string[] {
    return [...this.#feeds.keys()];
  }

  /** Resolves when it no longer uses the database. A peer that does not answer is cut off. */
  close(code: number, reason: string): Promise<void> {
    this.socket.close(code, reason);
    setTimeout(() => this.socket.terminate(), CLOSING_MS).unref();
    return this.#turns.run(async () => {});
  }

  /** A peer that has stopped reading never sees the ping, so this ends it too. */
  #ping(): void {
    if (!this.#hasAnswered) this.socket.terminate();
    this.#hasAnswered = false;
    this.socket.ping();
    this.#wake();
  }

  #receive(text: string): void {
    if (++this.#waitingFrames > MOST_WAITING_FRAMES) this.socket.pause();
    void this.#inTurn((principal) => this.#answer(principal, text)).then(() => {
      if (--this.#waitingFrames === 0) this.socket.resume();
    });
  }

  async #answer(principal: Principal, text: string): Promise<void> {
    // Its pong may be stuck behind its own frames.
    this.#hasAnswered = true;
    let input: Json = null;
    try {
      input = parsePayload(text).value;
      await this.#send([await this.#act(principal, checkInput(clientFrame, input, "frame"))]);
    } catch (error) {
      const echo = (name: string): string | undefined =>
        isRecord(input) && typeof input[name] === "string" ? input[name] : undefined;
      await this.#refuse(error, echo("channel"), echo("ref"));
    }
  }

  async #act(principal: Principal, frame: ClientFrame): Promise<ServerFrame> {
    const { ref, channel } = frame;
    if (frame.type === "publish") {
      await this.channels.publish(principal, channel, frame.data);
      return { type: "published", ref, channel };
    }
    if (frame.type === "unsubscribe") {
      this.#feeds.delete(channel);
      return { type: "unsubscribed", ref, channel };
    }
    const feed = await this.channels.subscribe(principal, frame);
    this.#feeds.set(channel, feed);
    this.#wake();
    return { type: "subscribed", ref, channel, cursor: feed.cursor };
  }

  #wake(): void {
    if (this.#isDeliveryDue) return;
    this.#isDeliveryDue = true;
    void this.#inTurn(async (principal) => {
      for (const [channel, feed] of this.#feeds) await this.#deliver(principal, channel, feed);
    }, true);
  }

  async #deliver(principal: Principal, channel: string, feed: Feed): Promise<void> {
    try {
      await this.channels.require(principal, "subscribe", channel);
      const { events, more } = await feed.next(principal);
      await this.#send(events.map((event) => ({ type: "event", channel, ...event })));
      // SQLite answers without a pause, so a long catch-up would otherwise keep every request waiting.
      if (more) setImmediate(() => this.#wake());
    } catch (error) {
      this.#feeds.delete(channel);
      await this.#refuse(error, channel);
    }
  }

  #inTurn(work: (principal: Principal) => Promise<void>, isDelivery = false): Promise<void> {
    return this.#turns
      .run(async () => {
        // Before the check, so that a revocation during it leads to another turn.
        if (isDelivery) this.#isDeliveryDue = false;
        if (this.socket.readyState === this.socket.OPEN) await work(await this.authenticate());
      })
      .catch((error: unknown) => this.#fail(error));
  }

  /** Resolves when the network has taken the frames, so nothing more is read for a subscriber who is behind. */
  async #send(frames: ServerFrame[]): Promise<void> {
    await Promise.all(frames.map((frame) => new Promise((sent) => this.socket.send(JSON.stringify(frame), sent))));
  }

  async #refuse(error: unknown, channel: string | undefined, ref?: string): Promise<void> {
    if (!(error instanceof Problem) || error.status >= 500) throw error;
    await this.#send([{ type: "error", ref, channel, code: error.code, detail: error.message }]);
  }

  #fail(error: unknown): void {
    if (error instanceof Problem && error.code === "unauthenticated") {
      void this.close(CLOSED.unauthenticated, "The session or token has ended.");
      return;
    }
    this.channels.onError(error);
    void this.close(CLOSED.failed, "The server could not go on. Connect again.");
  }
}
