import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { text } from "node:stream/consumers";
import { generate } from "selfsigned";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { openWorld, sessionFor } from "../../test/access/world.ts";
import { apiClient, httpTarget } from "../../test/support/http.ts";
import { folderWith } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";
import { createUser } from "../auth/users.ts";
import { request } from "../device/http.ts";
import { loadConfig } from "./load-config.ts";

async function statuses(client, times, path = "/api/session", headers) {
  const seen = [];
  while (seen.length < times) seen.push((await client.call("GET", path, undefined, headers)).status);
  return seen;
}

/** Without a body, only the head is ever sent. */
async function raw(url, { body, ...options }) {
  const outgoing = (url.startsWith("https") ? httpsRequest : httpRequest)(url, options).on("error", () => {});
  if (body === undefined) outgoing.flushHeaders();
  else outgoing.end(body);
  const [response] = await once(outgoing, "response");
  const content = await text(response).finally(() => outgoing.destroy());
  return { status: response.statusCode, headers: response.headers, content };
}

test("each session, token and stranger's address has a rate of its own", async () => {
  const limits = { requestsPerSession: 2, requestsPerToken: 3, requestsPerAddress: 1 };
  const { plant, server, callers } = await openWorld({ config: { limits } });
  const stranger = apiClient(server.url);
  expect(await statuses(stranger, 2, "/api/openapi.json")).toEqual([200, 429]);
  expect(await statuses(stranger, 1, "/api/openapi.json", { "x-forwarded-for": "192.0.2.1" })).toEqual([429]);
  expect(await statuses(stranger, 2, "/healthz")).toEqual([200, 200]);
  expect(await statuses(callers.owner, 3)).toEqual([200, 200, 429]);
  expect(await statuses(await sessionFor(plant, server.url, "owner"), 1)).toEqual([200]);
  expect(await statuses(server.api, 4)).toEqual([200, 200, 200, 429]);
  const { body, headers } = await server.api.call("GET", "/api/session");
  expect([body.code, Number(headers.get("retry-after")) > 0]).toEqual(["too_many_requests", true]);
});

test("a device that is told to wait sends nothing until that time has passed", async () => {
  const target = await httpTarget(() => ({ status: 429, headers: { "retry-after": "60" } }));
  const push = () => request(target, "POST", "/api/sync/push", {});
  for (let n = 0; n < 3; n++) await expect(push()).rejects.toMatchObject({ code: "too_many_requests", seconds: 60 });
  expect(target.requests).toHaveLength(1);

  target.answer = () => 200;
  const clock = vi.spyOn(performance, "now").mockReturnValue(performance.now() + 61_000);
  onTestFinished(() => clock.mockRestore());
  expect(await push()).toEqual({});
});

test("a body that is too large, or a stranger's, is refused before it is sent, and deep nesting is refused", async () => {
  const { server, callers } = await openWorld();
  const announce = (path, bytes, headers) =>
    raw(`${server.url}${path}`, {
      method: "POST",
      headers: { ...headers, "content-length": bytes, "content-type": "application/json" },
    });
  expect(await announce("/api/session", 300_000)).toMatchObject({
    status: 413,
    content: expect.stringContaining("262144"),
  });
  expect((await announce("/api/sync/push", 6_000_000, callers.owner.headers)).status).toBe(413);
  expect((await announce("/api/sync/push", 1000)).status).toBe(401);
  expect((await announce("/api/imports", 1000, callers.owner.headers)).status).toBe(403);
  const deep = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;
  expect((await apiClient(server.url).call("POST", "/api/session", deep)).body.detail).toContain("64 levels");
});

test("a client that offers HTTP/2 with a plain request is served as ever", async () => {
  const { server } = await openWorld();
  const headers = {
    ...server.api.headers,
    connection: "Upgrade, HTTP2-Settings",
    upgrade: "h2c",
    "content-type": "application/json",
  };
  const { status, content } = await raw(`${server.url}/api/tokens`, {
    method: "POST",
    headers,
    body: '{"name":"java"}',
  });
  expect([status, JSON.parse(content).name]).toEqual([200, "java"]);
});

test("a browser's basic password does not work from another site, and the configured address is our own", async () => {
  const { callers } = await openWorld({ config: { url: "https://plant.example" } });
  const from = async (origin, more) =>
    (await callers.admin.call("POST", "/api/users/owner/allow", {}, { origin, ...more })).status;
  expect(await from("https://other.example", { authorization: `Basic ${btoa("a:b")}` })).toBe(403);
  expect([await from("https://plant.ex"), await from("null"), await from("https://plant.example")]).toEqual([
    403, 403, 200,
  ]);
});

test.each([
  [["127.0.0.0/8"], "192.0.2.7", true],
  [["192.0.2.200"], "127.0.0.1", false],
  [undefined, "127.0.0.1", false],
])("with the trusted proxies %j, a forwarded sign-in comes from %s", async (trustedProxies, address, isSecure) => {
  const { plant, server } = await openWorld({ config: { trustedProxies } });
  const forwarded = { "x-forwarded-for": "203.0.113.1, 192.0.2.7", "x-forwarded-proto": "https" };
  const ann = await createUser(plant.database, { name: "ann" });
  const { headers } = await apiClient(server.url).call("POST", "/api/session", ann, forwarded);
  expect([headers.getSetCookie()[0].includes("Secure"), headers.has("strict-transport-security")]).toEqual([
    isSecure,
    isSecure,
  ]);
  expect((await server.api.get("/api/audit?action=sign-in")).items[0].address).toBe(address);
});

test("with a certificate it serves HTTPS and secure sockets, and says so when the files are unsound", async () => {
  const names = [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }];
  const pem = await generate([{ name: "commonName", value: "plant" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions: names,
  });
  const files = { "cert.pem": pem.cert, "key.pem": pem.private };
  const serve = async (key) =>
    (await testPlant("sqlite", { files, config: { tls: { cert: "cert.pem", key } } })).serve();
  const { url, api } = await serve("key.pem");
  expect(url).toMatch(/^https:/);
  expect(await raw(`${url}/healthz`, { ca: pem.cert, body: "" })).toMatchObject({
    status: 200,
    headers: { "strict-transport-security": "max-age=31536000" },
  });
  const socket = new WebSocket(`${url.replace("https", "wss")}/api/channels`, { ca: pem.cert, headers: api.headers });
  await once(socket, "open");
  socket.close();
  await expect(serve("cert.pem")).rejects.toThrow('"tls" needs a PEM certificate (cert.pem) and its key (cert.pem)');
});

test("a map's server cannot redirect the call, nor pass a page off as a tile", async () => {
  const elsewhere = await httpTarget();
  const tiles = await httpTarget(({ url }) =>
    url === "/1/1/1"
      ? { status: 302, headers: { location: elsewhere.url } }
      : { headers: { "content-type": "image/svg+xml" } },
  );
  const { callers } = await openWorld({ config: { map: { tiles: `${tiles.url}/{z}/{x}/{y}` } } });
  for (const path of ["1/1/1", "2/2/2", "3/3/..%2F"])
    expect((await callers.owner.call("GET", `/api/map/${path}`)).status).toBe(404);
  expect([tiles.requests.length, elsewhere.requests.length]).toEqual([2, 0]);
});

test.each([
  ['trustedProxies: ["all"]', "address or range"],
  ["limits: { sockets: 0 }", "above 0"],
  ["limits: { socket: 5 }", '"sockets"'],
  ["channels: { hub: {} }", 'neither "content" nor "hub"'],
])("the setting %s is refused", async (setting, reason) => {
  await expect(loadConfig(folderWith({ "walkdown.config.ts": `export default { ${setting} };` }))).rejects.toThrow(
    reason,
  );
});
