import { describe, expect, test } from "vitest";
import { apiClient } from "../../test/support/http.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";
import { revokeTokens } from "../auth/tokens.ts";
import { createUser, setPassword } from "../auth/users.ts";
import { openDevice } from "../device/index.ts";
import { ROUTES } from "./routes/index.ts";

const PASSWORD = "correct horse";

async function signedIn(dialect) {
  const plant = await testPlant(dialect);
  const server = await plant.serve();
  await createUser(plant.database, { name: "Ann", groups: ["technicians"] }, PASSWORD);
  const stranger = apiClient(server.url);
  const { headers } = await stranger.call("POST", "/api/session", { name: "ann", password: PASSWORD });
  const setCookie = headers.get("set-cookie");
  const call = (method, path, more) =>
    stranger.call(method, path, undefined, { cookie: setCookie.split(";")[0], ...more });
  return { plant, server, stranger, setCookie, call };
}

test("the OpenAPI document lists every route with its parameters", async () => {
  const { paths } = await apiClient((await (await testPlant("sqlite")).serve()).url).get("/api/openapi.json");
  expect(Object.values(paths).flatMap(Object.keys)).toHaveLength(ROUTES.length);
  expect(paths["/api/objects"].get.parameters.map(({ name }) => name)).toEqual([
    "class",
    "where",
    "limit",
    "cursor",
    "application",
    "context",
  ]);
});

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a session lives on the server, and ends by sign-out, by age and by a new password", async () => {
    const endings = [
      ({ call }) => call("DELETE", "/api/session"),
      ({ plant }) => plant.sql("update sessions set expires_at = 1"),
      ({ plant }) => setPassword(plant.database, "ann"),
    ];
    for (const end of endings) {
      const session = await signedIn(dialect);
      expect(session.setCookie).toMatch(/HttpOnly; SameSite=Lax/);
      expect((await session.call("GET", "/api/session")).body).toMatchObject({
        name: "ann",
        admin: false,
        cockpit: false,
      });
      await end(session);
      expect((await session.call("GET", "/api/objects")).status).toBe(401);
    }
  });

  test("no secret is stored as it is, and wrong credentials all look alike", async () => {
    const { plant, server, stranger, setCookie } = await signedIn(dialect);
    const stored = JSON.stringify(
      await Promise.all(["users", "sessions", "tokens"].map((table) => plant.sql(`select * from ${table}`))),
    );
    expect(stored).toContain("scrypt$32768$8$3$");
    for (const secret of [PASSWORD, server.api.token, /=([^;]+)/.exec(setCookie)[1]])
      expect(stored).not.toContain(secret);

    for (const name of ["ann", "nobody", "a\u0000"]) {
      expect((await stranger.call("POST", "/api/session", { name, password: "wrong" })).body).toMatchObject({
        status: 401,
        code: "wrong_credentials",
      });
    }
    await revokeTokens(plant.database, "admin");
    expect((await server.api.call("GET", "/api/objects")).status).toBe(401);
  });

  test("lists come in pages, and the device client of the contract works over HTTP", async () => {
    const { api, url } = await (await testPlant(dialect)).serve();
    const first = await api.get("/api/objects?class=Tag&limit=1");
    const second = await api.get(`/api/objects?class=Tag&limit=1&cursor=${first.next}`);
    expect([first.items[0].id, second.items[0].id, second.next]).toEqual(["pump", "site", null]);

    const devices = [
      await openDevice({ url, token: api.token }),
      await openDevice({ url: `${url}/`, token: api.token }),
    ];
    for (const device of devices) await device.sync();
    for (const [index, device] of devices.entries()) await device.setValue("site", "NAME", `Name ${index}`);
    for (const device of devices) await device.sync();
    expect(devices[1].objects("Tag")).toContainEqual(await api.get("/api/objects/site"));

    const [conflict] = (await api.get("/api/conflicts")).items;
    expect(conflict).toMatchObject({ overwritten: { value: "Name 0" }, standing: { value: "Name 1" } });
    await api.post(`/api/conflicts/${conflict.id}/review`);
    expect(await api.get("/api/conflicts")).toEqual({ items: [], next: null });
  });
});

test("a cookie does not work from another site", async () => {
  const { call, server } = await signedIn("sqlite");
  expect((await call("DELETE", "/api/session", { origin: "http://other.example" })).status).toBe(403);
  expect((await call("DELETE", "/api/session", { "sec-fetch-site": "same-site" })).status).toBe(403);
  expect((await call("DELETE", "/api/session", { origin: server.url })).status).toBe(204);
});

test("a user without a context gets no content by any route", async () => {
  const api = await (await (await testPlant("sqlite")).serve()).as({ name: "outsider" });
  for (const path of ["objects", "objects/pump", "objects/pump/history", "conflicts", "sync/pull?device=d"]) {
    expect((await api.call("GET", `/api/${path}`)).body.code).toBe("no_context");
  }
  expect((await api.call("POST", "/api/conflicts/1/review")).body.code).toBe("no_context");
});

test.each([
  ["GET", "/api/objects?class=Tagg", undefined, 404, 'Did you mean "Tag"?'],
  ["GET", "/api/objects?limit=0", undefined, 400, '"limit"'],
  ["GET", "/api/objects/%E0", undefined, 400, "not a valid url"],
  ["GET", "/api/nothing", undefined, 404, "There is no route"],
  ["POST", "/api/sync/push", "{", 400, "not valid JSON"],
  [
    "POST",
    "/api/sync/push",
    { device: "d", mutations: [{ id: "a" }] },
    400,
    'At mutations.0.number: "number" is missing',
  ],
])("%s %s is answered with a problem", async (method, path, body, status, detail) => {
  const { api } = await (await testPlant("sqlite")).serve();
  expect((await api.call(method, path, body)).body).toMatchObject({ status, detail: expect.stringContaining(detail) });
});
