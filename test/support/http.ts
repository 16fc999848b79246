import { once } from "node:events";
import { createServer } from "node:http";
import { connect, createServer as createTcpServer } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** `call` gives the status and body; `get` and `post` give the body, and throw unless the call succeeded. */
export function apiClient(url, token, always = {}) {
  async function call(method, path, body, headers = {}) {
    const response = await fetch(`${url}${path}`, {
      method,
      headers: {
        "content-type": "application/json",
        ...(token && { authorization: `Bearer ${token}` }),
        ...always,
        ...headers,
      },
      body: typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    // An event stream never ends.
    const isEndless = response.headers.get("content-type") === "text/event-stream";
    const content = isEndless ? await response.body.cancel().then(() => "") : await response.text();
    const isJson = response.headers.get("content-type")?.includes("json");
    return {
      status: response.status,
      headers: response.headers,
      text: content,
      body: isJson ? JSON.parse(content) : content,
    };
  }
  async function ok(...args) {
    const { status, body, text: content } = await call(...args);
    if (status >= 300) throw new Error(`${args[0]} ${args[1]} answered ${status}: ${content}`);
    return body;
  }
  return {
    url,
    token,
    headers: { ...(token && { authorization: `Bearer ${token}` }), ...always },
    call,
    get: (path) => ok("GET", path),
    post: (path, body, headers) => ok("POST", path, body, headers),
  };
}

/** A server on loopback that keeps its requests. `answer` gives a status, `{status, body}`, or "drop" to cut the line. */
export async function httpTarget(answer = () => 200) {
  const target = { requests: [], answer };
  const server = createServer(async (request, response) => {
    const raw = await text(request).catch(() => undefined);
    if (raw === undefined) return;
    const seen = {
      url: request.url,
      headers: request.headers,
      key: request.headers["idempotency-key"],
      raw,
      body: raw === "" ? undefined : JSON.parse(raw),
    };
    target.requests.push(seen);
    const result = await target.answer(seen);
    if (result === "drop") return request.socket.destroy();
    const { status = 200, body = {}, headers } = typeof result === "number" ? { status: result } : result;
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return Object.assign(target, { url: `http://127.0.0.1:${server.address().port}` });
}

/** Passes TCP on to a port until `cut`. Unlike a browser's offline switch, this also stops its service worker. */
export async function cuttableLine(url) {
  const sockets = new Set();
  let isCut = false;
  const server = createTcpServer((near) => {
    if (isCut) return near.destroy();
    const far = connect(Number(new URL(url).port), "127.0.0.1");
    for (const socket of [near, far]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => [near, far].map((each) => each.destroy()));
    }
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => {
    cut();
    server.close();
  });
  const mend = () => {
    isCut = false;
  };
  return { url: `http://127.0.0.1:${server.address().port}`, cut, mend };
}
