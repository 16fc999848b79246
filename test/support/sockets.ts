import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { WebSocket } from "ws";

/** A socket to the channels as this API client's caller. `ask` sends a frame and gives the answer to it. */
export async function openSocket({ url, headers }, more = {}) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/api/channels`, { headers: { ...headers, ...more } });
  const frames = [];
  socket.on("message", (data) => frames.push(JSON.parse(data)));
  const closed = new Promise((resolve) => socket.once("close", resolve));
  await once(socket, "open");
  onTestFinished(() => socket.terminate());

  let asked = 0;
  async function ask(frame) {
    const ref = String(++asked);
    socket.send(JSON.stringify({ ...frame, ref }));
    await expect.poll(() => frames.some((each) => each.ref === ref)).toBe(true);
    return frames.find((each) => each.ref === ref);
  }
  return {
    socket,
    frames,
    closed,
    ask,
    subscribe: (channel, filter) => ask({ type: "subscribe", channel, ...filter }),
    events: () => frames.filter(({ type }) => type === "event"),
  };
}
