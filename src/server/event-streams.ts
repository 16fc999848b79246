import { PassThrough, type Readable } from "node:stream";
import { HEARTBEAT_MS } from "../api/field.ts";
import type { Principal } from "../base/principal.ts";
import type { News } from "../sync/news.ts";

/** Server-sent events. They carry no data, only the hint to ask, so they need no rights of their own. */
export class EventStreams {
  readonly #open = new Set<PassThrough>();
  #isClosed = false;

  constructor(private readonly news: News) {}

  /** `authenticate` runs with each heartbeat. It ends the stream when it throws, and other groups mean other content. */
  async open(principal: Principal, authenticate: () => Promise<Principal>): Promise<Readable> {
    const stream = new PassThrough();
    const send = (event: string): void => {
      if (stream.writable && !stream.writableNeedDrain) stream.write(`data: ${event}\n\n`);
    };
    const stopListening = await this.news.listen(send);
    let groups = principal.groups.join();
    const beat = (now: Principal): void => {
      send(now.groups.join() === groups ? "heartbeat" : "content");
      groups = now.groups.join();
    };
    const heartbeat = setInterval(() => authenticate().then(beat, () => stream.end()), HEARTBEAT_MS);
    this.#open.add(stream);
    stream.once("close", () => {
      clearInterval(heartbeat);
      stopListening();
      this.#open.delete(stream);
    });
    send("ready");
    if (this.#isClosed) stream.end();
    return stream;
  }

  /** A server waits for its requests before it stops, and these never end by themselves. */
  close(): void {
    this.#isClosed = true;
    for (const stream of this.#open) stream.destroy();
  }
}
