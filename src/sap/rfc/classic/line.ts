import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { Damaged, LIMITS } from "./damage.ts";
import { EMPTY, uint32 } from "./fields.ts";

const PING = Buffer.from("NI_PING\0");
export const PONG: Buffer = Buffer.from("NI_PONG\0");
/** With so many unread, the sender has to wait. */
const WAITING_FRAMES = 64;
const KEEP_ALIVE_MS = 60_000;

/** A TCP connection that carries frames, each behind its length. It has one reader at a time. */
export class Line {
  readonly #frames: Buffer[] = [];
  #rest = EMPTY;
  #failure: unknown;
  #wake: (() => void) | undefined;

  constructor(private readonly socket: Socket) {
    socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
    socket.on("data", (packet: Buffer) => this.#take(packet));
    socket.on("error", (error) => this.cut(error));
    for (const event of ["end", "close"]) socket.on(event, () => this.cut(new Error("The partner has hung up.")));
  }

  static async open(host: string, port: number, signal?: AbortSignal): Promise<Line> {
    signal?.throwIfAborted();
    const socket = connect({ host, port });
    const line = new Line(socket);
    await once(socket, "connect", { signal }).catch((error) => {
      line.cut(error);
      throw signal?.aborted ? signal.reason : error;
    });
    return line;
  }

  get isOpen(): boolean {
    return this.#failure === undefined;
  }

  /** The protocol has room for IPv4 only. */
  get localAddress(): string {
    return /\d+\.\d+\.\d+\.\d+$/.exec(this.socket.localAddress ?? "")?.[0] ?? "127.0.0.1";
  }

  send(...parts: Buffer[]): void {
    if (!this.isOpen) return;
    this.socket.write(Buffer.concat([uint32(parts.reduce((sum, part) => sum + part.length, 0)), ...parts]));
  }

  async receive(): Promise<Buffer> {
    const frame = await this.peek();
    this.#frames.shift();
    return frame;
  }

  /** Waits for the next frame, and leaves it there. Those that arrived before the line failed are still given out. */
  async peek(): Promise<Buffer> {
    for (;;) {
      const [frame] = this.#frames;
      if (frame) return frame;
      if (!this.isOpen) throw this.#failure;
      this.socket.resume();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  /** Runs `work`, and cuts the line if the signal comes first. */
  async until<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const cut = (): void => this.cut(signal?.reason);
    if (signal?.aborted) cut();
    signal?.addEventListener("abort", cut);
    try {
      return await work();
    } finally {
      signal?.removeEventListener("abort", cut);
    }
  }

  /** Sends what is still waiting first. */
  close(): void {
    this.#fail(undefined);
    this.socket.destroySoon();
  }

  cut(reason?: unknown): void {
    this.#fail(reason);
    this.socket.destroy();
  }

  #fail(reason: unknown): void {
    this.#failure ??= reason ?? new Error("The connection is closed.");
    this.#wake?.();
  }

  #take(packet: Buffer): void {
    let rest = this.#rest.length === 0 ? packet : Buffer.concat([this.#rest, packet]);
    while (rest.length >= 4 && this.isOpen) {
      const length = rest.readUInt32BE();
      if (length > LIMITS.frame) this.cut(new Damaged(`A frame claims ${length} bytes. Does this port speak RFC?`));
      if (rest.length < 4 + length) break;
      const frame = rest.subarray(4, 4 + length);
      if (frame.equals(PING)) this.send(PONG);
      else this.#frames.push(frame);
      rest = rest.subarray(4 + length);
    }
    this.#rest = rest;
    if (this.#frames.length >= WAITING_FRAMES) this.socket.pause();
    this.#wake?.();
  }
}

export interface ListenOptions {
  /** Default: 127.0.0.1. */
  host?: string | undefined;
  /** Default: any that is free. */
  port?: number | undefined;
}

export interface Listener {
  readonly host: string;
  readonly port: number;
  /** Cuts every connection, and goes on listening. */
  cutConnections(): void;
  close(): Promise<void>;
}

/** A line ends with its `serve`. A failure there concerns that line alone. */
export async function listen(options: ListenOptions, serve: (line: Line) => Promise<void>): Promise<Listener> {
  const { host = "127.0.0.1", port = 0 } = options;
  const lines = new Set<Line>();
  const server = createServer((socket) => {
    const line = new Line(socket);
    lines.add(line);
    socket.on("close", () => lines.delete(line));
    serve(line).then(
      () => line.close(),
      (error) => line.cut(error),
    );
  });
  await once(server.listen(port, host), "listening");
  const cutConnections = (): void => {
    for (const line of lines) line.cut();
  };
  return {
    host,
    port: (server.address() as AddressInfo).port,
    cutConnections,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        cutConnections();
      }),
  };
}
