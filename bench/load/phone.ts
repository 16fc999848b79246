// What the field app asks of the server, from a device that counts what it gets and keeps none of it.
import { randomUUID } from "node:crypto";
import { Agent, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { queryOf } from "../../dist/device/http.js";

/** As in the app. */
const TIMEOUT_MS = 60_000;

export class Phone {
  id = randomUUID();
  branches = [];
  levels = [];
  cursor;
  /** Objects so far. */
  received = 0;
  pulls = 0;
  emptyPages = 0;
  bytes = 0;
  longestWait = 0;
  /** The status id of the last push that it has taken. */
  status = 0;
  #agent = new Agent({ keepAlive: true, timeout: TIMEOUT_MS });
  #applied = 0;
  #epoch;
  #syncing;
  #isAskedAgain = false;
  #isClosed = false;

  constructor(url, { secret, area }) {
    this.url = url;
    this.area = area;
    this.headers = { cookie: `walkdown_session=${secret}`, "accept-encoding": "gzip" };
  }

  /** Any number of calls during a sync lead to one more. */
  sync() {
    this.#isAskedAgain = true;
    this.#syncing ??= (async () => {
      while (this.#isAskedAgain) {
        this.#isAskedAgain = false;
        for (let more = true; more; ) ({ more, cursor: this.cursor } = await this.pull());
      }
      this.#syncing = undefined;
    })();
    return this.#syncing;
  }

  async download(id, kind = this.branches) {
    kind.push(id);
    for (let page; page?.more ?? true; ) page = await this.pull({ catchUp: id, after: page?.cursor });
    await this.sync();
  }

  /** One page, after which the cursor is as it was. */
  async pull(more = {}) {
    const { id: device, cursor, branches, levels } = this;
    const text = await this.call(
      `/api/sync/pull?${queryOf({ device, cursor, takesRemovals: true, branches, levels, ...more })}`,
    );
    // Parsing 1,000 devices' objects in one process would measure this process.
    const [start, end] = [text.lastIndexOf('"objects":[') + 11, text.lastIndexOf('],"more":')];
    const page = JSON.parse(text.toString("utf8", 0, start) + text.toString("utf8", end));
    page.count = 0;
    for (let at = text.indexOf(OBJECT, start); at >= 0; at = text.indexOf(OBJECT, at + 1)) page.count++;
    this.received += page.count;
    this.pulls++;
    if (page.more && page.count === 0) this.emptyPages++;
    this.#epoch = page.epoch;
    return page;
  }

  async send(mutations) {
    const entry = { at: new Date().toISOString(), seen: 0, epoch: this.#epoch };
    const numbered = mutations.map((mutation) => ({ ...entry, id: randomUUID(), number: ++this.#applied, mutation }));
    const reply = JSON.parse(await this.call("/api/sync/push", { device: this.id, mutations: numbered }));
    if (reply.applied !== this.#applied || reply.results.some(({ refusal }) => refusal))
      throw new Error(`A push was not applied: ${JSON.stringify(reply)}`);
  }

  /** Opens the event stream, and from then on answers each hint as the app does. */
  async listen(onError) {
    const stream = await this.#open("/api/sync/events");
    stream.on("data", (events) => {
      if (events.includes("content")) this.sync().catch(onError);
      if (events.includes("push")) this.#takePushes().catch(onError);
    });
    stream.on("error", () => {});
    stream.on("close", () => this.#isClosed || onError(new Error("An event stream has ended.")));
  }

  async close() {
    this.#isClosed = true;
    await this.#syncing?.catch(() => {});
    this.#agent.destroy();
  }

  async call(path, body) {
    const start = performance.now();
    const response = await this.#open(path, body, AbortSignal.timeout(TIMEOUT_MS));
    const bytes = await buffer(response);
    this.bytes += bytes.length;
    this.longestWait = Math.max(this.longestWait, performance.now() - start);
    return response.headers["content-encoding"] ? gunzipSync(bytes, { chunkSize: 1 << 19 }) : bytes;
  }

  async #takePushes() {
    await this.sync();
    const reply = JSON.parse(await this.call(`/api/sync/pushes?${queryOf({ device: this.id, status: this.status })}`));
    if (reply.pushes.length > 0) await this.sync();
    this.status = reply.status;
  }

  async #open(path, body, signal) {
    const headers = body ? { ...this.headers, "content-type": "application/json" } : this.headers;
    const options = { method: body ? "POST" : "GET", headers, agent: this.#agent, signal };
    const response = await new Promise((resolve, reject) =>
      request(this.url + path, options, resolve)
        .on("error", reject)
        .end(JSON.stringify(body)),
    );
    if (response.statusCode !== 200) throw new Error(`${path}: ${response.statusCode} ${await buffer(response)}`);
    return response;
  }
}

const OBJECT = Buffer.from('"values":');
