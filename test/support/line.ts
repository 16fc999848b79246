import { EventEmitter, once } from "node:events";
import { connect, createServer } from "node:net";

/** One connection through a `Line`. The near end is the one that dialled. */
class Wire {
  isFrozen = false;
  /** Bytes that it took in and never passed on. */
  swallowed = 0;
  #onReply;

  constructor(line, near, far) {
    Object.assign(this, { near, far });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from.on("error", () => {});
      from.on("close", () => this.isFrozen || to.destroySoon());
      from.on("data", (bytes) => {
        if (from === far) this.#onReply?.();
        if (this.isFrozen || to.destroyed) this.swallowed += bytes.length;
        else {
          to.write(bytes);
          line.emit(from === near ? "request" : "reply", bytes, this);
        }
      });
    }
  }

  /** Resolves when the next reply comes, which `act` may keep from arriving. */
  atReply(act) {
    return new Promise((resolve) => {
      this.#onReply = () => {
        this.#onReply = undefined;
        resolve(act());
      };
    });
  }

  cut() {
    this.near.destroy();
    this.far.destroy();
  }

  /** Leaves it half open: nothing passes any more, not even that one end has hung up. */
  freeze() {
    this.isFrozen = true;
  }
}

/** Passes TCP on to a port on loopback, and shows each "request" and "reply" with its wire, so that a fault can be aimed. */
export class Line extends EventEmitter {
  #wires = new Set();
  #server = createServer({ noDelay: true }, (near) => {
    if (this.port === undefined) return near.destroy();
    const wire = new Wire(this, near, connect({ port: this.port, host: "127.0.0.1", noDelay: true }));
    this.#wires.add(wire);
    for (const end of [wire.near, wire.far])
      end.on("close", () => wire.near.destroyed && wire.far.destroyed && this.#wires.delete(wire));
  });

  /** `url` is then the same address by way of the line. While `port` is undefined, nobody answers. */
  static async to(address) {
    const line = new Line();
    await once(line.#server.listen(0, "127.0.0.1"), "listening");
    const url = new URL(address);
    line.port = Number(url.port) || undefined;
    url.port = line.#server.address().port;
    line.url = url.href.replace(/\/$/, "");
    return line;
  }

  /** The wires that work. */
  get wires() {
    return [...this.#wires].filter(({ isFrozen, near }) => !isFrozen && !near.destroyed);
  }

  cut() {
    const { wires } = this;
    for (const wire of wires) wire.cut();
    return wires;
  }

  freeze() {
    const { wires } = this;
    for (const wire of wires) wire.freeze();
    return wires;
  }

  close() {
    for (const wire of this.#wires) wire.cut();
    this.#server.close();
  }
}

/**
 * Calls `act(wire, line)` in place of passing on the reply to the next request, on any of the lines, that `fits`. By
 * then the far end has done what was asked. Resolves to what `act` gives, or to undefined if `signal` comes first.
 */
export function atReplyTo(lines, fits, act, signal) {
  return new Promise((resolve) => {
    let isOver = false;
    const listeners = lines.map((line) => (bytes, wire) => {
      if (fits(bytes.toString("latin1"), wire)) wire.atReply(() => isOver || end(act(wire, line)));
    });
    function end(result) {
      isOver = true;
      for (const [index, line] of lines.entries()) line.off("request", listeners[index]);
      resolve(result);
    }
    for (const [index, line] of lines.entries()) line.on("request", listeners[index]);
    signal?.addEventListener("abort", () => end(undefined));
  });
}

/** Fits the commit of a PostgreSQL transaction in which a statement matched. */
export function commitAfter(statement) {
  const armed = new WeakSet();
  return (text, wire) => {
    if (statement.test(text)) armed.add(wire);
    return /(commit|rollback)\0/.test(text) && armed.delete(wire) && text.includes("commit\0");
  };
}
