import { PassThrough, type Readable } from "node:stream";
import { HEARTBEAT_MS } from "../api/field.ts";
import { readAccessMark } from "../auth/access-mark.ts";
import { describeRights } from "../auth/principals.ts";
import type { Principal } from "../base/principal.ts";
import { readState } from "../repository/state.ts";
import type { Session } from "../store/session.ts";
import { lastPushId } from "../sync/pushes.ts";
import { News } from "./news.ts";
import { Pacer } from "./pacer.ts";

/** Each hint of new content brings a pull. Without a limit, a large plant's pulls would leave no time for its pushes. */
const CONTENT_HINTS_PER_HALF_SECOND = 50;

/** Server-sent events. They carry no data, only the hint to ask, so they need no rights of their own. */
export class EventStreams {
  readonly #open = new Set<PassThrough>();
  readonly #news: News<"access" | "push" | "content">;
  readonly #contentHints = new Pacer(CONTENT_HINTS_PER_HALF_SECOND, 500);
  #isClosed = false;

  constructor(session: Session) {
    this.#news = new News(async () => ({
      access: await readAccessMark(session),
      push: String(await lastPushId(session)),
      content: await readContentMark(session),
    }));
  }

  get size(): number {
    return this.#open.size;
  }

  /**
   * `authenticate` runs whenever anyone's access has changed, and with each heartbeat. It ends the stream when it
   * throws, and other rights mean other content.
   */
  async open(principal: Principal, authenticate: () => Promise<Principal>): Promise<Readable> {
    const stream = new PassThrough();
    const send = (event: string): void => {
      if (stream.writable && !stream.writableNeedDrain) stream.write(`data: ${event}\n\n`);
    };
    const hint = (): void => send("content");
    let rights = describeRights(principal);
    const follow = (now: Principal): void => {
      if (describeRights(now) !== rights) hint();
      rights = describeRights(now);
    };
    const check = (): Promise<unknown> => authenticate().then(follow, () => stream.end());
    const reactions = { access: check, push: () => send("push"), content: () => this.#contentHints.ask(hint) };
    const stopListening = await this.#news.listen((topic) => reactions[topic]());
    const heartbeat = setInterval(() => check().then(() => send("heartbeat")), HEARTBEAT_MS);
    this.#open.add(stream);
    stream.once("close", () => {
      clearInterval(heartbeat);
      stopListening();
      this.#open.delete(stream);
    });
    send("ready");
    // For a revocation between the request's own check and the start of listening.
    await check();
    if (this.#isClosed) stream.end();
    return stream;
  }

  /** A server waits for its requests before it stops, and these never end by themselves. */
  close(): void {
    this.#isClosed = true;
    for (const stream of this.#open) stream.destroy();
  }
}

export async function readContentMark(session: Session): Promise<string> {
  const { epoch, scope_version, release, change } = await readState(session);
  return [epoch, scope_version, release, change].join();
}
