import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { text } from "node:stream/consumers";
import { generate } from "selfsigned";
import { onTestFinished } from "vitest";
import { SapHttp } from "../../src/sap/http/index.ts";

/** Serves on loopback until the test ends, with TLS if it is given its settings. */
export async function serving(listener, tls) {
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { server, url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}` };
}

/** A server that keeps its requests. `answer` gives `{status, headers, body}`, or "drop" to cut the line. */
export async function scripted(answer, tls) {
  const requests = [];
  const { url } = await serving(async (request, response) => {
    const { method, headers, socket } = request;
    const { pathname, searchParams } = new URL(request.url, "http://host");
    const [path, query] = [decodeURIComponent(pathname), Object.fromEntries(searchParams)];
    const seen = { method, url: request.url, path, query, headers, socket, body: await text(request) };
    requests.push(seen);
    const result = await answer(seen, requests.length);
    if (result === "drop") return socket.destroy();
    const { status = 200, body = "" } = result;
    response.writeHead(status, result.headers);
    response.end(typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body));
  }, tls);
  return { url, requests };
}

export function sapAt(url, options) {
  const http = new SapHttp({ url, ...options });
  onTestFinished(() => http.close());
  return http;
}

export const failureOf = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`It succeeded with ${JSON.stringify(value)}.`)),
    (error) => error,
  );

/** Self-signed, for loopback, and good for either end. */
export async function certificateFor(name) {
  const extensions = [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }];
  const made = await generate([{ name: "commonName", value: name }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions,
  });
  return { certificate: made.cert, key: made.private };
}
