// Walks the route table. An `adminRoute` needs no case. Every other route has one or a list of them in a file of
// access/areas/, which exports `{ plant, prepare, routes }`: options for the test plant, a function that fills it, and
// the cases by "METHOD /path". A case is one of:
//
//   { open: "why" }               It needs no sign-in.
//   { anyUser: "why" }            It gives each caller only what is their own by its nature.
//   { allowed: "owner", path, body, headers }
//                                 That caller succeeds. Every other gets 403 or 404, and nothing is stored.
//   { allowed, shows: "text" }    A list: others may get an answer, but only the allowed caller finds that text in it.
//
// `path` and `body` may be functions of what `prepare` returned and of the caller's name. The allowed calls come last,
// in the order of the file.

import { readdirSync } from "node:fs";
import { pino } from "pino";
import { expect, test } from "vitest";
import { SCOPES } from "../src/api/administration.ts";
import { buildApp } from "../src/server/app.ts";
import { ROUTES } from "../src/server/routes/index.ts";
import { scopesOf } from "../src/server/scopes.ts";
import { openWorld, SECRET } from "./access/world.ts";
import { apiClient } from "./support/http.ts";
import { testPlant } from "./support/plant.ts";

const AREAS = await Promise.all(
  readdirSync(new URL("access/areas", import.meta.url)).map(async (file) => [
    file,
    (await import(`./access/areas/${file.replace(/\.ts$/, "")}.ts`)).default,
  ]),
);
const casesOf = ({ routes }) =>
  Object.entries(routes).flatMap(([name, cases]) => [cases].flat().map((each) => [name, each]));
const CASES = AREAS.flatMap(([, area]) => casesOf(area));
const USERS = ["owner", "other", "nobody"];

const nameOf = ({ method, path }) => `${method} ${path}`;
const callAny = (client, { method, path }, headers) =>
  client.call(method, path.replace(/:\w+/g, "1"), undefined, headers);
const namesOf = (cases) => [...new Set(cases.map(([name]) => name))].sort();

test("each route has its case, and each case its route", () => {
  expect(namesOf(CASES)).toEqual(
    ROUTES.filter(({ isForAdmins }) => !isForAdmins)
      .map(nameOf)
      .sort(),
  );
  expect(namesOf(CASES.filter(([, { open }]) => open))).toEqual(
    ROUTES.filter(({ open }) => open)
      .map(nameOf)
      .sort(),
  );
  expect(CASES.filter(([, { open, anyUser, allowed }]) => !(open || anyUser || allowed))).toEqual([]);
});

test("no route can be registered outside the table", async () => {
  const app = await buildApp(await testPlant("sqlite"), pino({ level: "silent" }));
  expect(() => app.get("/api/extra", async () => SECRET)).toThrow(
    "GET /api/extra must be declared in the route table.",
  );
});

test("strangers, other sites, tokens without the scope and users on administrators' routes get nothing", async () => {
  const { server, callers, stored } = await openWorld();
  const strangers = [
    {},
    { authorization: "Bearer wd_wrong" },
    { authorization: `Basic ${btoa(`sap:wd_${"x".repeat(43)}`)}` },
    { cookie: "walkdown_session=wrong" },
  ].map((headers) => apiClient(server.url, undefined, headers));
  const guarded = ROUTES.filter(({ open }) => !open);
  const confined = new Map();
  for (const route of guarded) {
    const needed = scopesOf(route.method, route.path);
    const scopes = SCOPES.filter((scope) => !needed.includes(scope));
    if (needed !== "any") confined.set(route, await server.as({ name: "confined", admin: true, scopes }));
  }

  const before = await stored();
  for (const route of guarded) {
    const refuses = async (client, code, headers) =>
      expect.soft((await callAny(client, route, headers)).body.code, nameOf(route)).toBe(code);
    for (const stranger of strangers) await refuses(stranger, "unauthenticated");
    if (confined.has(route)) await refuses(confined.get(route), "forbidden");
    if (route.method !== "GET") await refuses(callers.admin, "forbidden", { origin: "http://other.example" });
    if (route.isForAdmins) for (const name of USERS) await refuses(callers[name], "forbidden");
  }
  expect(await stored()).toEqual(before);
});

test.each(AREAS)("%s: a user without the right, and one who asks for another's, get nothing", async (_, area) => {
  const world = await openWorld(area.plant);
  const prepared = await area.prepare?.(world);
  const cases = casesOf(area).filter(([, { allowed }]) => allowed);
  function call(caller, name, { path = name.split(" ")[1], body, headers }) {
    const given = (part) => (typeof part === "function" ? part(prepared, caller) : part);
    return world.callers[caller].call(name.split(" ")[0], given(path), given(body), headers);
  }

  for (const [name, each] of cases) {
    const before = await world.stored();
    for (const caller of USERS.filter((user) => user !== each.allowed)) {
      const { status, text } = await call(caller, name, each);
      expect.soft(each.shows ? [200, 403, 404] : [403, 404], `${name} as ${caller}: ${text}`).toContain(status);
      for (const hidden of [SECRET, each.shows ?? SECRET])
        expect.soft(text, `${name} as ${caller}`).not.toContain(hidden);
    }
    expect.soft(await world.stored(), `what ${name} stored`).toEqual(before);
  }
  // Without this, a mistyped case would pass as a refusal.
  for (const [name, each] of cases) {
    const { status, text } = await call(each.allowed, name, each);
    expect.soft(status, `${name} as ${each.allowed}: ${text}`).toBeLessThan(300);
    expect.soft(text, `${name} as ${each.allowed}`).toContain(each.shows ?? "");
  }
});
