import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { logOf, mailServer, testHub } from "../../../test/support/hub.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { gate } from "../../../test/support/plant.ts";

const APPROVAL = `
workflows:
  release:
    queue: { key: RELEASE }
    steps:
      - mail: { to: planners@plant.example, subject: "Please decide on {payload.name}", text: "{url}/cockpit/inbox" }
      - approval: { title: "Release {payload.name}?", groups: [planners], rejected: regret }
      - { handler: note, next: end }
      - { name: regret, mail: { to: ann@plant.example, subject: "No: {state.decision.comment}" } }`;

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a workflow waits in the assignees' inbox, outlasts a restart of the server, and branches on the decision", async () => {
    const mail = await mailServer();
    const hub = await testHub(dialect, APPROVAL, { env: mail.env });
    const [first, second] = [await hub.send("release", { name: "A" }), await hub.send("release", { name: "B" })];
    await hub.reaches(first, { status: "QUEUE", waitsFor: ["a decision by planners"] });
    await hub.close();

    const { api, as } = await hub.serve();
    const [planner, other] = [await as({ name: "pat", groups: ["planners"] }), await as({ name: "otto" })];
    const inbox = async (who) => (await who.get("/api/hub/work-items")).items;
    const [item] = await inbox(planner);
    expect([item, await inbox(other)]).toMatchObject([{ title: "Release A?", message: null }, []]);
    expect((await planner.get("/api/session")).cockpit).toBe(true);
    expect((await other.call("POST", `/api/hub/work-items/${item.id}/approve`)).status).toBe(404);
    const both = await Promise.all(
      [planner, api].map((who) => who.call("POST", `/api/hub/work-items/${item.id}/approve`)),
    );
    expect(both.map(({ status }) => status).sort()).toEqual([204, 409]);

    await expect.poll(() => inbox(planner)).toMatchObject([{ title: "Release B?" }]);
    await planner.post(`/api/hub/work-items/${(await inbox(planner))[0].id}/reject`, { comment: "Too dear" });
    await expect
      .poll(async () => (await api.get("/api/hub/messages")).items.map(({ status }) => status))
      .toEqual(["ACK", "SUCC"]);
    expect(logOf(await api.get(`/api/hub/messages/${second}`))).toContain("Rejected by pat: Too dear");
    expect(await hub.effects()).toEqual(["A"]);
    expect(mail.mails.map(({ raw }) => /Subject: (.*)\r/.exec(raw)[1])).toEqual([
      "Please decide on A",
      "Please decide on B",
      "No: Too dear",
    ]);
    expect((await api.get("/api/hub/queues")).items).toEqual([]);
  });

  test("a wait takes its status whether it comes late or early, and an error status sends anew on restart", async () => {
    const answered = gate();
    const target = await httpTarget(() => answered.opened);
    const hub = await testHub(
      dialect,
      `
interfaces:
  job:
    steps:
      - http: { url: "${target.url}" }
      - wait: { status: "order {payload.name}", retry: http }
      - handler: note`,
    );
    const report = (body) => hub.api.post("/api/hub/interfaces/job/statuses", { key: "order 7", ...body });
    await report({ status: "success", text: "Meant for an earlier message" });
    await sleep(5);
    const id = await hub.send("job", { name: "7" });
    await expect.poll(() => target.requests.length).toBe(1);
    expect(await report({ status: "error", text: "No such cost centre" })).toEqual({ message: null });
    answered.open(200);
    await hub.reaches(id, { status: "ERROR", error: "No such cost centre" });

    await hub.act(id, "restart");
    await hub.reaches(id, { waitsFor: ['the status "order 7"'] });
    await hub.reaches(await hub.send("job", { name: "7" }), {
      error: expect.stringContaining(`Message ${id} already waits`),
    });
    expect(await report({ status: "success", reference: "900" })).toEqual({ message: id });
    await hub.reaches(id, { status: "SUCC", reference: "900" });
    expect([new Set(target.requests.map(({ key }) => key)).size, await hub.effects()]).toEqual([3, ["7"]]);
  });

  test("a status that is repeated does not confirm the next message", async () => {
    const target = await httpTarget(() => (target.requests.length === 2 ? 503 : 200));
    const hub = await testHub(
      dialect,
      `interfaces: { job: { queue: { key: Q }, steps: [{ http: { url: "${target.url}" } }, { wait: { status: x } }] } }`,
    );
    const report = (headers) =>
      hub.api.post("/api/hub/interfaces/job/statuses", { key: "x", status: "success" }, headers);
    const [first, second] = [await hub.send("job", {}), await hub.send("job", {})];
    await hub.reaches(first, { waitsFor: ['the status "x"'] });
    await report({ "idempotency-key": "1" });
    await hub.reaches(second, "ERROR");
    await report();
    await sleep(5);
    await hub.act(second, "restart");
    await hub.reaches(second, { waitsFor: ['the status "x"'] });
    expect(await report({ "idempotency-key": "1" })).toEqual({ message: null });
  });

  test("cancelling a workflow takes its question out of the inbox", async () => {
    const hub = await testHub(dialect, "workflows: { ask: { steps: [{ approval: { title: Sure? } }] } }");
    const id = await hub.send("ask", {});
    await hub.reaches(id, { waitsFor: [expect.stringContaining("decision")] });
    await hub.act(id, "cancel");
    expect((await hub.api.get("/api/hub/work-items")).items).toEqual([]);
  });

  test("a wait with a limit fails in time, ignores an old status, and takes a late one on restart", async () => {
    const hub = await testHub(dialect, "interfaces: { job: { steps: [{ wait: { status: x, within: 200ms } }] } }");
    const report = () => hub.api.post("/api/hub/interfaces/job/statuses", { key: "x", status: "success" });
    await report();
    await sleep(5);
    const id = await hub.send("job", {});
    await hub.reaches(id, { status: "ERROR", cause: "HUB/035" });
    await report();
    await hub.act(id, "restart");
    await hub.reaches(id, "SUCC");
  });

  test("silence raises one alert, and the next silence another; a failure's mail links to the message", async () => {
    const mail = await mailServer();
    const hub = await testHub(
      dialect,
      `
interfaces:
  job:
    alerts: [{ mail: night@plant.example, silence: 300ms }, { mail: night@plant.example }]
    steps: [{ handler: note }]`,
      { env: mail.env },
    );
    const subjects = () => mail.mails.map(({ raw }) => /Subject: (.*)\r/.exec(raw)[1]).sort();
    await expect.poll(subjects).toEqual(["job has been silent for 300ms"]);
    await sleep(1500);
    expect(subjects()).toHaveLength(1);

    hub.failing.add("x");
    const id = await hub.send("job", { name: "x" });
    await expect
      .poll(subjects)
      .toEqual([`Message ${id} of job has failed`, "job has been silent for 300ms", "job has been silent for 300ms"]);
    expect(mail.mails.find(({ raw }) => raw.includes("x is locked")).raw).toContain(
      `${hub.url}/cockpit/messages/${id}\r`,
    );
  });
});
