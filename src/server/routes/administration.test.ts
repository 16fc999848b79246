import { describe, expect, test } from "vitest";
import { at, openWorld, secondNode, sessionFor } from "../../../test/access/world.ts";
import { apiClient } from "../../../test/support/http.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { openSocket } from "../../../test/support/sockets.ts";
import { openDevice } from "../../device/index.ts";

/** `ended` resolves when the server ends it. */
async function openStream({ url, headers }) {
  const response = await fetch(`${url}/api/sync/events`, { headers });
  expect(response.status).toBe(200);
  return { ended: response.text().catch(() => "cut") };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("each way to end access refuses the next request, and ends streams and sockets, on another node", async () => {
    const { plant, server, callers } = await openWorld({}, dialect);
    const { admin } = callers;
    const node = await secondNode(plant);
    const bystander = await openSocket(at(node, callers.other));
    const session = () => sessionFor(plant, server.url, "owner");
    const newest = async (list) => (await admin.get(`/api/${list}`)).items.at(-1).id;
    const endings = [
      [session, (client) => client.call("DELETE", "/api/session")],
      [session, async () => admin.call("DELETE", `/api/sessions/${await newest("sessions")}`)],
      [session, () => admin.post("/api/devices/phone/revoke").then(() => admin.post("/api/devices/phone/allow"))],
      [session, () => admin.post("/api/users/owner/password")],
      [session, () => admin.post("/api/users/owner/revoke")],
      [
        () => server.as({ name: "erp", groups: ["north"] }),
        async () => admin.call("DELETE", `/api/tokens/${await newest("tokens")}`),
      ],
    ];
    for (const [signIn, end] of endings) {
      const client = await signIn();
      await client.call("GET", "/api/sync/pull?device=phone");
      const [stream, socket] = [await openStream(at(node, client)), await openSocket(at(node, client))];
      await end(client);
      expect((await at(node, client).call("GET", "/api/objects")).status).toBe(401);
      expect(await stream.ended, "before any heartbeat").toBe("data: ready\n\n");
      expect(await socket.closed).toBe(4401);
    }
    expect((await bystander.subscribe("content")).type).toBe("subscribed");
  });

  test("users and groups are administered, and the audit log says who did what, but holds no secret", async () => {
    const { server, callers } = await openWorld({}, dialect);
    const { admin } = callers;
    const { password, ...ann } = await admin.post("/api/users", { name: "Ann", groups: ["nroth"] });
    expect(ann).toMatchObject({ name: "ann", admin: false, hasPassword: true, revokedAt: null });
    expect((await admin.get("/api/groups")).items).toMatchObject([
      { name: "north", users: ["owner"], contexts: ["North"] },
      { name: "nroth", users: ["ann"], contexts: [], hasHubRights: false },
      { name: "south" },
    ]);
    expect((await admin.call("PATCH", "/api/users/ann", { groups: ["north"] })).body.groups).toEqual(["north"]);
    const signIn = (name = "ann") => apiClient(server.url).call("POST", "/api/session", { name, password });
    await admin.post("/api/users/ann/revoke");
    expect((await signIn()).body.detail).toContain("revoked");
    await admin.post("/api/users/ann/allow");
    expect((await signIn()).status).toBe(200);
    await signIn(password);
    const { token } = await admin.post("/api/tokens", { name: "erp" });
    await admin.post("/api/pushes", { kind: "content" });

    const { items } = await admin.get("/api/audit?limit=9");
    expect(items.map(({ actor, action, subject }) => `${actor} ${action} ${subject}`).toReversed()).toEqual([
      "admin user.create ann",
      "admin user.change ann",
      "admin user.revoke ann",
      "ann sign-in.failed ann",
      "admin user.allow ann",
      "ann sign-in ann",
      "unknown sign-in.failed unknown",
      "admin token.create erp",
      "admin administration POST /api/pushes",
    ]);
    expect(items[0].address).toBe("127.0.0.1");
    expect((await admin.get("/api/audit?name=ANN&action=sign-in")).items).toHaveLength(1);
    const listed = JSON.stringify(
      await Promise.all(["audit", "users", "tokens", "sessions"].map((list) => admin.get(`/api/${list}`))),
    );
    for (const secret of [password, token, "scrypt"]) expect(listed).not.toContain(secret);
  });
});

test("a revoked device keeps its unsent work, and sends it once it is allowed again", async () => {
  const { plant, server, callers } = await openWorld();
  const { token } = await server.as({ name: "tablet", groups: ["north"] });
  const device = await openDevice({ url: server.url, token });
  await device.sync();
  await device.setValue("pump", "NOTE", "Leaks");
  const [{ id }] = (await callers.admin.get("/api/devices?user=tablet")).items;
  await callers.admin.post(`/api/devices/${id}/revoke`);

  await expect(device.sync()).rejects.toMatchObject({ code: "device_revoked", message: expect.stringContaining(id) });
  expect([device.unsent().length, (await plant.valuesOf("pump")).NOTE]).toEqual([1, undefined]);
  await callers.admin.post(`/api/devices/${id}/allow`);
  await device.sync();
  expect([device.unsent().length, (await plant.valuesOf("pump")).NOTE]).toEqual([0, "Leaks"]);
});

test("a revoked device's session ends whatever it has called itself since, and the user's other device goes on", async () => {
  const { plant, server, callers } = await openWorld();
  const tablet = await sessionFor(plant, server.url, "owner");
  await callers.owner.get("/api/sync/pull?device=phone");
  await callers.owner.get("/api/sync/pull?device=renamed");
  await tablet.get("/api/sync/pull?device=tablet");
  await callers.admin.post("/api/devices/phone/revoke");
  expect((await callers.owner.call("GET", "/api/sync/pull?device=renamed")).status).toBe(401);
  expect((await tablet.call("GET", "/api/sync/pull?device=tablet")).status).toBe(200);
});

test("a token works within its scopes and its rights, until it expires", async () => {
  const { plant, server, callers } = await openWorld();
  const made = await callers.admin.post("/api/tokens", {
    name: "report",
    groups: ["north"],
    scopes: ["content:read", "admin"],
    expiresIn: "30d",
  });
  expect(Date.parse(made.expiresAt) - Date.parse(made.createdAt)).toBeCloseTo(30 * 86_400_000, -4);
  const status = async (path) => (await apiClient(server.url, made.token).call("GET", `/api/${path}`)).status;
  expect(await Promise.all(["objects/pump", "objects/fan", "sync/pull?device=d", "users"].map(status))).toEqual([
    200, 404, 403, 403,
  ]);
  await plant.sql("update tokens set expires_at = 1 where name = 'report'");
  expect((await apiClient(server.url, made.token).call("GET", "/api/objects")).body).toMatchObject({
    status: 401,
    detail: expect.stringContaining("expired at 1970"),
  });
});

test.each([
  ["POST", "/api/users/Admin/revoke", undefined, "wrong_status"],
  ["PATCH", "/api/users/admin", { admin: false }, "wrong_status"],
  ["PATCH", "/api/users/owner", {}, "invalid_request"],
  ["POST", "/api/users", { name: "owner" }, "already_exists"],
  ["POST", "/api/users", { name: "new", password: "short" }, "invalid_value"],
  ["POST", "/api/tokens", { name: "t", scopes: ["all"] }, "invalid_request"],
  ["POST", "/api/tokens", { name: "t", expiresIn: "999999999999d" }, "invalid_value"],
  ["POST", "/api/devices/unknown/revoke", undefined, "not_found"],
])("%s %s with %j is refused", async (method, path, body, code) => {
  expect((await (await openWorld()).callers.admin.call(method, path, body)).body.code).toBe(code);
});
