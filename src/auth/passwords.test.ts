import { randomBytes, scryptSync } from "node:crypto";
import { describe, expect, test, vi } from "vitest";
import { openWorld, secondNode } from "../../test/access/world.ts";
import { apiClient } from "../../test/support/http.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { authenticateWithBasic } from "../server/authenticate.ts";
import { Passwords } from "./passwords.ts";
import { verifyPassword } from "./secrets.ts";

vi.mock("./secrets.ts", { spy: true });

const PASSWORD = "correct hörse:1";

/** A hash names its own cost, so a cheap one keeps these tests quick. */
function cheapHash(password) {
  const salt = randomBytes(16);
  const hash = scryptSync(password, salt, 32, { N: 16, r: 8, p: 1 });
  return `scrypt$16$8$1$${salt.toString("base64url")}$${hash.toString("base64url")}`;
}

/** The test stands in for a reverse proxy, and so can say where each try comes from. */
async function start(dialect = "sqlite") {
  const world = await openWorld({ config: { trustedProxies: ["127.0.0.1"] } }, dialect);
  await world.plant.sql(`update users set password_hash = '${cheapHash(PASSWORD)}'`);
  const signIn = (password, { from = "192.0.2.1", name = "owner", url = world.server.url, cookie = "" } = {}) =>
    apiClient(url).call("POST", "/api/session", { name, password }, { "x-forwarded-for": from, cookie });
  const guess = async (times, options) => {
    const answers = await Promise.all(Array.from({ length: times }, (_, n) => signIn(`guess ${n}`, options)));
    return answers.filter(({ status }) => status === 401).length;
  };
  return { ...world, signIn, guess };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("an address gets ten guesses at a name, however many at once and on whichever node, until time passes", async () => {
    const { plant, callers, signIn, guess } = await start(dialect);
    const { url } = await secondNode(plant);
    expect([await guess(6), await guess(20, { url, name: " OWNER" })]).toEqual([6, 4]);
    const refused = await signIn(PASSWORD);
    expect([refused.status, refused.body.detail]).toEqual([429, "Too many wrong passwords. Try again in 5 min."]);
    expect(Number(refused.headers.get("retry-after"))).toBeGreaterThan(0);
    expect((await callers.admin.get("/api/audit?action=sign-in.throttled")).items).toMatchObject([
      { subject: "owner", address: "192.0.2.1" },
    ]);

    expect((await signIn(PASSWORD, { from: "192.0.2.2" })).status).toBe(200);
    expect((await signIn(PASSWORD, { name: "other" })).status).toBe(200);
    await plant.sql("update sign_in_failures set ends_at = 1");
    expect((await signIn(PASSWORD)).status).toBe(200);
  });

  test("strangers cannot lock a user out of a browser that they have used, and an administrator can let others in", async () => {
    const { callers, signIn, guess } = await start(dialect);
    const cookie = (await signIn(PASSWORD)).headers.getSetCookie()[1].split(";")[0];
    for (const host of [1, 2, 3, 4, 5]) expect(await guess(10, { from: `192.0.2.${host}` })).toBe(10);
    expect((await signIn(PASSWORD, { from: "192.0.2.9" })).status).toBe(429);
    expect((await signIn(PASSWORD, { cookie: `${cookie}x` })).status).toBe(429);
    expect((await signIn(PASSWORD, { cookie })).status).toBe(200);
    expect(await guess(12, { cookie }), "whoever holds that phone").toBe(10);

    await callers.admin.post("/api/users/owner/allow");
    expect((await signIn(PASSWORD)).status).toBe(200);
  });
});

test("the addresses of one IPv6 network count as one", async () => {
  const { guess } = await start();
  expect([await guess(10, { from: "2001:db8::1" }), await guess(1, { from: "2001:db8::2" })]).toEqual([10, 0]);
});

test("basic authentication takes a password or a token, hashes once, and is throttled and revoked like a sign-in", async () => {
  const { plant, server, callers } = await start();
  const project = { ...plant, passwords: new Passwords(plant.database) };
  const send = (pair, encoding = "utf8") =>
    authenticateWithBasic(project, {
      ip: "192.0.2.1",
      headers: { authorization: `Basic ${Buffer.from(pair, encoding).toString("base64")}` },
    }).then(
      ({ principal }) => principal.name,
      ({ code }) => code,
    );
  verifyPassword.mockClear();
  expect(await Promise.all(["utf8", "latin1", "utf8"].map((each) => send(`OWNER:${PASSWORD}`, each)))).toEqual([
    "owner",
    "owner",
    "owner",
  ]);
  expect(verifyPassword).toHaveBeenCalledTimes(1);
  expect([await send(`any:${server.api.token}`), await send("no colon")]).toEqual(["admin", "unauthenticated"]);

  await callers.admin.post("/api/users/owner/revoke");
  expect(await send(`owner:${PASSWORD}`)).toBe("forbidden");
  await callers.admin.post("/api/users/owner/allow");
  for (let n = 0; n < 10; n++) expect(await send(`owner:guess ${n}`)).toBe("wrong_credentials");
  expect(await send(`owner:${PASSWORD}`), "or what it remembers would confirm a guess").toBe("too_many_requests");

  const elsewhere = { authorization: `Basic ${btoa(`any:${server.api.token}`)}` };
  expect((await apiClient(server.url).call("GET", "/api/objects", undefined, elsewhere)).status).toBe(401);
});
