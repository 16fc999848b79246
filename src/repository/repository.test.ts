import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../test/support/places.ts";
import { gate, testPlant } from "../../test/support/plant.ts";

const edit = (values, id = "pump") => ({ id, class: id === "pump" ? "Pump" : "Tag", values });

describe.each(DIALECTS)("on %s", (dialect) => {
  test("every value has a history of who, when and from where", async () => {
    const plant = await testPlant(dialect);
    const device = await plant.device("ann");
    await device.setValue("pump", "NAME", "Spare pump");
    await device.setValue("pump", "NAME", null);
    const [{ at }] = device.unsent();
    await device.sync();
    expect(await plant.history("pump")).toMatchObject([
      {
        values: { CODE: "pump", NAME: "Feed pump", PARENT: "site" },
        user: "planner",
        source: "import",
        sourceName: "seed.csv",
      },
      { values: { NAME: "Spare pump" }, user: "ann", source: "device", sourceName: device.id, enteredAt: at },
      { values: { NAME: null } },
    ]);
  });

  test("a write that changes nothing leaves no trace, and one unsound edit stops all", async () => {
    const plant = await testPlant(dialect);
    const before = await plant.stored();
    await plant.write([edit({ NAME: "Feed pump", NOTE: null })]);
    await expect(plant.write([edit({ NAME: "x" }), edit({ PARENT: "pump" }, "site")])).rejects.toThrow("under itself");
    expect(await plant.stored()).toEqual(before);
    expect(await plant.history("pump")).toHaveLength(1);
  });

  test("any text comes back as it went in", async () => {
    const plant = await testPlant(dialect);
    const NAME = "a\u0000b \ud800 😀 '\"; -- \\ <script>";
    await plant.write([edit({ NAME })]);
    expect((await plant.valuesOf("pump")).NAME).toBe(NAME);
  });

  test("the link index follows a move", async () => {
    const plant = await testPlant(dialect);
    await plant.write([edit({ PARENT: "hall" }), edit({ CODE: "hall" }, "hall")]);
    expect(await plant.referrers("site")).toEqual([]);
    expect(await plant.referrers("hall")).toMatchObject([{ id: "pump" }]);
  });
});

test("on PostgreSQL, writers that wait for the content lock leave connections for readers", async () => {
  const { repository, valuesOf } = await testPlant("postgres");
  const release = gate();
  const writers = Array.from({ length: 30 }, () => repository.write(() => release.opened));
  const read = await valuesOf("pump").finally(release.open);
  await Promise.all(writers);
  expect(read).toBeDefined();
});
