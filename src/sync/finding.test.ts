import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { findingModel, STOCK } from "../../test/support/finding.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { gate, member, testPlant } from "../../test/support/plant.ts";

const WITHHOLDING = `
contexts: { Field: { groups: [technicians] } }
rights:
  - { class: Tag, where: { ZONE: dry }, properties: [SECRET, PRESSURE], right: none }
  - { class: Tag, where: { ZONE: closed }, right: none }`;

async function served(dialect, objects) {
  const server = await (await testPlant(dialect, { model: findingModel(WITHHOLDING), objects })).serve();
  const ann = member("ann", "technicians");
  return { device: await server.connect(ann), api: await server.as(ann) };
}

const idsOf = (objects) => objects.map(({ id }) => id).sort();

test("queries compare each type in its own way", async () => {
  const { device } = await served("sqlite", { ...STOCK, valve: ["Tag", { ...STOCK.valve[1], ZONE: "wet" }] });
  const ids = (criteria, name = "Tags") => idsOf(device.query(name, criteria)).join(" ");
  expect([ids({ CODE: "PU PD" }), ids({ CODE: "pu" }), ids({ NAME: "uberlauf gross" })]).toEqual([
    "p1",
    "p1 p2",
    "valve",
  ]);
  expect([ids({ ACTIVE: false }), ids({ LAYER: 7 }), ids({ PRESSURE: 32.8 }), ids({ MAKER: "acme" })]).toEqual([
    "p2",
    "p1",
    "p1",
    "p1",
  ]);
  expect([
    ids({ PRESSURE: { gte: 20, lte: 25 } }),
    ids({ PRESSURE: { gt: 20, lt: 32.8 } }),
    ids({ PRESSURE: [20, 32.8] }),
  ]).toEqual(["p2 valve", "valve", "p1 p2"]);
  expect([ids({ INSTALLED: { gt: "2015-05-27" } }), ids({ INSTALLED: [null] })]).toEqual(["p2", "valve"]);
  expect([
    ids({ SEEN: "2017-11-09T00:30:00+01:00" }),
    ids({ SEEN: "2017-11-08" }),
    ids({ SEEN: { gt: "2017-11-08" } }),
  ]).toEqual(["valve", "valve", ""]);
  expect(ids({ NAME: " ", LAYER: null, PRESSURE: {}, MAKER: [] })).toBe("p1 p2 valve");
  // Only pumps have a flow.
  expect([ids({ FLOW: 1 }), ids({}, "Running"), ids({}, "Pump")]).toEqual(["valve", "p1", "p1 p2"]);
});

test("faulty criteria are told by name, on the device and by the server", async () => {
  const { device, api } = await served("sqlite", {});
  for (const [name, criteria, message] of [
    ["Tgas", {}, 'Did you mean "Tags"'],
    ["Tags", { NAEM: "x" }, 'Did you mean "NAME"'],
    ["Tags", { LAYER: "two" }, "LAYER must be a number"],
    ["Tags", { NAME: { gt: "a" } }, "Only numbers and dates"],
    ["Tags", { LAYER: { min: 1 } }, "gt, gte, lt, lte"],
    ["Package", { SIGNATURE: "x" }, "cannot be compared"],
  ]) {
    expect(() => device.query(name, criteria)).toThrow(message);
    expect((await api.call("POST", `/api/queries/${name}`, { criteria })).body.detail).toContain(message);
  }
});

test("searches read one page at a time, and none for a caller who has left", async () => {
  const plant = await testPlant("sqlite", { model: findingModel(WITHHOLDING), objects: STOCK });
  const { url, api } = await plant.serve();
  const read = plant.repository.read.bind(plant.repository);
  const [begun, held] = [gate(), gate()];
  const spy = vi.spyOn(plant.repository, "read").mockImplementation(async (work) => {
    begun.open();
    await held.opened;
    return read(work);
  });
  const leaving = new AbortController();
  const options = { headers: { authorization: `Bearer ${api.token}` }, signal: leaving.signal };
  const left = fetch(`${url}/api/search?text=walrus`, options).catch(({ name }) => name);
  await begun.opened;
  const waiting = api.get("/api/search?text=walrus");
  leaving.abort();
  expect(await left).toBe("AbortError");
  // The server has heard of both by the time that it has answered a few later requests.
  for (let round = 0; round < 3; round++) await api.get("/api/session");
  expect(spy).toHaveBeenCalledTimes(1);

  held.open();
  expect(idsOf((await waiting).items)).toEqual(["p2"]);
  // A whole search reads the model, the one page, and its hits.
  expect(spy).toHaveBeenCalledTimes(1 + 3);
});

test("no search, query or expression tells of what is withheld", async () => {
  const hidden = {
    dry: ["Tag", { ZONE: "dry", SECRET: "otter", SPARE: "closed" }],
    closed: ["Tag", { ZONE: "closed", CODE: "otter" }],
  };
  const { api } = await served("sqlite", { ...STOCK, ...hidden });
  const where = async (text) => idsOf((await api.get(`/api/objects?${new URLSearchParams({ where: text })}`)).items);
  expect(await api.get("/api/search?text=otter")).toEqual({ items: [], next: null, total: 0, perfect: 0 });
  expect(idsOf((await api.get("/api/search?text=walrus")).items)).toEqual(["p2"]);
  expect((await api.post("/api/queries/Tags", { criteria: { SECRET: "otter" } })).items).toEqual([]);
  expect([
    await where('SECRET == "otter" || SPARE.Title == "otter" || CODE == "otter"'),
    await where('SPARE["SECRET"] == "walrus"'),
  ]).toEqual([[], ["valve"]]);
});

const VALUES = {
  NAME: ["Feed pump", "pump", "Überlauf", "FEED", "50% a_b"],
  LAYER: [-1, 0, 2, 10],
  PRESSURE: [-0.5, 0, 2.5, 10],
  ACTIVE: [true, false],
  INSTALLED: ["2015-05-27", "2015-05-28", "2020-01-01"],
  SEEN: ["2017-11-08T00:00:00.000Z", "2017-11-08T23:59:59.999Z", "2017-11-09T00:00:00.000Z"],
  MAKER: ["acme", "north-maker"],
  FLOW: [1, 2],
};

/** The meaning of a criterion, written a second time. */
function meets(object, name, criterion) {
  const value = object.values[name];
  const plain = (text) => text.toLowerCase().replace("ü", "u");
  if (name === "FLOW" && object.class !== "Pump") return true;
  if (Array.isArray(criterion)) return criterion.includes(value ?? null);
  if (value === undefined) return false;
  if (name === "NAME")
    return plain(criterion)
      .split(" ")
      .every((word) => plain(value).includes(word));
  if (typeof criterion !== "object") return value === criterion;
  const { gt, gte, lt, lte } = criterion;
  return !(value <= gt || value < gte || value >= lt || value > lte);
}

describe.each(DIALECTS)("%s", (dialect) => {
  test("the device and the server give the same results, and the right ones", async () => {
    const oneOf = (name) => fc.constantFrom(...VALUES[name]);
    const record = (of) =>
      fc.record(Object.fromEntries(Object.keys(VALUES).map((name) => [name, of(name)])), { requiredKeys: [] });
    const tags = fc.sample(fc.tuple(record(oneOf), fc.constantFrom("wet", "wet", "dry", "closed")), {
      seed: 1,
      numRuns: 150,
    });
    const table = tags.map(([values, ZONE], index) => [
      `t${index}`,
      ["FLOW" in values ? "Pump" : "Tag", { ...values, ZONE }],
    ]);
    const { device, api } = await served(dialect, {
      acme: ["Maker"],
      "north-maker": ["Maker"],
      ...Object.fromEntries(table),
    });
    const criterion = (name) => {
      const bounds = fc.subarray(["gt", "gte", "lt", "lte"], { minLength: 1, maxLength: 2 });
      const range = bounds.chain((keys) => fc.record(Object.fromEntries(keys.map((key) => [key, oneOf(name)]))));
      const ordered = ["NAME", "ACTIVE", "MAKER"].includes(name) ? [] : [range];
      return fc.oneof(oneOf(name), fc.array(fc.option(oneOf(name)), { minLength: 1, maxLength: 3 }), ...ordered);
    };
    const criteria = fc
      .subarray(Object.keys(VALUES), { maxLength: 3 })
      .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, criterion(name)]))));
    let hits = 0;
    await fc.assert(
      fc.asyncProperty(criteria, async (each) => {
        const expected = idsOf(
          device.objects("Tag").filter((object) => Object.entries(each).every((entry) => meets(object, ...entry))),
        );
        const first = await api.post("/api/queries/Tags?limit=20", { criteria: each });
        const rest = first.next
          ? await api.post(`/api/queries/Tags?limit=500&cursor=${first.next}`, { criteria: each })
          : { items: [] };
        expect([idsOf(device.query("Tags", each)), idsOf([...first.items, ...rest.items])]).toEqual([
          expected,
          expected,
        ]);
        hits += Number(expected.length > 0);
      }),
      { seed: 2, numRuns: 120 },
    );
    expect(hits).toBeGreaterThan(60);

    const words = fc.subarray(
      ["feed", '"feed pump"', "uber", "2.5", "pressure", '"Layer ID"', "2017-11-08", "yes", "acme", "%", "t1"],
      { minLength: 1, maxLength: 3 },
    );
    await fc.assert(
      fc.asyncProperty(words, async (each) => {
        const text = each.join(" ");
        expect(await api.get(`/api/search?${new URLSearchParams({ text })}`)).toEqual({
          ...device.search(text),
          next: null,
        });
      }),
      { seed: 3, numRuns: 40 },
    );
  });
});
