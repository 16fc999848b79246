import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { httpTarget } from "../../test/support/http.ts";
import { logOf, testHub } from "../../test/support/hub.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { seeded } from "../../test/support/random.ts";
import { openProject } from "../server/project.ts";
import { Worker } from "./engine/worker.ts";

const QUEUES = `
interfaces:
  moves: &moves
    index: { material: material }
    queue: { key: "MATERIAL_{material}" }
    steps: [{ handler: note }]
  counts: *moves
  transfers:
    index: { from: from, to: to }
    queue: [{ key: "MATERIAL_{from}" }, { key: "MATERIAL_{to}" }]
    steps: [{ handler: note }]
  orders:
    index: { order: order, position: position }
    queue: { key: "ORDER_{order}", sequence: position }
    steps: [{ handler: note }]`;

/** A second server's worker on the same database. */
async function secondWorker(hub) {
  const project = await openProject(hub.directory, hub.environment, hub.config);
  const errors = [];
  const worker = new Worker(project.hub, (error) => errors.push(error));
  await worker.start();
  onTestFinished(async () => {
    await worker.stop();
    await project.database.close();
    expect(errors).toEqual([]);
  });
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test.each(["restart", "acknowledge", "edit"])(
    "a failed head blocks its queue, across interfaces, and no other, until %s",
    async (action) => {
      const hub = await testHub(dialect, QUEUES);
      hub.failing.add("head");
      const head = await hub.send("moves", { name: "head", material: "0004711" });
      const next = await hub.send("counts", { name: "next", material: 4711 });
      await hub.reaches(head, "ERROR");
      await hub.reaches(await hub.send("moves", { name: "other", material: "4712" }), "SUCC");
      expect(await hub.message(next)).toMatchObject({
        status: "QUEUE",
        waitsFor: [`message ${head} (ERROR) at the head of MATERIAL_4711`],
      });
      expect((await hub.api.get("/api/hub/queues?blocked=true&key=l_47")).items).toMatchObject([
        { key: "MATERIAL_4711", state: "failed", length: 2 },
      ]);

      hub.failing.clear();
      await hub.act(head, action, { payload: { name: "edited", material: "4711" } });
      await hub.reaches(next, "SUCC");
      expect(await hub.effects()).toEqual([
        "other",
        ...{ restart: ["head"], acknowledge: [], edit: ["edited"] }[action],
        "next",
      ]);
      expect((await hub.message(head)).status).toBe({ restart: "SUCC", acknowledge: "ACK", edit: "OBS" }[action]);
    },
  );

  test("an edit that corrects the key moves to that queue, and frees the old one", async () => {
    const hub = await testHub(dialect, QUEUES);
    hub.failing.add("wrong").add("stuck");
    const [wrong, behind, stuck] = [
      await hub.send("moves", { name: "wrong", material: 1 }),
      await hub.send("moves", { name: "behind", material: 1 }),
      await hub.send("moves", { name: "stuck", material: 2 }),
    ];
    for (const id of [wrong, stuck]) await hub.reaches(id, "ERROR");
    const { id } = await hub.act(wrong, "edit", { payload: { name: "right", material: 2 } });
    await hub.reaches(behind, "SUCC");
    expect((await hub.message(id)).waitsFor).toEqual([`message ${stuck} (ERROR) at the head of MATERIAL_2`]);
  });

  test("the sender's index decides the order, and a gap is named and can be skipped", async () => {
    const hub = await testHub(dialect, QUEUES);
    const send = (position) => hub.send("orders", { name: `p${position}`, order: "7", position });
    const ids = {};
    for (const position of [1, 3, "002", 5, 4, 8]) ids[position] = await send(position);
    await hub.reaches(ids[5], "SUCC");
    expect(await hub.effects()).toEqual(["p1", "p002", "p3", "p4", "p5"]);
    expect((await hub.api.get("/api/hub/queues")).items).toMatchObject([
      { state: "gap", head: 6, maySkip: true, messages: [{ waitsFor: ["index 6 of ORDER_7, which has not arrived"] }] },
    ]);

    for (const [position, error] of [
      [8, "Another message holds index 8"],
      [3, "already past index 3"],
      [0, "a whole number from 1"],
    ]) {
      const id = await send(position);
      expect(await hub.message(id)).toMatchObject({ status: "ERROR", error: expect.stringContaining(error) });
      expect((await hub.act(id, "restart")).status).toBe("ERROR");
    }

    const skip = () => hub.api.call("POST", "/api/hub/queues/skip", { key: "ORDER_7", index: 6 });
    await send(10);
    expect((await skip()).body).toEqual({ head: 8 });
    expect(logOf(await hub.reaches(ids[8], "SUCC"))).toContain("admin skipped the missing indexes 6 to 7");
    expect((await skip()).status).toBe(409);
    expect(await hub.effects()).not.toContain("p10");
  });

  test("a copy runs outside a sequence, and an edited index leaves the right one awaited", async () => {
    const hub = await testHub(dialect, QUEUES);
    hub.failing.add("second");
    const second = await hub.send("orders", { name: "second", order: 1, position: 1 });
    await hub.reaches(second, "ERROR");
    hub.failing.clear();
    const edited = await hub.act(second, "edit", { payload: { name: "second", order: 1, position: 2 } });
    const first = await hub.send("orders", { name: "first", order: 1, position: 1 });
    await hub.reaches(edited.id, "SUCC");

    const copy = await hub.act(first, "copy");
    expect(copy.status).toBe("COPY");
    await hub.act(copy.id, "restart");
    await hub.reaches(copy.id, { status: "SUCC", original: first });
    expect(await hub.effects()).toEqual(["first", "second", "first"]);
  });

  test("a key over 40 characters, or a missing index field, is kept in ERROR and can be edited", async () => {
    const hub = await testHub(dialect, QUEUES);
    const [fits, long, lacking] = [
      await hub.send("moves", { name: "fits", material: "x".repeat(31) }),
      await hub.send("moves", { material: "x".repeat(32) }),
      await hub.send("moves", { name: "a" }),
    ];
    await hub.reaches(fits, "SUCC");
    await hub.reaches(long, { status: "ERROR", cause: "HUB/011" });
    await hub.reaches(lacking, {
      status: "ERROR",
      error: 'The payload has no single value at material for the index field "material".',
    });
    expect((await hub.api.call("POST", `/api/hub/messages/${lacking}/edit`, { payload: {} })).status).toBe(422);
    await hub.reaches((await hub.act(lacking, "edit", { payload: { name: "mended", material: 1 } })).id, "SUCC");
  });

  test("a unit in several queues waits for all of them, and holds up all of them", async () => {
    const hub = await testHub(dialect, QUEUES);
    hub.failing.add("a").add("b");
    const [a, b] = [
      await hub.send("moves", { name: "a", material: 1 }),
      await hub.send("moves", { name: "b", material: 2 }),
    ];
    const unit = await hub.send("transfers", { name: "unit", from: 1, to: 2 });
    const last = await hub.send("transfers", { name: "last", from: 1, to: "01" });
    for (const id of [a, b]) await hub.reaches(id, "ERROR");
    expect((await hub.message(unit)).waitsFor).toHaveLength(2);
    await hub.act(a, "acknowledge");
    expect(await hub.message(unit)).toMatchObject({ dueAt: null, waitsFor: [expect.stringContaining("MATERIAL_2")] });
    await hub.act(b, "acknowledge");
    await hub.reaches(last, "SUCC");
    expect(await hub.effects()).toEqual(["unit", "last"]);
  });

  test("an edit keeps the places that it still asks for, and joins its new queue at the end", async () => {
    const hub = await testHub(dialect, QUEUES);
    hub.failing.add("wrong").add("stuck");
    const wrong = await hub.send("transfers", { name: "wrong", from: 1, to: 2 });
    const behind = await hub.send("transfers", { name: "behind", from: 1, to: 4 });
    const stuck = await hub.send("moves", { name: "stuck", material: 3 });
    for (const id of [wrong, stuck]) await hub.reaches(id, "ERROR");
    const editTo = (to) =>
      hub.api.call("POST", `/api/hub/messages/${wrong}/edit`, { payload: { name: "right", from: 1, to } });
    expect((await editTo(4)).body.detail).toContain("behind a message that may wait for it");

    await hub.reaches((await editTo(3)).body.id, { waitsFor: [expect.stringContaining("MATERIAL_3")] });
    await hub.reaches(await hub.send("moves", { name: "freed", material: 2 }), "SUCC");
    await hub.act(stuck, "acknowledge");
    await hub.reaches(behind, "SUCC");
    expect(await hub.effects()).toEqual(["freed", "right", "behind"]);
  });

  test("a sequenced queue goes on waiting for an index that an edit takes away", async () => {
    const hub = await testHub(dialect, QUEUES);
    hub.failing.add("stray");
    const stray = await hub.send("orders", { name: "stray", order: "A", position: 1 });
    const second = await hub.send("orders", { name: "A2", order: "A", position: 2 });
    await hub.reaches(stray, "ERROR");
    await hub.reaches((await hub.act(stray, "edit", { payload: { name: "B1", order: "B", position: 1 } })).id, "SUCC");
    await hub.send("orders", { name: "A1", order: "A", position: 1 });
    await hub.reaches(second, "SUCC");
    expect(await hub.effects()).toEqual(["B1", "A1", "A2"]);
  });

  test("a message that lacks another index field fails in its turn, and is not overtaken", async () => {
    const hub = await testHub(
      dialect,
      'interfaces: { job: { index: { k: k, z: z }, queue: { key: "K{k}" }, steps: [{ handler: note }] } }',
    );
    const [unfit, next] = [await hub.send("job", { k: 1 }), await hub.send("job", { name: "next", k: 1, z: 1 })];
    await hub.reaches(unfit, { status: "ERROR", cause: "HUB/010" });
    expect([(await hub.act(unfit, "restart")).status, (await hub.message(next)).status]).toEqual(["ERROR", "QUEUE"]);
    await hub.act(unfit, "edit", { payload: { name: "mended", k: 1, z: 1 } });
    await hub.reaches(next, "SUCC");
    expect(await hub.effects()).toEqual(["mended", "next"]);
  });

  test("a head that is delayed for good, and a copy, can be cancelled", async () => {
    const hub = await testHub(dialect, QUEUES);
    const { id } = await hub.api.post("/api/hub/interfaces/moves/messages?startAt=2099-01-01T00:00:00Z", {
      material: 1,
    });
    const next = await hub.send("moves", { name: "next", material: 1 });
    expect((await hub.api.call("POST", `/api/hub/messages/${next}/cancel`)).body.detail).toContain(
      "once it is at the head",
    );
    expect((await hub.act(id, "cancel")).status).toBe("ACK");
    await hub.reaches(next, "SUCC");
    expect((await hub.act((await hub.act(next, "copy")).id, "cancel")).status).toBe("ACK");
    expect(await hub.effects()).toEqual(["next"]);
  });

  test("numbers too long for JavaScript stay apart in keys, and whole in links", async () => {
    const hub = await testHub(
      dialect,
      'interfaces: { job: { index: { n: n }, links: { Open: "https://erp.example/{n}", Later: "https://erp.example/{reference}" } } }',
    );
    const message = await hub.message(
      await hub.send("job", '{"text": "1234567890123456 \\" 1", "n": 12345678901234567891}'),
    );
    expect(message).toMatchObject({
      fields: { n: "12345678901234567891" },
      links: [{ url: "https://erp.example/12345678901234567891" }],
    });
  });

  test("with two servers and concurrent senders, every queue runs in its order and each message once", async () => {
    const hub = await testHub(dialect, QUEUES);
    await secondWorker(hub);
    const random = seeded(1);
    const sent = [];
    const sender = async (who) => {
      for (let count = 0; count < 40; count++) {
        const payload = { name: `${who} ${count}`, from: random.below(6), to: random.below(6) };
        sent.push({ ...payload, id: await hub.send("transfers", payload) });
      }
    };
    await Promise.all(["a", "b", "c", "d", "e"].map(sender));
    await expect.poll(async () => (await hub.search("status=SUCC&limit=500")).length).toBe(200);

    const effects = await hub.effects();
    expect(effects).toHaveLength(200);
    for (let material = 0; material < 6; material++) {
      const inQueue = sent
        .filter(({ from, to }) => from === material || to === material)
        .sort((a, b) => a.id - b.id)
        .map(({ name }) => name);
      expect(effects.filter((name) => inQueue.includes(name))).toEqual(inQueue);
    }
  });

  test("a destination's limit holds across interfaces and servers", async () => {
    const load = { now: 0, most: 0 };
    const erp = await httpTarget(async () => {
      load.most = Math.max(load.most, ++load.now);
      await sleep(60);
      load.now--;
      return 200;
    });
    const hub = await testHub(
      dialect,
      `
destinations: { erp: { url: "${erp.url}", concurrency: 3 } }
interfaces:
  a: { destination: erp, steps: [{ http: { url: /a } }] }
  b: { destination: erp, processing: synchronous, steps: [{ http: {} }] }`,
    );
    await secondWorker(hub);
    await Promise.all(Array.from({ length: 24 }, (_, index) => hub.send(index % 2 ? "a" : "b", {})));
    await expect.poll(async () => (await hub.search("status=SUCC")).length).toBe(24);
    expect([load.most, erp.requests.length]).toEqual([3, 24]);
  });

  test("a delayed message starts no sooner than its time, and keeps its place", async () => {
    const hub = await testHub(dialect, `${QUEUES}\n  later: { delay: 1h, steps: [{ handler: note }] }`);
    const later = await hub.send("later", { name: "later" });
    const startAt = new Date(Date.now() + 500).toISOString();
    const { id } = await hub.api.post(`/api/hub/interfaces/moves/messages?startAt=${startAt}`, {
      name: "first",
      material: 1,
    });
    await hub.reaches(await hub.send("moves", { name: "second", material: 1 }), "SUCC");
    expect((await hub.message(id)).history[0].startedAt >= startAt).toBe(true);
    expect(await hub.effects()).toEqual(["first", "second"]);
    expect((await hub.message(later)).waitsFor[0]).toContain("its start time");
  });
});
