import { describe, expect, test } from "vitest";
import { logOf, testHub } from "../../../../test/support/hub.ts";
import { batchReply, pumpService, refusal, SERVICE } from "../../../../test/support/odata.ts";
import { DIALECTS } from "../../../../test/support/places.ts";
import { gate } from "../../../../test/support/plant.ts";

const ACCEPTED = { repeatabilityresult: "accepted" };
const created = (headers) => ({ status: 201, headers, body: { d: { Id: "4711" } } });
const UNKNOWN = { status: "ERROR", outcomeUnknown: true };
const LOST = { status: "ERROR", cause: "HTTP/000", outcomeUnknown: false };

/** A hub with one step, and a service that gives these replies in turn. */
async function stepping(settings, replies, { dialect = "sqlite", version = 2 } = {}) {
  const service = await pumpService(version, (_, number) => {
    const reply = replies[number - 1];
    return typeof reply === "function" ? reply() : reply;
  });
  const hub = await testHub(
    dialect,
    `
destinations: { sap: { url: "${service.url}", client: 010 } }
interfaces:
  job: { destination: sap, steps: [{ odata: { service: ${SERVICE}, ${settings} } }] }`,
  );
  const run = async (payload, wanted) => hub.reaches(await hub.send("job", payload), wanted);
  async function restart({ id, runs }, wanted) {
    await hub.act(id, "restart");
    return hub.reaches(id, { runs: runs + 1, ...(typeof wanted === "string" ? { status: wanted } : wanted) });
  }
  /** Numbers the distinct request ids, each of which must keep its time. */
  function requestIds() {
    const ids = service.calls.map(({ headers }) => headers.requestid);
    const times = service.calls.map(({ headers }) => headers.repeatabilitycreation);
    expect(ids.map((id) => times[ids.indexOf(id)])).toEqual(times);
    return ids.map((id) => id && [...new Set(ids)].indexOf(id));
  }
  return { ...service, hub, run, restart, requestIds };
}

test("a creation gives its key as the reference, and SAP's remarks cannot fail it", async () => {
  const remark = JSON.stringify({
    code: "IR/100",
    message: "Saved",
    severity: "success",
    details: [{ code: "IR/101", message: "Late", severity: "error" }],
  });
  const { run, calls } = await stepping(
    'create: Pumps, input: { Id: "{payload.id | alpha 6}", Weight: "{payload.kg}" }',
    [created({ "sap-message": remark })],
  );
  const message = await run({ id: 12, kg: 1.5 }, { status: "SUCC", reference: "4711" });
  expect(message.log.slice(0, 2)).toMatchObject([
    { type: "S", class: "IR", number: "100" },
    { type: "W", text: "Late" },
  ]);
  expect([JSON.parse(calls[0].body), calls[0].query]).toEqual([
    { Id: "000012", Weight: "1.500" },
    { "sap-client": "010" },
  ]);

  expect(await run({ id: 12, kg: 0.0001 }, { cause: "HUB/020", outcomeUnknown: false })).toMatchObject({
    error: expect.stringMatching(/^Weight: /),
  });
  expect(calls).toHaveLength(1);
});

test("a reply without the document number is still a success", async () => {
  const { run } = await stepping("create: Pumps, reference: Name", [created()]);
  expect(logOf(await run({}, { status: "SUCC", reference: null }))).toContain("no document number");
});

describe("repeats", () => {
  test.each(DIALECTS)(
    "a lost reply keeps its id, and a refusal that SAP has recorded does not, on %s",
    async (dialect) => {
      const replies = [
        "drop",
        { status: 503 },
        refusal(400, "IS/001", "Pump 7 is locked", ACCEPTED),
        "drop",
        created(ACCEPTED),
      ];
      const { run, restart, requestIds } = await stepping("create: Pumps, repeatable: true", replies, { dialect });
      let message = await run({}, LOST);
      for (const wanted of [{ cause: "HTTP/503" }, { cause: "IS/001", error: "Pump 7 is locked" }, LOST, "SUCC"])
        message = await restart(message, wanted);
      expect(requestIds()).toEqual([0, 0, 0, 1, 1]);
    },
  );

  test("by default SAP is trusted only while it says that it accepts them", async () => {
    const { run } = await stepping("create: Pumps", ["drop", created(ACCEPTED), "drop", created(), { status: 504 }]);
    for (const wanted of [UNKNOWN, "SUCC", LOST, "SUCC", UNKNOWN]) await run({}, wanted);
  });

  test("a write that relied on them is not sent again once SAP turns out to ignore them", async () => {
    const { run, restart, calls } = await stepping("create: Pumps, repeatable: true", ["drop", created(), created()]);
    const lost = await run({}, LOST);
    expect(logOf(await run({}, "SUCC"))).toContain("has not accepted");
    const stopped = await restart(lost, UNKNOWN);
    expect(calls).toHaveLength(2);
    await restart(stopped, "SUCC");
  });

  test("nor once SAP may have forgotten it", async () => {
    const { hub, run, restart, calls } = await stepping("create: Pumps, repeatable: true", ["drop", created(ACCEPTED)]);
    const lost = await run({}, LOST);
    await hub.sql(`update sap_requests set first_sent = first_sent - ${7 * 3_600_000}`);
    const stopped = await restart(lost, UNKNOWN);
    expect([logOf(stopped).includes("for only 6h"), calls.length]).toEqual([true, 1]);
    await restart(stopped, "SUCC");
  });

  test("Gateway's word that it has made the write before stops the message", async () => {
    const { run } = await stepping("create: Pumps, repeatable: true", [refusal(400, "/IWBEP/CM_COS/005", "Outdated")]);
    await run({}, UNKNOWN);
  });

  test("each attempt is stored under its id before it is sent", async () => {
    const stored = [];
    const noting = (reply) => async () => {
      stored.push(await hub.sql("select request_id, ending from sap_requests order by attempt"));
      return reply;
    };
    const replies = [refusal(400, "IS/001", "Locked", ACCEPTED), created(ACCEPTED)].map(noting);
    const { hub, run, restart, calls } = await stepping("create: Pumps, repeatable: true", replies);
    await restart(await run({}, "ERROR"), "SUCC");
    expect(stored.map((rows) => rows.map(({ ending }) => ending))).toEqual([[null], ["refused", null]]);
    expect(stored[1].map(({ request_id }) => request_id.replaceAll("-", "").toUpperCase())).toEqual(
      calls.map(({ headers }) => headers.requestid),
    );
  });

  test.each([
    ["a server error", refusal(500, "IS/009", "Dump after the commit", ACCEPTED)],
    ["a busy server", refusal(503, "IS/009", "No work process", ACCEPTED)],
    ["a conflict, which may be with the first try", refusal(409, "IS/009", "In process", ACCEPTED)],
    ["a rejection of the repeat", refusal(412, "IS/009", "Too old", { repeatabilityresult: "rejected" })],
  ])("after %s, only a person begins a new attempt", async (_, answer) => {
    const replies = ["drop", answer, created(ACCEPTED)];
    const { run, restart, requestIds } = await stepping("create: Pumps, repeatable: true", replies);
    await restart(await restart(await run({}, LOST), UNKNOWN), "SUCC");
    expect(requestIds()).toEqual([0, 0, 1]);
  });

  test.each([
    ["SAP's unclear answer", refusal(500, "IS/009", "Dump after the commit", ACCEPTED), 0],
    ["an id that SAP has forgotten", "drop", 7 * 3_600_000],
  ])("a crash just before the stop for %s is no person's decision", async (_, answer, age) => {
    const { hub, run, restart, calls } = await stepping("create: Pumps, repeatable: true", [answer, created(ACCEPTED)]);
    let message = await run({}, "ERROR");
    await hub.sql(`update sap_requests set first_sent = first_sent - ${age}`);
    if (age > 0) message = await restart(message, UNKNOWN);
    // What the run would have left, had its last transaction not happened.
    await hub.sql(`delete from hub_log where run = ${message.runs}`);
    await hub.sql(`delete from hub_runs where number = ${message.runs}`);
    await hub.sql(`update hub_messages set status = 'PEND', worker = 'dead', progress = '{"trail":[]}'`);
    await hub.reaches(message.id, { ...UNKNOWN, runs: message.runs + 1 });
    expect(calls).toHaveLength(1);
  });

  test.each(DIALECTS)("a run that was taken for dead cannot end the attempt, on %s", async (dialect) => {
    const late = gate();
    const replies = [() => late.opened.then(() => refusal(409, "IS/009", "In process", ACCEPTED)), "drop"];
    const { hub, calls } = await stepping("create: Pumps, repeatable: true", replies, { dialect });
    const id = await hub.send("job", {});
    await expect.poll(() => calls.length).toBe(1);
    await hub.sql("update hub_messages set worker = 'dead'");
    await hub.reaches(id, { ...LOST, runs: 2 });
    late.open();
    await hub.close();
    expect(await hub.sql("select attempt, ending from sap_requests")).toEqual([{ attempt: 1, ending: null }]);
  });

  test("a service that refuses the headers gets the write without them", async () => {
    const replies = [{ status: 412, headers: { repeatabilityresult: "unsupported" } }, created(), "drop"];
    const { run, requestIds } = await stepping("create: Pumps", replies);
    await run({}, "SUCC");
    await run({}, UNKNOWN);
    expect(requestIds()).toEqual([0, undefined, undefined]);
  });

  test("v4 has headers of its own", async () => {
    const accepted = { status: 201, headers: { "repeatability-result": "accepted" }, body: { Id: "1" } };
    const { run, calls } = await stepping("create: Pumps", [accepted, "drop"], { version: 4 });
    await run({}, { reference: "1" });
    await run({}, LOST);
    expect(calls[0].headers["repeatability-first-sent"]).toMatch(/ GMT$/);
  });
});

test("an update names the version that SAP has, and may be repeated", async () => {
  const current = (etag) => ({ headers: { etag }, body: { d: {} } });
  const replies = [current("v1"), "drop", current("v2"), { status: 204 }];
  const { run, restart, calls } = await stepping('update: Pumps, key: "{payload.Id}", input: { Name: x }', replies);
  await restart(await run({ Id: "a'/b" }, LOST), "SUCC");
  expect(calls.map(({ method, path, headers }) => [method, path, headers["if-match"]]).slice(1)).toEqual([
    ["PATCH", "Pumps('a''/b')", "v1"],
    ["GET", "Pumps('a''/b')", undefined],
    ["PATCH", "Pumps('a''/b')", "v2"],
  ]);
});

test("a missing entity fails a deletion, unless an earlier try may have deleted it", async () => {
  const missing = refusal(404, "IS/002", "No such pump");
  const { run, restart } = await stepping('delete: Pumps, key: "1", etag: "*"', [missing, "drop", missing]);
  await restart(await restart(await run({}, { cause: "IS/002" }), LOST), "SUCC");
});

test("a read follows the pages", async () => {
  const page = (Id, __next) => ({ body: { d: { results: [{ Id }], __next } } });
  const settings = 'read: Pumps, filter: { Name: "{payload.name}" }, saveAs: pumps, reference: "{state.pumps[2].Id}"';
  const { run, calls } = await stepping(settings, [page("1", "Pumps?$skiptoken=1"), page("2")]);
  await run({ name: "' or true" }, { status: "SUCC", reference: "2" });
  expect(calls[0].query.$filter).toBe("Name eq ''' or true'");
});

test("a batch is one change set, with a request for each row", async () => {
  const settings = `reference: "[2].Id", batch: [{ $each: payload.ids, create: Pumps, input: { Id: "{row}" } }]`;
  const made = (Id) => ({ status: 201, body: { d: { Id } } });
  const replies = [batchReply([refusal(400, "IS/003", "It exists")]), batchReply([[made("a"), made("b")]])];
  const { run, restart, calls } = await stepping(settings, replies);
  await restart(await run({ ids: ["a", "b"] }, { cause: "IS/003" }), { status: "SUCC", reference: "b" });
  await run({ ids: [] }, "SUCC");
  expect(calls.map(({ body }) => [body.match(/boundary=changeset/g).length, body.match(/POST Pumps/g).length])).toEqual(
    [
      [1, 2],
      [1, 2],
    ],
  );
});

test.each([
  ["create: Pumps, read: Pumps", "exactly one of"],
  ["update: Pumps", 'needs the entity\'s "key"'],
  ["create: Pumps, top: 1", '"top" does not go with "create"'],
  ["batch: [{ delete: Pumps }]", 'needs the entity\'s "key"'],
  ['create: Pumps, input: { Id: "{paylod.id}" }', 'Did you mean "payload"?'],
])("%s is refused when the file is read", async (settings, reason) => {
  await expect(stepping(settings, [])).rejects.toThrow(reason);
});
