import { describe, expect, test } from "vitest";
import { testHub } from "../../../../test/support/hub.ts";
import { pumpService, SERVICE } from "../../../../test/support/odata.ts";
import { DIALECTS } from "../../../../test/support/places.ts";
import { gate, testPlant } from "../../../../test/support/plant.ts";
import { seeded } from "../../../../test/support/random.ts";
import { pollIfDue } from "./poll.ts";
import { askForPoll, readPollState } from "./poll-state.ts";

const at = (minute) => new Date(Date.UTC(2020, 0, 1, 0, minute)).toISOString();
const idOf = (number) => String(number).padStart(2, "0");

/** A v4 service over `pumps`, which pages by offset. `before` and `after` run around each page's query. */
async function pumpsIn(pumps) {
  const hooks = { before: () => {}, after: () => {} };
  const service = await pumpService(4, async ({ query }) => {
    const [field, direction] = query.$orderby.split(" ");
    const failure = direction ? undefined : await hooks.before(query);
    if (failure) return failure;
    const [, name, from] = /(\w+) ge (\S+)/.exec(query.$filter) ?? [];
    const rows = [...pumps.values()].filter((row) => !name || Date.parse(row[name]) >= Date.parse(from));
    rows.sort((a, b) => (a[field] < b[field] ? -1 : 1) * (direction ? -1 : 1));
    const value = structuredClone(rows.slice(Number(query.$skip ?? 0)).slice(0, Number(query.$top)));
    if (!direction) await hooks.after(query);
    return { body: { value } };
  });
  return Object.assign(hooks, service);
}

const interfacesFor = ({ url }, poll, rest = "") => `
destinations: { sap: { url: "${url}" } }
interfaces:
  told: {}
  pumps: { destination: sap, poll: { service: ${SERVICE}, set: Pumps, pageSize: 3, ${poll} }, ${rest} }`;

async function polling(dialect, amount, settings = "changed: Changed, overlap: 1m", rest = "") {
  const pumps = new Map();
  const put = (number, Name, minute) =>
    pumps.set(number, { Id: idOf(number), Name, Changed: at(minute), Built: at(minute).slice(0, 10) });
  for (let number = 1; number <= amount; number++) put(number, "new", 0);
  const service = await pumpsIn(pumps);
  const { hub, sql } = await testPlant(dialect, { interfaces: interfacesFor(service, settings, rest) });
  const ifDue = () => pollIfDue(hub, hub.definition.interfaces.get("pumps"));
  const payloads = async () =>
    (await sql("select payload from hub_payloads order by message_id")).map(({ payload }) => JSON.parse(payload));
  return {
    ...{ hub, sql, pumps, put, service, ifDue, payloads },
    poll: (all = false) => askForPoll(hub, "pumps", all).then(ifDue),
    messages: async () => (await payloads()).map(({ Id, Name }) => `${Id} ${Name}`),
  };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("each change is one message, though time stamps are equal, late or in the future", async () => {
    const { put, poll, ifDue, messages, service } = await polling(dialect, 7);
    expect([await poll(), await ifDue(), await poll()]).toEqual([7, undefined, 0]);
    put(2, "same second", 0);
    put(5, "later", 30);
    expect(await poll()).toBe(2);
    put(3, "committed late", 29);
    put(6, "future", 10 ** 8);
    expect(await poll()).toBe(2);
    expect(service.calls.at(-1).query.$filter).toBe("Changed ge 2020-01-01T00:29:00Z");
    put(1, "now", Math.round((Date.now() - Date.parse(at(0))) / 60_000));
    await poll();
    expect((await messages()).slice(7)).toEqual([
      "02 same second",
      "05 later",
      "03 committed late",
      "06 future",
      "01 now",
    ]);
    expect(await poll(true)).toBe(7);
  });

  test("of several servers one polls, and one that was overtaken stores nothing", async () => {
    const { put, ifDue, messages, service, sql } = await polling(dialect, 1);
    const [reached, slow] = [gate(), gate()];
    service.after = () => {
      service.after = () => {};
      reached.open();
      return slow.opened;
    };
    const both = [ifDue(), ifDue()];
    await reached.opened;
    expect([await Promise.race(both), await ifDue()]).toEqual([undefined, undefined]);
    put(1, "newer", 1);
    await sql("update sap_polls set leased_until = 1");
    expect(await ifDue()).toBe(1);
    slow.open();
    await Promise.all(both);
    expect(await messages()).toEqual(["01 newer"]);
  });
});

test.each([1, 2, 3])(
  "while entities change, come and go and pages fail, none is skipped or repeated: seed %i",
  async (seed) => {
    const { pumps, put, poll, messages, service } = await polling("sqlite", 20);
    const { below } = seeded(seed);
    let minute = 0;
    service.before = () => {
      if (below(3) === 0) pumps.delete(below(24));
      minute += 2;
      if (below(2) === 0) put(below(24), `v${minute}`, minute);
      return below(25) === 0 ? { status: 500 } : undefined;
    };
    for (let round = 0; round < 6; round++) await poll().catch((error) => expect(error.httpStatus).toBe(500));
    service.before = () => {};
    await poll();
    const made = await messages();
    const latest = new Map(made.map((text) => text.split(" ")));
    expect(new Set(made).size).toBe(made.length);
    expect([...pumps.values()].filter(({ Id, Name }) => latest.get(Id) !== Name)).toEqual([]);
  },
);

test("a deletion between two pages hides no entity, nor does a change behind the reading", async () => {
  const { pumps, put, poll, messages, service } = await polling("sqlite", 7);
  service.after = () => {
    service.after = () => {};
    for (const number of [1, 2]) pumps.delete(number);
    put(3, "behind", 10);
    put(7, "ahead", 20);
  };
  await poll();
  await poll();
  expect((await messages()).join()).toBe("01 new,02 new,03 new,04 new,05 new,06 new,07 ahead,03 behind");
});

test.each(["changed: Built", "changed: []"])("with %s, a second change on one day is found", async (settings) => {
  const { put, poll } = await polling("sqlite", 2, settings);
  await poll();
  put(1, "again", 600);
  expect([await poll(), await poll()]).toEqual([1, 0]);
});

test("a service that ignores $skip is refused, and its third failure raises the alert", async () => {
  const { hub, poll, service, payloads } = await polling("sqlite", 5, "together: true", "alerts: { workflow: told }");
  service.before = (query) => void Object.assign(query, { $skip: 0 });
  for (let round = 0; round < 4; round++) await expect(poll()).rejects.toThrow("must follow $orderby and $skip");
  expect(await readPollState(hub.database, "pumps")).toMatchObject({ failures: 4, succeeded_at: null });
  expect(await payloads()).toMatchObject([[{ Id: "01" }, {}, {}], { kind: "poll", interface: "pumps" }]);
});

test("a server polls when it starts, and an import step takes the entities", async () => {
  const service = await pumpsIn(new Map([[1, { Id: "P-900", Name: "Polled pump", Changed: at(0) }]]));
  const hub = await testHub(
    "sqlite",
    interfacesFor(service, "changed: Changed", "steps: [{ import: { mapping: pumps.yaml } }]"),
    {
      files: { "pumps.yaml": "class: Tag\nkey: { CODE: Id }\nproperties: { NAME: Name }" },
    },
  );
  await expect.poll(async () => (await hub.objects()).map(({ values }) => values.NAME)).toContain("Polled pump");
});
