import { describe, expect, test } from "vitest";
import { httpTarget } from "../../test/support/http.ts";
import { testHub } from "../../test/support/hub.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { MAX_PAYLOAD_BYTES } from "./payload/parse.ts";

const INTERFACES = `
interfaces:
  auto:
    schema: { type: object, required: [name], properties: { items: { type: array, items: { type: integer } } } }
    steps: [{ handler: note }]
  manual: { processing: manual, steps: [{ handler: note }] }
  direct: { processing: synchronous, steps: [{ handler: note }] }
routers:
  any:
    - { when: { header-plant: "10+0", kind: "*" }, interface: manual }
    - { when: { header-plant: 2000 }, interface: auto }
  coded: { mapper: choose }`;
const OPTIONS = { mappers: { choose: ({ to }) => to } };
const path = (name) => `/api/hub/interfaces/${name}/messages`;

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a repeated Idempotency-Key gives the first message, also when the repeats come at once", async () => {
    const hub = await testHub(dialect, INTERFACES, OPTIONS);
    for (const name of ["auto", "direct"]) {
      const ids = await Promise.all([1, 2, 3, 4, 5].map(() => hub.send(name, { name }, { "idempotency-key": "k" })));
      expect(new Set(ids).size).toBe(1);
      await hub.reaches(ids[0], "SUCC");
    }
    expect(await hub.effects()).toEqual(["auto", "direct"]);
  });

  test("a manual message waits in READY until it is released", async () => {
    const hub = await testHub(dialect, INTERFACES, OPTIONS);
    const { id, status } = await hub.api.post(path("manual"), { name: "held" });
    await hub.reaches(await hub.send("auto", { name: "free" }), "SUCC");
    expect([status, await hub.effects()]).toEqual(["READY", ["free"]]);
    await hub.act(id, "restart");
    await hub.reaches(id, "SUCC");
  });

  test("a synchronous caller gets the result, and its failure can only be copied", async () => {
    const hub = await testHub(dialect, INTERFACES, OPTIONS);
    expect(await hub.api.post(path("direct"), { name: "good" })).toMatchObject({ status: "SUCC" });
    hub.failing.add("bad");
    const failed = await hub.api.post(path("direct"), { name: "bad" });
    expect(failed).toMatchObject({
      status: "ERROR",
      log: [{ type: "E", class: "M3", number: "897", variables: ["bad"], text: "bad is locked" }],
    });
    for (const action of ["restart", "acknowledge", "edit"]) {
      expect((await hub.api.call("POST", `/api/hub/messages/${failed.id}/${action}`, { payload: {} })).body.code).toBe(
        "wrong_status",
      );
    }
    hub.failing.clear();
    const copy = await hub.act(failed.id, "copy");
    await hub.act(copy.id, "restart");
    await hub.reaches(copy.id, "SUCC");
  });

  test("a payload is stored and sent on exactly as it came", async () => {
    const target = await httpTarget();
    const hub = await testHub(
      dialect,
      `interfaces: { out: { index: { a: a }, queue: { key: "{a}" }, steps: [{ http: { url: "${target.url}" } }] } }`,
    );
    const text = '{"a": "\\u0000\\ud800", "big": 12345678901234567890.10, "__proto__": {"x": 1}}';
    const id = await hub.send("out", text);
    await hub.reaches(id, "SUCC");
    expect([target.requests[0].raw, (await hub.api.call("GET", `/api/hub/messages/${id}/payload`)).text]).toEqual([
      text,
      text,
    ]);
  });
});

test("a router chooses the interface by payload", async () => {
  const hub = await testHub("sqlite", INTERFACES, OPTIONS);
  const chosen = async (router, payload) =>
    (await hub.message(await hub.send(router, { name: "x", ...payload }))).interface;
  expect([
    await chosen("any", { header: { plant: 1010 } }),
    await chosen("any", { header: { plant: "2000" } }),
    await chosen("coded", { to: "direct" }),
  ]).toEqual(["manual", "auto", "direct"]);
  expect((await hub.api.call("POST", path("any"), {})).body.detail).toContain("has no interface for this payload");
});

test("a payload that is malformed, unfit or too large is refused with its cause, and nothing is stored", async () => {
  const hub = await testHub("sqlite", INTERFACES, OPTIONS);
  const cases = [
    ["auto", '{"name": ', 400, "not valid JSON"],
    ["auto", "", 400, "has no body"],
    ["auto", Buffer.from('{"name":"\xfc"}', "latin1"), 400, "not valid UTF-8"],
    ["auto", { name: "x", items: [1, "two"] }, 422, "items[2] must be integer"],
    ["manual", `${"[".repeat(100_000)}${"]".repeat(100_000)}`, 422, "limit of 64 levels"],
    ["manual", JSON.stringify("x".repeat(MAX_PAYLOAD_BYTES)), 413, `${MAX_PAYLOAD_BYTES}`],
    ["atuo", {}, 404, 'Did you mean "auto"?'],
  ];
  for (const [name, body, status, detail] of cases) {
    expect((await hub.api.call("POST", path(name), body)).body).toMatchObject({
      status,
      detail: expect.stringContaining(detail),
    });
  }
  expect(await hub.search()).toEqual([]);
});
