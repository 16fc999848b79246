import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { logOf, testHub } from "../../../test/support/hub.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { ADMIN, gate } from "../../../test/support/plant.ts";
import { enqueue } from "../enqueue.ts";
import { toPayload } from "../payload/parse.ts";

const withSteps = (steps, more = "") => `interfaces:\n  job:\n    steps: ${steps}\n    ${more}`;

/** Handlers a, b and c, which write their name and then fail while it is in `broken`. */
function lettered(broken) {
  const handler =
    (name) =>
    async ({ sql, state }) => {
      await sql`insert into effects (name) values (${name})`;
      state.seen = [...(state.seen ?? []), name];
      if (broken.has(name)) throw new Error(`${name} broke after ${state.seen}`);
    };
  return { handlers: { a: handler("a"), b: handler("b"), c: handler("c") } };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test.each([
    [
      "each step commits, and a restart goes on where it stopped",
      "{ handler: a }, { handler: b }",
      ["a"],
      ["a", "b", "c"],
    ],
    [
      "commit: false undoes the step with the next",
      "{ handler: a, commit: false }, { handler: b }",
      [],
      ["a", "b", "c"],
    ],
    [
      "restartAlways runs a complete step again",
      "{ handler: a, restartAlways: true }, { handler: b }",
      ["a"],
      ["a", "a", "b", "c"],
    ],
  ])("%s", async (_, steps, afterFailure, afterRestart) => {
    const broken = new Set(["b"]);
    const hub = await testHub(dialect, withSteps(`[${steps}, { handler: c }]`), lettered(broken));
    const id = await hub.send("job", {});
    await hub.reaches(id, { status: "ERROR", error: "b broke after a,b", cause: "HUB/001" });
    expect(await hub.effects()).toEqual(afterFailure);
    broken.clear();
    await hub.act(id, "restart");
    await hub.reaches(id, { status: "SUCC", error: null, history: [{ status: "ERROR" }, { status: "SUCC" }] });
    expect(await hub.effects()).toEqual(afterRestart);
  });

  test("continueOnError undoes only that step, and its state does not pass on", async () => {
    const broken = new Set(["b", "c"]);
    const hub = await testHub(
      dialect,
      withSteps("[{ handler: a, commit: false }, { handler: b, continueOnError: true }, { handler: c }]"),
      lettered(broken),
    );
    const id = await hub.send("job", {});
    await hub.reaches(id, { error: "c broke after a,c" });
    broken.delete("c");
    await hub.act(id, "restart");
    await hub.reaches(id, "SUCC");
    expect(await hub.effects()).toEqual(["a", "c"]);
  });

  test("an edit goes on from the failed step with a fresh mapping, and both payloads are visible", async () => {
    const mappers = { rename: ({ title }) => ({ name: title }) };
    const hub = await testHub(dialect, withSteps("[{ map: rename }, { handler: a }, { handler: note }]"), {
      ...lettered(new Set()),
      mappers,
    });
    hub.failing.add("wrong");
    const id = await hub.send("job", { title: "wrong" });
    await hub.reaches(id, { status: "ERROR", payload: { title: "wrong" }, mapped: { name: "wrong" } });
    const edited = await hub.act(id, "edit", { payload: { title: "right" } });
    await hub.reaches(edited.id, { status: "SUCC", original: id, mapped: { name: "right" } });
    await hub.reaches(id, { status: "OBS", replacedBy: edited.id });
    expect(await hub.effects()).toEqual(["a", "right"]);
  });

  test("content, SQL and follow-up messages of a local step happen together or not at all", async () => {
    let fails = true;
    class Post {
      async execute({ content, send, log, setReference }) {
        const [pump] = await content.find("Tag", { CODE: "pump" });
        await Promise.all([
          content.update(pump.id, { ERP_ID: "7" }),
          content.create("Tag", { CODE: "new", PARENT: pump.id }),
        ]);
        await send(
          "follow",
          new (class Receipt {
            name = "followed";
          })(),
        );
        setReference((await content.get(pump.id)).values.ERP_ID);
        log.add(fails ? "A" : "W", "Checked");
      }
    }
    const hub = await testHub(
      dialect,
      `${withSteps("[{ handler: Post }]")}\n  follow: { steps: [{ handler: note }] }`,
      { handlers: { Post } },
    );
    const before = await hub.stored();
    const id = await hub.send("job", {});
    await hub.reaches(id, { status: "ERROR", reference: null });
    expect([await hub.stored(), await hub.search("interface=follow")]).toEqual([before, []]);

    fails = false;
    await hub.act(id, "restart");
    await hub.reaches(id, { status: "SUCC", reference: "7" });
    await expect.poll(hub.effects).toEqual(["followed"]);
    expect(await hub.stored()).toHaveLength(before.length + 1);
    expect((await hub.history("pump")).at(-1)).toMatchObject({
      source: "hub",
      sourceName: "job",
      values: { ERP_ID: "7" },
    });
  });

  test("a forgotten await leaves no half write, and hides no failure", async () => {
    function forgetful({ payload, send, content, setSubject }) {
      void send("follow", { name: payload.name });
      void content.update(payload.object, { NOTE: "x" });
      setSubject(payload.object);
    }
    const hub = await testHub(
      dialect,
      `${withSteps("[{ handler: forgetful }]")}\n  follow: { steps: [{ handler: note }] }`,
      { handlers: { forgetful } },
    );
    await hub.reaches(await hub.send("job", { name: "lost", object: "gone" }), {
      status: "ERROR",
      error: "There is no object gone.",
    });
    await hub.reaches(await hub.send("job", { name: "kept", object: "pump" }), { status: "SUCC", subject: "pump" });
    await expect.poll(hub.effects).toEqual(["kept"]);
    expect((await hub.stored()).find(({ id }) => id === "pump")).toEqual(
      expect.not.objectContaining({ deliveries: expect.anything() }),
    );
  });

  test("an edit is mapped and approved anew, also after a crash, and warns of a call that may have arrived", async () => {
    const target = await httpTarget(() => (target.requests.length === 1 ? "drop" : 200));
    const steps = `[{ map: wrap }, { approval: { title: "Pay {payload.sum}?" } }, { handler: a }, { http: { url: "${target.url}", idempotent: false } }]`;
    const hub = await testHub(dialect, withSteps(steps), {
      ...lettered(new Set()),
      mappers: { wrap: ({ amount }) => ({ sum: amount }) },
    });
    const approve = async (title) => {
      await expect.poll(async () => (await hub.api.get("/api/hub/work-items")).items).toMatchObject([{ title }]);
      await hub.api.post(`/api/hub/work-items/${(await hub.api.get("/api/hub/work-items")).items[0].id}/approve`);
    };
    const id = await hub.send("job", { amount: 10 });
    await approve("Pay 10?");
    await hub.reaches(id, { status: "ERROR", mayHaveArrived: true });
    await hub.sql(
      `update hub_messages set status = 'PEND', worker = 'gone', runs = runs + 1, progress = replace(progress, '"redo"', '"none"')`,
    );
    await hub.reaches(id, { status: "ERROR", error: expect.stringContaining("The server stopped") });

    const edited = await hub.act(id, "edit", { payload: { amount: 999 } });
    await approve("Pay 999?");
    expect(logOf(await hub.reaches(edited.id, "SUCC"))).toContain("may have arrived");
    expect([target.requests.map(({ body }) => body), await hub.effects()]).toEqual([
      [{ sum: 10 }, { sum: 999 }],
      ["a"],
    ]);
  });

  test("in one batch, a message that breaks takes no other with it", async () => {
    async function risky({ payload, sql, state }) {
      await sql`insert into effects (name) values (${payload.name})`;
      if (payload.name === "sql") await sql`select * from missing_table`;
      if (payload.name === "state") state.loop = state;
      if (payload.name === "odd") throw null;
    }
    const hub = await testHub(dialect, withSteps("[{ handler: risky }]"), { handlers: { risky } });
    const definition = hub.hub.definition.interfaces.get("job");
    const names = ["1", "sql", "2", "state", "3", "odd", "4"];
    await hub.database.write((tx) =>
      enqueue(
        tx,
        names.map((name) => ({ definition, payload: toPayload({ name }), user: ADMIN.name })),
      ),
    );
    await expect
      .poll(async () => (await hub.search()).map(({ status }) => status).join())
      .toBe("SUCC,ERROR,SUCC,ERROR,SUCC,ERROR,SUCC");
    expect((await hub.effects()).sort()).toEqual(["1", "2", "3", "4"]);
  });

  test("a step that runs out of time fails, and what it writes afterwards is refused", async () => {
    const late = gate();
    async function slow({ sql, signal }) {
      await sql`insert into effects (name) values (${"early"})`;
      if (dialect === "postgres") await sql`select pg_sleep(600)`.catch(() => {});
      else await new Promise((resolve) => signal.addEventListener("abort", resolve));
      await sleep(50);
      late.open(await sql`insert into effects (name) values (${"late"})`.catch((error) => error.message));
    }
    const hub = await testHub(dialect, withSteps("[{ handler: slow, timeout: 100ms }]"), { handlers: { slow } });
    await hub.reaches(await hub.send("job", {}), { status: "ERROR", error: "The step did not end within 100ms." });
    expect([await late.opened, await hub.effects()]).toEqual([expect.stringContaining("has ended"), []]);
  });

  test("a worker that was wrongly taken for dead cannot have an effect", async () => {
    const release = gate();
    const target = await httpTarget(() => (target.requests.length === 1 ? release.opened : 200));
    const hub = await testHub(dialect, withSteps(`[{ http: { url: "${target.url}" } }, { handler: note }]`));
    const id = await hub.send("job", { name: "once" });
    await expect.poll(() => target.requests.length).toBe(1);
    await hub.sql("update hub_messages set worker = 'silent for too long'");
    await hub.reaches(id, {
      status: "SUCC",
      history: [{ status: "QUEUE" }, { status: "SUCC", startedBy: "recovery" }],
    });

    release.open(200);
    await hub.close();
    expect(await hub.effects()).toEqual(["once"]);
    expect(target.requests[1].key).toBe(target.requests[0].key);
  });

  test("a message whose result cannot be stored does not stay in PEND", async () => {
    const target = await httpTarget(async () => {
      if (target.requests.length === 1) await hub.sql("alter table hub_traffic rename to away");
      else if (target.requests.length === 2) await hub.sql("alter table away rename to hub_traffic");
      return 200;
    });
    const hub = await testHub(dialect, withSteps(`[{ http: { url: "${target.url}" } }]`), {
      env: { LOG_LEVEL: "silent" },
    });
    await hub.reaches(await hub.send("job", {}), { status: "SUCC", runs: 2 });
    expect(new Set(target.requests.map(({ key }) => key)).size).toBe(1);
  });

  test("auto-restart retries matching failures up to its maximum, and then alerts once", async () => {
    const hub = await testHub(
      dialect,
      `
restartGroups:
  locked: { messages: [{ class: "M+", number: "89*" }], maxRuns: 3, wait: 150ms }
workflows:
  tell: { index: { about: message } }
interfaces:
  job: { autoRestart: locked, alerts: [{ workflow: tell }, { workflow: tell, messages: [{ class: M3 }] }], steps: [{ handler: note }] }
  other: { autoRestart: locked, alerts: { workflow: tell, messages: [{ class: M3 }] }, steps: [{ handler: b }] }
  unfit: { index: { a: a }, alerts: { workflow: tell } }`,
      lettered(new Set(["b"])),
    );
    hub.failing.add("x");
    const [id, other] = [await hub.send("job", { name: "x" }), await hub.send("other", {})];
    const { history } = await hub.reaches(id, { status: "ERROR", runs: 3, dueAt: null });
    expect(history.map(({ startedBy }) => startedBy)).toEqual(["admin", "auto-restart", "auto-restart"]);
    expect(Date.parse(history[1].startedAt) - Date.parse(history[0].endedAt)).toBeGreaterThanOrEqual(150);
    await hub.reaches(other, { status: "ERROR", runs: 1, dueAt: null });

    const unfit = await hub.send("unfit", {});
    const alerts = await hub.search("interface=tell");
    expect(alerts.map(({ fields }) => Number(fields.about))).toEqual([unfit, id]);
    expect(alerts[1].createdAt >= history[2].endedAt).toBe(true);
  });

  test("the acknowledge handler commits with the acknowledgment, or keeps it from happening", async () => {
    const broken = new Set(["a", "b"]);
    const hub = await testHub(dialect, withSteps("[{ handler: a }]", "acknowledge: b"), lettered(broken));
    const id = await hub.send("job", {});
    await hub.reaches(id, "ERROR");
    expect((await hub.api.call("POST", `/api/hub/messages/${id}/acknowledge`)).body.detail).toContain(
      "its acknowledge handler failed. b broke",
    );
    broken.delete("b");
    expect(await hub.act(id, "acknowledge", { comment: "Posted by hand" })).toEqual({ id, status: "ACK" });
    expect([await hub.effects(), logOf(await hub.message(id))]).toEqual([
      ["b"],
      expect.stringContaining("Acknowledged by admin: Posted by hand"),
    ]);
  });
});

test("a message that is cut off again and again stops in ERROR", async () => {
  const hub = await testHub("sqlite", withSteps("[]", "processing: manual"));
  const id = await hub.send("job", {});
  await hub.sql(
    `update hub_messages set status = 'PEND', worker = 'gone', runs = 10, progress = '{"trail":[],"interruptions":9}'`,
  );
  await hub.reaches(id, { status: "ERROR", cause: "HUB/004" });
});
