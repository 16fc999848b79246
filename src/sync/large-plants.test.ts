import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DIALECTS } from "../../test/support/places.ts";
import { ADMIN, member, testPlant } from "../../test/support/plant.ts";
import { change, idsOn, shutdownModel, WORKS } from "../../test/support/shutdown.ts";
import { Turns } from "../base/turns.ts";
import { Access } from "../content/access.ts";
import { ChangeIndex } from "../repository/change-index.ts";
import { changedPages } from "../repository/object-rows.ts";
import { Reader } from "../repository/reader.ts";
import { findShownByCode } from "../repository/scanning.ts";
import { Session } from "../store/session.ts";

const PUBLISHING = `contexts:
  Field: { groups: [technicians], views: [Plant], branches: [{ class: Package, where: { CREW: $user } }] }
rights:
  - { users: [cy], class: Tag, where: { NAME: Feed pump }, right: none }`;
const FAR = Array.from({ length: 300 }, (_, index) => `far${index}`);
const OBJECTS = { ...WORKS, ...Object.fromEntries(FAR.map((id) => [id, ["Tag", { PARENT: "south" }]])) };

const plantOn = (dialect) => testPlant(dialect, { model: shutdownModel(PUBLISHING), objects: OBJECTS });

/** The number of rows that leave the database meanwhile. */
async function rowsRead({ database }, work) {
  const read = database.read.bind(database);
  let rows = 0;
  const counting = ({ dialect, connection }) =>
    new Session(dialect, {
      async execute(...statement) {
        const result = await connection.execute(...statement);
        rows += result.rows.length;
        return result;
      },
    });
  const spy = vi.spyOn(database, "read").mockImplementation((inner) => read((session) => inner(counting(session))));
  await work().finally(() => spy.mockRestore());
  return rows;
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a first download reads the top of the plant, and later devices find what has become a top since", async () => {
    const plant = await plantOn(dialect);
    expect(await rowsRead(plant, () => plant.device("ann"))).toBeLessThan(100);
    await plant.write([...change("blade", { PARENT: null }), ...change("other", { CREW: "Di" })]);
    expect(idsOn(await plant.device("di"))).toEqual(["blade", "fan", "look", "other", "site"]);
  });

  test("the changes in other branches are read once for all devices", async () => {
    const plant = await plantOn(dialect);
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    await bob.downloadBranch("north");
    await plant.write([
      ...FAR.map((id) => ({ id, class: "Tag", values: { NOTE: "far" } })),
      ...change("seal", { NOTE: "near" }),
    ]);
    await ann.sync();
    expect(await rowsRead(plant, () => bob.sync())).toBeLessThan(50);
    expect([ann.object("seal"), bob.value("seal", "NOTE")]).toEqual([undefined, "near"]);
  });

  test("a crew shares a branch's walk, but not one that is older than its cursor or made under other rights", async () => {
    const plant = await plantOn(dialect);
    async function download(name, branch) {
      const device = await plant.device(name);
      return { device, rows: await rowsRead(plant, () => device.downloadBranch(branch)) };
    }
    const [first, second] = [await download("di", "south"), await download("ed", "south")];
    expect([idsOn(second.device), second.rows < first.rows - FAR.length]).toEqual([idsOn(first.device), true]);

    await plant.write(change("seal", { PARENT: "fan" }));
    expect(idsOn((await download("flo", "south")).device)).toContain("seal");
    await download("di", "north");
    expect(idsOn((await download("cy", "north")).device)).toEqual(["north", "site"]);
  });

  test("only the first scan reads the plant, and later ones find codes that have changed", async () => {
    const plant = await plantOn(dialect);
    const scan = (code) =>
      plant.repository.read(async ({ session, model }) =>
        (await findShownByCode(new Reader(session, new Access(model, ADMIN)), code)).map(({ id }) => id),
      );
    expect(await scan("FAR7")).toEqual(["far7"]);
    await plant.write([{ id: "far7", class: "Tag", values: { CODE: "renamed" } }]);
    expect(await rowsRead(plant, () => scan("far8"))).toBeLessThan(10);
    expect([await scan("far7"), await scan("renamed")]).toEqual([[], ["far7"]]);
  });

  test("a device whose turn does not come gets an empty page, and carries on", async () => {
    const plant = await plantOn(dialect);
    const { runWithin } = Turns.prototype;
    let turns = 0;
    const spy = vi.spyOn(Turns.prototype, "runWithin").mockImplementation(async function (...given) {
      return turns++ % 2 === 0 ? undefined : runWithin.apply(this, given);
    });
    onTestFinished(() => spy.mockRestore());
    const device = await plant.device("ann", { pageSize: 100 });
    const totals = new Set();
    device.subscribe(() => totals.add(device.progress?.total));
    await device.downloadBranch("south");
    expect([device.graph.size, turns, totals.has(FAR.length + 7)]).toEqual([FAR.length + 11, 10, true]);
  });

  test("a large page does not overtake the short pulls that wait", async () => {
    const plant = await plantOn(dialect);
    const { pull } = plant.transportFor(member("ann", "technicians"));
    const { cursor } = await pull({ device: "phone", limit: 1000 });
    const answered = [];
    const ask = (name, more) => pull({ device: "phone", cursor, limit: 1, ...more }).then(() => answered.push(name));
    await Promise.all([
      ...Array.from({ length: 200 }, () => ask("short")),
      ask("large", { branches: ["seal"], catchUp: "seal" }),
    ]);
    // Only the six that run beside it can end later.
    expect(answered.indexOf("large")).toBeGreaterThanOrEqual(200 - 6);
  });

  test("a release that changes only looks reloads no device, unless one in between changed more", async () => {
    const plant = await plantOn(dialect);
    const { pull } = plant.transportFor(member("cy", "technicians"));
    let { cursor } = await pull({ device: "phone", limit: 1000 });
    async function after(...models) {
      for (const model of models) await plant.release(model);
      const page = await pull({ device: "phone", limit: 1000, cursor });
      cursor = page.cursor;
      return [page.reset, page.objects.length, page.release.number];
    }
    const titled = (title, publishing = PUBLISHING) => shutdownModel(publishing).replace('"{CODE}"', `"${title}"`);
    expect(await after(titled("{NAME}"))).toEqual([false, 0, 2]);
    expect(await after(titled("{NOTE}", "contexts: { Field: { groups: [technicians] } }"), titled("{NAME}"))).toEqual([
      true,
      1,
      4,
    ]);
    expect(await after(titled("{NAME}").replace("SECRET:", "MORE: { type: string }\n      SECRET:"))).toEqual([
      true,
      1,
      5,
    ]);
  });
});

test("reading a plant in pages misses no object at their edges", async () => {
  const ids = Array.from({ length: 10_001 }, (_, index) => `tag${index}`);
  const plant = await testPlant("sqlite", {
    model: shutdownModel(),
    objects: Object.fromEntries(ids.map((id) => [id, ["Tag"]])),
  });
  const found = [];
  for await (const page of changedPages(plant.database, 0, [{ class: "Tag", lacking: ["PARENT"] }]))
    found.push(...page.map(({ id }) => id));
  expect(found).toEqual(ids);
});

describe("the index of changes", () => {
  /** `rows` are the change numbers that objects have in it. Its stamp is the only one that its database knows. */
  function find(index, rows, stamp, known = []) {
    const query = { select: () => query, where: () => query, executeTakeFirst: async () => ({ stamp: known[0] }) };
    const snapshot = { session: { db: { selectFrom: () => query } }, state: { change: rows.at(-1), stamp } };
    async function* read(after) {
      yield rows.filter((row) => row > after).map((row) => [row, ["mine"]]);
    }
    return index.find(snapshot, read, ["mine"], 0);
  }

  test("gives an older snapshot the row that a newer one no longer saw", async () => {
    const index = new ChangeIndex();
    await find(index, [1], "a");
    expect(await find(index, [1, 3], "c", ["a"])).toEqual([1, 3]);
    expect(await find(index, [1, 2], "b", ["a"])).toEqual([1, 2]);
    expect(await find(index, [1, 3], "c")).toEqual([1, 3]);
  });

  test("starts over when an older copy of the database has been put back", async () => {
    const index = new ChangeIndex();
    await find(index, [1, 3], "a");
    expect(await find(index, [2, 4], "b", ["other"])).toEqual([2, 4]);
  });
});
