import { describe, expect, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { testHub } from "../../../test/support/hub.ts";
import { DIALECTS } from "../../../test/support/places.ts";

/** Queues messages behind a failed head, and then restarts the head, so that they run as a backlog. */
async function backlog(dialect, messages, { failing = [], before } = {}) {
  const target = await httpTarget();
  const hub = await testHub(
    dialect,
    `
restartGroups: { locked: { messages: [{}], maxRuns: 2, wait: 1h } }
interfaces:
  local: { autoRestart: locked, index: { a: a }, queue: { key: "{a}" }, steps: [{ handler: note }, { handler: nothing }] }
  remote: { index: { a: a }, queue: { key: "{a}" }, steps: [{ http: { url: "${target.url}" } }, { handler: note }] }
  later: { index: { a: a }, queue: { key: "{a}" }, delay: 1h, steps: [{ handler: note }] }
  two: { index: { a: a, b: b }, queue: [{ key: "{a}" }, { key: "{b}" }], steps: [{ handler: note }] }
  numbered: { index: { n: n }, queue: { key: N, sequence: n }, steps: [{ handler: note }] }`,
    { handlers: { nothing: () => {} } },
  );
  for (const name of ["head", ...failing]) hub.failing.add(name);
  const ids = {};
  for (const [interfaceName, name, more] of messages)
    ids[name] = await hub.send(interfaceName, { name, a: "Q", ...more });
  await hub.reaches(ids.head, "ERROR");
  await before?.(hub);
  hub.failing.delete("head");
  await hub.act(ids.head, "restart");
  await hub.reaches(ids.head, "SUCC");
  const commitOf = async (name) => (await hub.message(ids[name])).history.at(-1)?.endedAt;
  return { ...hub, ids, commitOf };
}

const local = (...names) => names.map((name) => ["local", name]);

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a backlog runs with its head, each with a run of its own, and stops at a failure", async () => {
    const hub = await backlog(dialect, local("head", "a", "bad", "b"), { failing: ["bad"] });
    await hub.reaches(hub.ids.bad, { status: "ERROR", runs: 1, dueAt: expect.any(String) });
    await hub.reaches(hub.ids.b, { status: "QUEUE", dueAt: null });
    await hub.reaches(hub.ids.a, { status: "SUCC", history: [{ number: 1, status: "SUCC" }] });
    expect(await hub.commitOf("a")).toBe(await hub.commitOf("head"));

    hub.failing.clear();
    await hub.act(hub.ids.bad, "restart");
    await hub.reaches(hub.ids.b, "SUCC");
    expect([await hub.effects(), (await hub.api.get("/api/hub/queues")).items]).toEqual([
      ["head", "a", "bad", "b"],
      [],
    ]);
  });

  test("nothing overtakes a message with a remote step", async () => {
    const hub = await backlog(dialect, [...local("head"), ["remote", "call"], ...local("after")]);
    await hub.reaches(hub.ids.after, "SUCC");
    expect(await hub.effects()).toEqual(["head", "call", "after"]);
  });

  test.each([
    ["a delay", [...local("head", "a"), ["later", "held"], ...local("after")]],
    [
      "another queue",
      [["local", "other", { a: "R" }], ...local("head", "a"), ["two", "held", { b: "R" }], ...local("after")],
    ],
    [
      "a missing index",
      [
        ["numbered", "head", { n: 1 }],
        ["numbered", "a", { n: 2 }],
        ["numbered", "after", { n: 4 }],
      ],
    ],
  ])("it stops at %s", async (_, messages) => {
    const hub = await backlog(dialect, messages, { failing: ["other"] });
    await hub.reaches(hub.ids.a, "SUCC");
    await hub.close();
    expect(await hub.effects()).toEqual(["head", "a"]);
  });

  test("a head that was interrupted takes no followers", async () => {
    const before = (hub) =>
      hub.sql(`update hub_messages set progress = '{"trail":[],"interruptions":1}' where status = 'ERROR'`);
    const hub = await backlog(dialect, local("head", "a"), { before });
    await hub.reaches(hub.ids.a, "SUCC");
    expect((await hub.commitOf("a")) > (await hub.commitOf("head"))).toBe(true);
  });
});
