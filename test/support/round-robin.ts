import { once } from "node:events";
import { createServer, request } from "node:http";
import { pipeline } from "node:stream";
import { onTestFinished } from "vitest";

/** Gives each request, not each connection, to the next of `targets`, which a test may replace. */
export async function roundRobin(targets) {
  const proxy = { targets, turn: 0 };
  const server = createServer((near, answer) => {
    const target = proxy.targets[proxy.turn++ % proxy.targets.length];
    const far = request(`${target}${near.url}`, { method: near.method, headers: near.headers, agent: false });
    far.on("response", (reply) => {
      answer.writeHead(reply.statusCode, { ...reply.headers, "served-by": target });
      pipeline(reply, answer, () => {});
    });
    near.pipe(far).on("error", () => answer.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return Object.assign(proxy, { url: `http://127.0.0.1:${server.address().port}` });
}
