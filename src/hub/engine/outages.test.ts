import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { testHub } from "../../../test/support/hub.ts";
import { atReplyTo, commitAfter, Line } from "../../../test/support/line.ts";
import { environmentFor } from "../../../test/support/places.ts";
import { gate } from "../../../test/support/plant.ts";
import { Lease } from "./lease.ts";
import { recover } from "./recovery.ts";

/** A server whose line to PostgreSQL can fail. In `steps`, URL is a target that answers once `answers` opens. */
async function hubOnLine(steps) {
  const answers = gate();
  const target = await httpTarget(() => answers.opened.then(() => 200));
  const line = await Line.to((await environmentFor("postgres")).DATABASE_URL);
  onTestFinished(() => line.close());
  const interfaces = `interfaces: { job: { steps: [${steps.replaceAll("URL", `"${target.url}"`)}] } }`;
  const hub = await testHub("postgres", interfaces, { env: { DATABASE_URL: line.url } });
  onTestFinished(answers.open);
  const calls = (count) => expect.poll(() => target.requests.length).toBe(count);
  return { ...hub, line, target, answers, calls, start: () => hub.send("job", { name: "a" }) };
}

const cut = (wire) => wire.cut();

test("a local step whose commit succeeds unheard has its effect once, and the run goes on", async () => {
  const hub = await hubOnLine("{ handler: note }, { http: { url: URL } }");
  const lost = atReplyTo([hub.line], commitAfter(/insert into effects/), cut);
  hub.answers.open();
  const id = await hub.start();
  await lost;
  const { runs } = await hub.reaches(id, "SUCC");
  expect({ runs, effects: await hub.effects() }).toEqual({ runs: 1, effects: ["a"] });
});

test("a commit that reaches the database while its retry is under way is not made twice", async () => {
  const hub = await hubOnLine("{ http: { url: URL } }, { handler: note }, { name: last, http: { url: URL } }");
  const id = await hub.start();
  await hub.calls(1);
  // What that commit would have stored.
  await hub.sql(`update hub_messages set progress = '{"trail":["http","note"],"next":"last"}'`);
  await hub.sql("insert into effects (name) values ('a')");
  hub.answers.open();
  await hub.reaches(id, "SUCC");
  expect(await hub.effects()).toEqual(["a"]);
});

test("a local step that loses its connection twice is taken up again, and does not stop in ERROR", async () => {
  const hub = await hubOnLine("{ handler: note }");
  const loseStep = () => atReplyTo([hub.line], (text) => text.includes("insert into effects"), cut);
  const lost = loseStep().then(loseStep);
  const id = await hub.start();
  await lost;
  await hub.reaches(id, "SUCC");
  expect(await hub.effects()).toEqual(["a"]);
});

test("the answer to a call that cannot be repeated is kept through an outage", async () => {
  const hub = await hubOnLine("{ http: { url: URL, idempotent: false } }");
  const id = await hub.start();
  await hub.calls(1);
  const { port } = hub.line;
  hub.line.port = undefined;
  hub.line.cut();
  hub.answers.open();
  await sleep(1000);
  hub.line.port = port;
  expect(await hub.reaches(id, { status: expect.stringMatching(/SUCC|ERROR/) })).toMatchObject({ status: "SUCC" });
  await hub.calls(1);
});

test("a run whose claim a crash of the database undid gives way to the same worker's next", async () => {
  const hub = await hubOnLine("{ http: { url: URL } }, { handler: note }");
  const first = gate();
  const usual = hub.target.answer;
  hub.target.answer = () => (hub.target.requests.length === 1 ? first.opened.then(() => 500) : usual());
  const id = await hub.start();
  await hub.calls(1);
  await hub.sql("update hub_messages set status = 'QUEUE', due_at = 1, worker = null, runs = 0, started_at = null");
  await hub.calls(2);
  first.open();
  await sleep(500);
  hub.answers.open();
  expect(await hub.reaches(id, { status: expect.stringMatching(/SUCC|ERROR/) })).toMatchObject({ status: "SUCC" });
  expect(await hub.effects()).toEqual(["a"]);
});

test("after a gap in its own lease, a worker gives the others time to come back", async () => {
  const hub = await hubOnLine("{ handler: note }");
  await hub.reaches(await hub.start(), "SUCC");
  await hub.close();
  const lease = new Lease(hub.hub, "mine");
  await lease.renew();
  await hub.sql("update hub_messages set status = 'PEND', worker = 'other'");
  async function statusAfterLook() {
    await lease.renew();
    await recover(hub.hub, lease, () => false);
    return (await hub.sql("select status from hub_messages"))[0].status;
  }
  await sleep(3100);
  expect(await statusAfterLook()).toBe("PEND");
  await expect.poll(statusAfterLook, { interval: 500 }).toBe("QUEUE");
});
